// Connects the editor's commands and events to the servers.

import * as vscode from "vscode";
import { reportUntrusted, UNTRUSTED } from "./messages";
import { PythonSelection } from "./python";
import { Servers } from "./servers";

let running: Servers | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const { commands, extensions, window, workspace } = vscode;
  const log = window.createOutputChannel("unitcheck", { log: true });
  const python = new PythonSelection(log);
  const servers = new Servers(python, log);
  running = servers;

  context.subscriptions.push(
    log,
    python,
    commands.registerCommand("unitcheck.showOutput", () => log.show()),
    commands.registerCommand("unitcheck.restart", () =>
      workspace.isTrusted ? servers.restart() : reportUntrusted(),
    ),
    workspace.onDidOpenTextDocument(() => servers.serveOpenDocuments()),
    workspace.onDidGrantWorkspaceTrust(() => servers.serveOpenDocuments()),
    // Open documents may now belong to other folders.
    workspace.onDidChangeWorkspaceFolders(() => servers.restart()),
    workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("unitcheck")) {
        void servers.refresh();
      }
    }),
    python.onDidChange(() => servers.refresh()),
    // The Python extension may be installed or enabled after this one.
    extensions.onDidChange(() => servers.refresh()),
  );

  if (!workspace.isTrusted) {
    log.info(UNTRUSTED);
  }
  void servers.serveOpenDocuments();
}

export function deactivate(): Promise<void> | undefined {
  return running?.stopAll();
}
