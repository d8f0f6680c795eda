// A double of the Python extension, which only a marketplace has. It has the API that we use.

import { execFileSync } from "node:child_process";
import * as path from "node:path";
import type { Sandbox } from "./sandbox";

/** Packages one that selects `first`, and `second` after its command. Gives the `.vsix` file. */
export function packagePythonDouble(sandbox: Sandbox, first: string, second: string): string {
  sandbox.write("double/package.json", {
    publisher: "ms-python",
    name: "python",
    version: "0.0.1",
    engines: { vscode: "^1.91.0" },
    main: "main.js",
    files: ["main.js"],
    activationEvents: [],
    contributes: {
      commands: [{ command: "double.select", title: "Select the second environment" }],
    },
  });
  sandbox.write(
    "double/main.js",
    `const vscode = require("vscode");
    exports.activate = () => {
      const changes = new vscode.EventEmitter();
      let prefix = ${JSON.stringify(sandbox.path(first))};
      const active = () => ({ id: prefix, path: prefix + "/bin/python" });
      vscode.commands.registerCommand("double.select", () => {
        prefix = ${JSON.stringify(sandbox.path(second))};
        changes.fire(active());
      });
      return {
        environments: {
          onDidChangeActiveEnvironmentPath: changes.event,
          getActiveEnvironmentPath: active,
          resolveEnvironment: async ({ id, path }) => ({
            executable: { uri: vscode.Uri.file(path), sysPrefix: id },
            environment: { type: "VirtualEnvironment" },
          }),
        },
      };
    };`,
  );
  const flags = ["--no-dependencies", "--allow-missing-repository", "--skip-license"];
  execFileSync(path.resolve("node_modules/.bin/vsce"), ["package", ...flags, "-o", "double.vsix"], {
    cwd: sandbox.path("double"),
  });
  return sandbox.path("double/double.vsix");
}
