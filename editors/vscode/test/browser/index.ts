// The packaged extension in a real editor. Each test leaves a picture in out/screenshots.

import assert from "node:assert/strict";
import { test } from "node:test";
import { eventually, openEditor } from "./editor";
import { packagePythonDouble } from "./python-extension";
import { Sandbox } from "./sandbox";

const MISSING_CONVERSION = `def climb_rate(gain: "ft", time: "min") -> "m/s":
    rate = gain / time
    return rate
`;
const INCOMMENSURABLE = 'def total(height: "m", time: "s"): return height + time\n';

// Lines of a `.sipy` file, each with the units that are highlighted in it.
const LITERALS: [line: string, ...units: string[]][] = [
  ["speed = 3 dm/h + 5km/s", "dm/h", "km/s"],
  ["print([4186 J/(kg*K), 9.81 m/s², -40 °C, 45°])", "J/(kg*K)", "m/s²", "°C", "°"],
  ["print(4 m/ns^2, 3 m**2, 1eV, 2 J, .5 s^-1)", "m/ns^2", "m**2", "eV", "J", "s^-1"],
  ["print(3 m / speed, 3 m/len([]), (5 %), 5 % 2)", "m", "m", "%"],
  ["print(1e3, 2J, 0xff, 3 in [], 1 if speed else 2, '3 km')  # 3 km"],
  ['print(f"3 km {5km} {speed:.0f} {speed:{9}.2f} 4 kg")', "km"],
  ["wrong = 1 kg + 2 s", "kg", "s"],
];

// On Ctrl-C, lets the handlers run that end code-server.
process.once("SIGINT", () => process.exit(130));

test("a diagnostic, a hint, a hover and a quick fix", async (t) => {
  const sandbox = new Sandbox();
  sandbox.write("my project/climb.py", MISSING_CONVERSION);
  sandbox.write("my project/.vscode/settings.json", { "unitcheck.path": "../env/bin/unitcheck" });
  sandbox.install("env");
  const editor = await openEditor(t, sandbox, "my project");
  await editor.open("climb.py");
  await editor.hasProblems("missing-conversion");
  await editor.line("rate: ft/min").waitFor();

  await editor.line("return rate").getByText("rate").hover();
  await editor.page.locator(".markdown-hover", { hasText: "`ft/min`, a speed" }).waitFor();
  await editor.photograph("hover");

  await editor.goTo(3, 13);
  await editor.run("Quick Fix");
  await editor.page.locator(".action-widget", { hasText: "Convert: rate * 0.00508" }).waitFor();
  await editor.page.keyboard.press("Enter");
  await editor.line("return rate * 0.00508").waitFor();
  await editor.hasProblems();

  await editor.run("unitcheck: Restart Server");
  await eventually(() => sandbox.runs().filter((run) => run.argument === "server").length, 2);
  await eventually(() => sandbox.servers(), ["env"]);
  await editor.page.keyboard.press("ControlOrMeta+z");
  await editor.hasProblems("missing-conversion");
});

test("an untrusted workspace is highlighted, and checked once it is trusted", async (t) => {
  const sandbox = new Sandbox();
  sandbox.write("project/units.sipy", LITERALS.map(([line]) => `${line}\n`).join(""));
  sandbox.write("project/.vscode/settings.json", { "unitcheck.path": "tools/bin/unitcheck" });
  sandbox.install("project/tools");
  sandbox.install("project/.venv");
  const editor = await openEditor(t, sandbox, "project", { trusted: false });
  await editor.open("units.sipy");
  for (const [line, ...units] of LITERALS) {
    await eventually(() => editor.colouredLike(line, "dm/h"), units);
  }
  await editor.run("unitcheck: Restart Server");
  const refusal = editor.notification("not started until you trust");
  await refusal.waitFor();
  await editor.photograph("untrusted");
  assert.deepEqual(sandbox.runs(), []);

  await refusal.getByRole("button", { name: "Manage Trust" }).click();
  await editor.page
    .getByRole("button", { name: /^Trust\b/ })
    .first()
    .click();
  await editor.page.getByText("You trust this folder").waitFor();
  await editor.page.getByRole("button", { name: "Close Modal Editor" }).click();
  await editor.hasProblems("incommensurable-units");
  await eventually(() => sandbox.servers(), ["project/tools"]);
});

test("a missing or broken executable is reported", async (t) => {
  const sandbox = new Sandbox();
  sandbox.write("project/total.py", INCOMMENSURABLE);
  const editor = await openEditor(t, sandbox, "project");
  await editor.open("total.py");
  const missing = editor.notification(/unitcheck was not found.*pip install \./);
  await missing.waitFor();
  await editor.photograph("missing");

  sandbox.write("project/.venv/bin/unitcheck", "#!/bin/sh\necho No module >&2\nexit 1\n", 0o755);
  await missing.getByRole("button", { name: "Try Again" }).click();
  const broken = editor.notification("did not start as unitcheck");
  await broken.getByRole("button", { name: "Show Output" }).click();
  await editor.page.locator(".output-view .view-line", { hasText: "No module" }).waitFor();

  sandbox.install("project/.venv");
  await editor.run("unitcheck: Restart Server");
  await editor.hasProblems("incommensurable-units");

  sandbox.write("project/.vscode/settings.json", { "unitcheck.path": "/gone/unitcheck" });
  await editor.notification('unitcheck.path is "/gone/unitcheck"').waitFor();
  await editor.hasProblems();
});

test("each folder has its own server, also a nested one", async (t) => {
  const sandbox = new Sandbox();
  const folders = ["outer", "outer/inner", "off"];
  sandbox.write("all.code-workspace", { folders: folders.map((path) => ({ path })) });
  for (const folder of folders) {
    sandbox.install(`${folder}/.venv`);
  }
  sandbox.write("outer/climb.py", MISSING_CONVERSION);
  sandbox.write("outer/inner/total.py", INCOMMENSURABLE);
  sandbox.write("off/unchecked.py", INCOMMENSURABLE);
  sandbox.write("off/.vscode/settings.json", { "unitcheck.enable": false });
  const editor = await openEditor(t, sandbox, "all.code-workspace");
  await editor.open("climb.py");
  await editor.hasProblems("missing-conversion");
  assert.deepEqual(sandbox.servers(), ["outer/.venv"]);

  await editor.open("unchecked.py");
  await editor.open("total.py");
  await eventually(() => sandbox.servers(), ["outer/.venv", "outer/inner/.venv"]);
  await editor.hasProblems("incommensurable-units", "missing-conversion");

  // Its file passes to the folder around it.
  sandbox.write("all.code-workspace", { folders: [{ path: "outer" }, { path: "off" }] });
  await eventually(() => sandbox.servers(), ["outer/.venv"]);
  await editor.hasProblems("incommensurable-units", "missing-conversion");
});

test("the selected environment gives the executable and the imports", async (t) => {
  const sandbox = new Sandbox();
  sandbox.write("project/fly.py", 'from site_data import LIMIT\n\nceiling: "m" = LIMIT\n');
  for (const [environment, unit] of Object.entries({ first: "ft", second: "s" })) {
    sandbox.write(`${environment}/pyvenv.cfg`, "");
    const module = `${environment}/lib/python3.12/site-packages/site_data.py`;
    sandbox.write(module, `LIMIT: "${unit}" = 100\n`);
  }
  sandbox.install("first");
  sandbox.install("project/.venv");
  const extensions = [packagePythonDouble(sandbox, "first", "second")];
  const editor = await openEditor(t, sandbox, "project", { extensions });
  await editor.open("fly.py");
  await editor.hasProblems("missing-conversion");
  assert.deepEqual(sandbox.servers(), ["first"]);

  // The second has no unitcheck, but its packages are the ones to read.
  await editor.run("Select the second environment");
  await editor.hasProblems("incommensurable-units");
  await eventually(() => sandbox.servers(), ["project/.venv"]);
});

test("an unsaved buffer is checked, and a notebook's cell is not", async (t) => {
  const sandbox = new Sandbox();
  const cell = { cell_type: "code", source: [MISSING_CONVERSION], metadata: {}, outputs: [] };
  const metadata = { language_info: { name: "python" } };
  sandbox.write("project/a.ipynb", { nbformat: 4, nbformat_minor: 4, metadata, cells: [cell] });
  sandbox.write("project/.vscode/settings.json", { "files.defaultLanguage": "python" });
  sandbox.install("project/.venv");
  const editor = await openEditor(t, sandbox, "project");
  await editor.open("a.ipynb");
  await editor.page
    .locator(".cell-editor-container .view-line", { hasText: "return rate" })
    .waitFor();
  await editor.run("New Untitled Text File");
  await editor.page.locator(".tab.active", { hasText: "Untitled" }).waitFor();
  await editor.page.keyboard.insertText(INCOMMENSURABLE);
  await editor.hasProblems("incommensurable-units");
});
