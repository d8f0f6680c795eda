import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { type Clues, findExecutable } from "../../src/executable";
import type { Machine } from "../../src/machine";

// biome-ignore lint/suspicious/noTemplateCurlyInString: this is how VS Code writes a variable.
const WORKSPACE_FOLDER = "${workspaceFolder}";

function unix(files: string[], variables: Machine["variables"] = {}): Machine {
  return { isWindows: false, home: "/home/u", variables, isExecutable: (f) => files.includes(f) };
}

function windows(files: string[], variables: Machine["variables"] = {}): Machine {
  return { ...unix(files, variables), isWindows: true, home: "C:\\Users\\u" };
}

const found = (clues: Clues, machine: Machine) => findExecutable(clues, machine).executable;

describe("without a setting", () => {
  const selected = { prefix: "/selected", interpreter: "/shims/python", isIsolated: true };
  const variables = { VIRTUAL_ENV: "/active", CONDA_PREFIX: "/conda", PATH: "/first:/second" };
  const folders = ["/selected/bin", "/shims", "/active/bin", "/p/.venv/bin", "/first", "/second"];
  const places = folders.map((folder) => `${folder}/unitcheck`);

  for (const [rank, place] of places.entries()) {
    it(`takes ${place} over all later places`, () => {
      const machine = unix(places.slice(rank), variables);
      assert.equal(found({ selected, workspaceFolder: "/p" }, machine), place);
    });
  }

  it("looks in an activated conda environment", () => {
    const machine = unix(["/conda/bin/unitcheck"], { VIRTUAL_ENV: "", CONDA_PREFIX: "/conda" });
    assert.equal(found({}, machine), "/conda/bin/unitcheck");
  });

  it("names each place once where there is none", () => {
    const selected = { prefix: "/env", interpreter: "/env/bin/python", isIsolated: true };
    assert.deepEqual(findExecutable({ selected }, unix([], { PATH: "/env/bin/:/bin" })), {
      executable: undefined,
      candidates: ["/env/bin/unitcheck", "/bin/unitcheck"],
    });
  });

  it("passes over empty and relative entries of PATH", () => {
    assert.deepEqual(findExecutable({}, unix([], { PATH: ":.:bin" })).candidates, []);
  });
});

describe("with a setting", () => {
  const cases: [setting: string, file: string][] = [
    ["/opt/my tools/unitcheck", "/opt/my tools/unitcheck"],
    ["~/bin/unitcheck", "/home/u/bin/unitcheck"],
    ["env/bin/unitcheck", "/p/env/bin/unitcheck"],
    ["./unitcheck", "/p/unitcheck"],
    [`${WORKSPACE_FOLDER}/../env/unitcheck`, "/env/unitcheck"],
    ["unitcheck-dev", "/bin/unitcheck-dev"],
  ];
  for (const [setting, file] of cases) {
    it(`reads ${setting}`, () => {
      const machine = unix([file, "/p/.venv/bin/unitcheck"], { PATH: "/bin" });
      assert.equal(found({ setting, workspaceFolder: "/p" }, machine), file);
    });
  }

  it("takes no other executable in place of a missing one", () => {
    const machine = unix(["/bin/unitcheck"], { PATH: "/bin" });
    assert.equal(found({ setting: "/gone/unitcheck" }, machine), undefined);
  });

  it("has no place for a relative path in a window without a folder", () => {
    for (const setting of ["env/unitcheck", `${WORKSPACE_FOLDER}/unitcheck`]) {
      assert.deepEqual(findExecutable({ setting }, unix([], { PATH: "/bin" })).candidates, []);
    }
  });
});

describe("on Windows", () => {
  it("looks in Scripts, also where the interpreter is above it", () => {
    const selected = {
      prefix: "C:\\conda",
      interpreter: "C:\\conda\\python.exe",
      isIsolated: true,
    };
    assert.deepEqual(
      findExecutable({ selected, workspaceFolder: "d:\\p" }, windows([])).candidates,
      [
        "C:\\conda\\Scripts\\unitcheck.exe",
        "C:\\conda\\unitcheck.exe",
        "d:\\p\\.venv\\Scripts\\unitcheck.exe",
      ],
    );
  });

  it("reads PATH with its quotes, and without what depends on the current drive", () => {
    const machine = windows([], { PATH: '"C:\\Program Files\\x";;.;\\bin;C:bin;D:/y/' });
    assert.deepEqual(findExecutable({}, machine).candidates, [
      "C:\\Program Files\\x\\unitcheck.exe",
      "D:\\y\\unitcheck.exe",
    ]);
  });

  const cases: [setting: string, file: string][] = [
    ["D:/tools/unitcheck", "D:\\tools\\unitcheck.exe"],
    ['"D:\\my tools\\unitcheck.EXE"', "D:\\my tools\\unitcheck.EXE"],
    ["\\\\host\\tools\\unitcheck.exe", "\\\\host\\tools\\unitcheck.exe"],
    ["~\\unitcheck", "C:\\Users\\u\\unitcheck.exe"],
    [`${WORKSPACE_FOLDER}/env/Scripts/unitcheck`, "C:\\p\\env\\Scripts\\unitcheck.exe"],
  ];
  for (const [setting, file] of cases) {
    it(`reads the setting ${setting}`, () => {
      assert.equal(found({ setting, workspaceFolder: "C:\\p" }, windows([file])), file);
    });
  }
});
