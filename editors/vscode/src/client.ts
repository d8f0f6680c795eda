// Starts `unitcheck server` for one folder.

import { execFile } from "node:child_process";
import { promisify } from "node:util";
import type * as vscode from "vscode";
import { LanguageClient, type Middleware, RevealOutputChannelOn } from "vscode-languageclient/node";
import { type Folder, folderOf, isServed, keyOf, SERVED_DOCUMENTS } from "./documents";
import type { Launch } from "./launch";

const VERSION_TIMEOUT_MS = 20_000;

export async function startClient(
  { executable, virtualEnv }: Launch,
  folder: Folder,
  log: vscode.LogOutputChannel,
): Promise<LanguageClient> {
  const env = virtualEnv ? { ...process.env, VIRTUAL_ENV: virtualEnv } : process.env;
  const options = { cwd: folder?.uri.fsPath, env };
  const version = await versionOf(executable, options);
  log.info(`Starting ${version} for ${folder?.name ?? "this window"}: ${executable}`);
  const client = new LanguageClient(
    "unitcheck",
    { command: executable, args: ["server"], options },
    {
      documentSelector: SERVED_DOCUMENTS,
      workspaceFolder: folder,
      middleware: onlyDocumentsOf(folder),
      outputChannel: log,
      revealOutputChannelOn: RevealOutputChannelOn.Never,
    },
  );
  await client.start();
  return client;
}

/** A broken installation fails here once and with its reason, where the client would retry. */
async function versionOf(executable: string, options: { cwd?: string; env: NodeJS.ProcessEnv }) {
  const { stdout } = await promisify(execFile)(executable, ["--version"], {
    ...options,
    timeout: VERSION_TIMEOUT_MS,
    windowsHide: true,
  });
  if (!stdout.startsWith("unitcheck ")) {
    throw new Error(`It is another program. Its version is: ${stdout}`);
  }
  return stdout.trim();
}

/**
 * A selector cannot say "in this folder but not in that nested one". It is enough to hold back the
 * text, since the server answers nothing about a document that it was not given.
 */
function onlyDocumentsOf(folder: Folder): Middleware {
  const isOurs = (document: vscode.TextDocument) =>
    isServed(document) && keyOf(folderOf(document)) === keyOf(folder);
  return {
    didOpen: async (document, next) => (isOurs(document) ? next(document) : undefined),
    didChange: async (event, next) => (isOurs(event.document) ? next(event) : undefined),
  };
}
