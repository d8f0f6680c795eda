// Decides from the settings and the selected environment what to run for a folder.

import * as vscode from "vscode";
import type { Folder } from "./documents";
import { findExecutable } from "./executable";
import { thisMachine } from "./machine";
import type { PythonSelection } from "./python";

export interface Launch {
  kind: "run";
  executable: string;
  /** The environment whose packages the server reads, wherever it is installed itself. */
  virtualEnv: string | undefined;
}

export interface Missing {
  kind: "missing";
  setting: string | undefined;
  candidates: string[];
}

export type Plan = Launch | Missing | { kind: "disabled" };

export async function planFor(folder: Folder, python: PythonSelection): Promise<Plan> {
  const settings = vscode.workspace.getConfiguration("unitcheck", folder);
  if (settings.get("enable") === false) {
    return { kind: "disabled" };
  }
  // `settings.json` may hold any value, whatever the schema says.
  const setting = String(settings.get("path") ?? "").trim() || undefined;
  const selected = await python.environmentOf(folder?.uri);
  const clues = { setting, selected, workspaceFolder: folder?.uri.fsPath };
  const { executable, candidates } = findExecutable(clues, thisMachine);
  if (!executable) {
    return { kind: "missing", setting, candidates };
  }
  // The Python extension falls back on the system's Python, which should not hide a `.venv`.
  const virtualEnv = selected?.isIsolated ? selected.prefix : undefined;
  return { kind: "run", executable, virtualEnv };
}
