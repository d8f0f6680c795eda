// The environment that is selected in the Python extension, which need not be installed.

import * as vscode from "vscode";
import type { PythonEnvironment } from "./executable";

/** The part of that extension's API that we use. */
interface Environments {
  onDidChangeActiveEnvironmentPath: vscode.Event<unknown>;
  getActiveEnvironmentPath(resource?: vscode.Uri): { id: string; path: string };
  resolveEnvironment(active: { id: string; path: string }): Promise<Resolved | undefined>;
}

interface Resolved {
  executable: { uri: vscode.Uri | undefined; sysPrefix: string };
  /** Undefined for an installation of Python itself. */
  environment: object | undefined;
}

export class PythonSelection implements vscode.Disposable {
  private readonly changes = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changes.event;
  private subscription: vscode.Disposable | undefined;

  constructor(private readonly log: vscode.LogOutputChannel) {}

  async environmentOf(folder: vscode.Uri | undefined): Promise<PythonEnvironment | undefined> {
    try {
      const api = await this.api();
      const resolved = await api?.resolveEnvironment(api.getActiveEnvironmentPath(folder));
      return (
        resolved && {
          interpreter: resolved.executable.uri?.fsPath,
          prefix: resolved.executable.sysPrefix,
          isIsolated: resolved.environment !== undefined,
        }
      );
    } catch (error) {
      this.log.warn(`The Python extension did not name an environment: ${error}`);
      return undefined;
    }
  }

  /** Asked for late, because activating that extension runs interpreters. */
  private async api(): Promise<Environments | undefined> {
    const extension = vscode.extensions.getExtension<{ environments?: Environments } | undefined>(
      "ms-python.python",
    );
    const api = (await extension?.activate())?.environments;
    this.subscription ??= api?.onDidChangeActiveEnvironmentPath(() => this.changes.fire());
    return api;
  }

  dispose(): void {
    this.subscription?.dispose();
    this.changes.dispose();
  }
}
