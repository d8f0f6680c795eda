// Tells the user why nothing is checked, and what to do about it.

import * as vscode from "vscode";
import type { Folder } from "./documents";
import type { Launch, Missing } from "./launch";

export const UNTRUSTED = "unitcheck is not started until you trust this workspace.";

const RETRY = { title: "Try Again", command: "unitcheck.restart" };
const OUTPUT = { title: "Show Output", command: "unitcheck.showOutput" };
const SETTING = {
  title: "Set Path",
  command: "workbench.action.openSettings",
  arguments: ["unitcheck.path"],
};

export function reportMissing(missing: Missing, folder: Folder, log: vscode.LogOutputChannel) {
  const where = folder ? ` for "${folder.name}"` : "";
  const message = missing.setting
    ? `unitcheck.path is "${missing.setting}"${where}, but there is no such executable.`
    : `unitcheck was not found${where}. To install it, activate your Python environment and run ` +
      `"pip install ." in a clone of the unitcheck repository; building it needs Rust.`;
  log.warn([message, ...missing.candidates.map((file) => `  Tried ${file}`)].join("\n"));
  warn(message, [RETRY, SETTING, OUTPUT]);
}

export function reportFailure(launch: Launch, error: unknown, log: vscode.LogOutputChannel) {
  const message = `${launch.executable} did not start as unitcheck.`;
  log.error(`${message}\n${error}`);
  warn(message, [OUTPUT, RETRY, SETTING]);
}

export function reportUntrusted() {
  warn(UNTRUSTED, [{ title: "Manage Trust", command: "workbench.trust.manage" }]);
}

/** Returns at once: a notification may stay unanswered for ever. */
function warn(message: string, buttons: vscode.Command[]) {
  void vscode.window.showWarningMessage(message, ...buttons).then((chosen) => {
    return chosen && vscode.commands.executeCommand(chosen.command, ...(chosen.arguments ?? []));
  });
}
