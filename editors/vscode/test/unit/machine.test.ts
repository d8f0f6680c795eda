import assert from "node:assert/strict";
import { it } from "node:test";
import { thisMachine } from "../../src/machine";

it("takes a program for an executable, but not a folder or a missing file", () => {
  assert.equal(thisMachine.isExecutable(process.execPath), true);
  assert.equal(thisMachine.isExecutable(__dirname), false);
  assert.equal(thisMachine.isExecutable(`${__filename}.gone`), false);
});

it("does not take a file that may not be run", { skip: thisMachine.isWindows }, () => {
  assert.equal(thisMachine.isExecutable(__filename), false);
});
