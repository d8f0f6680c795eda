// Finds the `unitcheck` executable. Nothing here needs the editor or runs a program.

import * as path from "node:path";
import type { Machine } from "./machine";

export interface PythonEnvironment {
  interpreter?: string;
  /** Its `sys.prefix`. */
  prefix: string;
  /** Whether it is a virtual or conda environment, and not an installation of Python itself. */
  isIsolated: boolean;
}

export interface Clues {
  /** The value of `unitcheck.path`. */
  setting?: string;
  workspaceFolder?: string;
  selected?: PythonEnvironment;
}

export interface Search {
  executable: string | undefined;
  /** Where it was sought, the best place first. */
  candidates: string[];
}

export function findExecutable(clues: Clues, machine: Machine): Search {
  // A wrong setting is reported. Another executable in its place would hide the mistake.
  const places = clues.setting
    ? configuredPlaces(clues.setting, clues.workspaceFolder, machine)
    : usualPlaces(clues, machine);
  const candidates = [...new Set(places.filter((place) => isAbsolute(place, machine)))];
  return { executable: candidates.find(machine.isExecutable), candidates };
}

function configuredPlaces(setting: string, folder: string | undefined, machine: Machine): string[] {
  const paths = pathsOf(machine);
  let file = unquoted(setting)
    .replace(/^~(?=[\\/])/, () => machine.home)
    .replace(/^\$\{workspaceFolder\}/, ".");
  if (machine.isWindows && !/\.exe$/i.test(file)) {
    file += ".exe";
  }
  if (isAbsolute(file, machine)) {
    return [paths.normalize(file)];
  }
  if (paths.basename(file) === file) {
    return searchPath(machine).map((entry) => paths.join(entry, file));
  }
  return folder ? [paths.resolve(folder, file)] : [];
}

/** After the selected environment, the order is the one in which the server looks for imports. */
function usualPlaces({ selected, workspaceFolder }: Clues, machine: Machine): string[] {
  const paths = pathsOf(machine);
  const scriptsOf = (prefix: string | undefined) =>
    prefix && paths.join(prefix, machine.isWindows ? "Scripts" : "bin");
  const folders = [
    scriptsOf(selected?.prefix),
    selected?.interpreter && paths.dirname(selected.interpreter),
    scriptsOf(machine.variables.VIRTUAL_ENV || machine.variables.CONDA_PREFIX),
    scriptsOf(workspaceFolder && paths.join(workspaceFolder, ".venv")),
    ...searchPath(machine),
  ];
  const name = machine.isWindows ? "unitcheck.exe" : "unitcheck";
  return folders.flatMap((folder) => (folder ? [paths.join(folder, name)] : []));
}

function searchPath(machine: Machine): string[] {
  return (machine.variables.PATH ?? "").split(pathsOf(machine).delimiter).map(unquoted);
}

/** Any other path would depend on where the editor was started; on Windows, `\bin` does too. */
function isAbsolute(file: string, machine: Machine): boolean {
  return machine.isWindows ? /^([a-z]:[\\/]|[\\/]{2})/i.test(file) : file.startsWith("/");
}

/** Windows allows quotes in `PATH`, and its "Copy as path" adds them. */
function unquoted(text: string): string {
  return text.replace(/^"(.*)"$/, "$1");
}

function pathsOf(machine: Machine): path.PlatformPath {
  return machine.isWindows ? path.win32 : path.posix;
}
