// What the search for the executable asks of the machine, so that tests can describe another one.

import { accessSync, constants, statSync } from "node:fs";
import { homedir } from "node:os";

export interface Machine {
  isWindows: boolean;
  home: string;
  variables: Record<string, string | undefined>;
  isExecutable: (file: string) => boolean;
}

export const thisMachine: Machine = {
  isWindows: process.platform === "win32",
  home: homedir(),
  // Not a copy: on Windows only `process.env` itself answers to `PATH` for `Path`.
  variables: process.env,
  isExecutable(file) {
    try {
      accessSync(file, constants.X_OK);
      return statSync(file).isFile();
    } catch {
      return false;
    }
  },
};
