// Runs code-server on the loopback address, with the packaged extension installed.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import * as path from "node:path";
import { program, type Sandbox } from "./sandbox";

const SETTINGS = {
  "chat.disableAIFeatures": true,
  "extensions.ignoreRecommendations": true,
  "security.workspace.trust.startupPrompt": "never",
  "workbench.colorTheme": "Default Light Modern",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.startupEditor": "none",
};

export interface CodeServer {
  url: string;
  password: string;
  stop(): Promise<void>;
}

export async function startCodeServer(
  sandbox: Sandbox,
  options: { trusted: boolean; extensions: string[] },
): Promise<CodeServer> {
  const executable = program("CODE_SERVER");
  const password = crypto.randomUUID();
  const withoutUnitcheck = (process.env.PATH ?? "")
    .split(path.delimiter)
    .filter((folder) => !existsSync(path.join(folder, "unitcheck")));
  const env = {
    HOME: sandbox.path("home"),
    PATH: [path.dirname(executable), ...withoutUnitcheck].join(path.delimiter),
    PASSWORD: password,
    // No marketplace, and no PATH from a login shell.
    EXTENSIONS_GALLERY: "{}",
    VSCODE_CLI: "1",
  };
  sandbox.write("data/User/settings.json", SETTINGS);
  const folders = ["--user-data-dir", sandbox.path("data")];
  folders.push("--extensions-dir", sandbox.path("extensions"));
  const packages = [path.resolve("unitcheck.vsix"), ...options.extensions];
  const installs = packages.flatMap((file) => ["--install-extension", file]);
  execFileSync(executable, [...folders, ...installs], { env });

  const flags = ["--bind-addr", "127.0.0.1:0", "--disable-telemetry", "--disable-update-check"];
  flags.push("--disable-proxy", ...(options.trusted ? ["--disable-workspace-trust"] : []));
  // In a process group of its own, so that its children can be ended with it.
  const server = spawn(executable, [...folders, ...flags], { env, detached: true });
  const exited = once(server, "exit");
  const end = () => server.pid && server.exitCode === null && process.kill(-server.pid, "SIGKILL");
  process.once("exit", end);

  const url = await new Promise<string>((resolve, reject) => {
    let output = "";
    for (const stream of [server.stdout, server.stderr]) {
      stream.on("data", (chunk) => {
        output += chunk;
        const address = output.match(/listening on (http:\S+)\s/)?.[1];
        if (address) {
          resolve(address);
        }
      });
    }
    exited.then(() => reject(new Error(`code-server ended:\n${output}`)), reject);
  });
  const stop = async () => {
    process.off("exit", end);
    end();
    await exited;
  };
  return { url, password, stop };
}
