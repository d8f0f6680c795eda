// A temporary folder for one test: its projects, its environments and the editor's own data.

import * as fs from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";

export function program(variable: "UNITCHECK" | "CODE_SERVER" | "CHROMIUM"): string {
  const file = process.env[variable];
  if (!file) {
    throw new Error(`${variable} is not set; run these tests with scripts/vscode --browser`);
  }
  return file;
}

export class Sandbox {
  readonly root = fs.realpathSync(fs.mkdtempSync(path.join(tmpdir(), "unitcheck-")));

  path(name: string): string {
    return path.join(this.root, name);
  }

  write(name: string, content: string | object, mode = 0o644): void {
    fs.mkdirSync(path.dirname(this.path(name)), { recursive: true });
    const text = typeof content === "string" ? content : JSON.stringify(content);
    fs.writeFileSync(this.path(name), text, { mode });
  }

  /** Gives an environment the real unitcheck, behind a script that records each run. */
  install(environment: string): void {
    const script = `#!/bin/sh
echo "${environment} $1 $$" >> "${this.path("runs")}"
exec "${program("UNITCHECK")}" "$@"
`;
    this.write(`${environment}/bin/unitcheck`, script, 0o755);
  }

  runs(): { environment: string; argument: string; pid: number }[] {
    const record = fs.readFileSync(this.path("runs"), { encoding: "utf8", flag: "a+" });
    return (record.match(/.+/g) ?? []).map((line) => {
      const [environment = "", argument = "", pid] = line.split(" ");
      return { environment, argument, pid: Number(pid) };
    });
  }

  /** The environments of the servers that are alive. */
  servers(): string[] {
    const alive = this.runs().filter(({ argument, pid }) => argument === "server" && isAlive(pid));
    return alive.map(({ environment }) => environment).sort();
  }

  remove(): void {
    fs.rmSync(this.root, { recursive: true, force: true, maxRetries: 5 });
  }
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}
