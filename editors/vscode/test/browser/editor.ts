// What a user does in the editor, and sees there.

import assert from "node:assert/strict";
import type { TestContext } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { chromium, type Locator, type Page } from "playwright-core";
import { startCodeServer } from "./code-server";
import { program, type Sandbox } from "./sandbox";

const PATIENCE_MS = 45_000;

export async function eventually<T>(observe: () => T | Promise<T>, expected: T): Promise<void> {
  const deadline = Date.now() + PATIENCE_MS;
  let seen = await observe();
  while (!isDeepStrictEqual(seen, expected) && Date.now() < deadline) {
    await sleep(200);
    seen = await observe();
  }
  assert.deepEqual(seen, expected);
}

/** Opens a folder or a `.code-workspace` file of the sandbox, and clears all away after the test. */
export async function openEditor(
  test: TestContext,
  sandbox: Sandbox,
  workspace: string,
  { trusted = true, extensions = [] as string[] } = {},
): Promise<Editor> {
  const browser = await chromium.launch({ executablePath: program("CHROMIUM") });
  test.after(async () => {
    const page = browser.contexts()[0]?.pages()[0];
    try {
      await (page && new Editor(page).photograph(test.name.replace(/\W+/g, "-")));
    } finally {
      await browser.close();
    }
  });
  const server = await startCodeServer(sandbox, { trusted, extensions });
  test.after(async () => {
    await server.stop();
    sandbox.remove();
  });

  const context = await browser.newContext({ viewport: { width: 1200, height: 750 } });
  await context.route(
    (url) => url.hostname !== "127.0.0.1",
    (route) => route.abort(),
  );
  context.setDefaultTimeout(PATIENCE_MS);
  await context.request.post(`${server.url}login`, { form: { password: server.password } });
  const page = await context.newPage();
  const kind = workspace.endsWith(".code-workspace") ? "workspace" : "folder";
  await page.goto(`${server.url}?${kind}=${encodeURIComponent(sandbox.path(workspace))}`);
  await page.locator(".explorer-item").first().waitFor();
  return new Editor(page);
}

export class Editor {
  constructor(readonly page: Page) {}

  async open(file: string): Promise<void> {
    await this.pick(file, file);
    await this.page.locator(".tab.active", { hasText: file }).waitFor();
  }

  run(command: string): Promise<void> {
    return this.pick(`>${command}`, command);
  }

  private async pick(typed: string, label: string): Promise<void> {
    await this.page.keyboard.press("F1");
    await this.page.locator(".quick-input-box input").fill(typed);
    await this.page.locator(".quick-input-list-entry", { hasText: label }).first().click();
  }

  async goTo(line: number, column: number): Promise<void> {
    await this.pick(`:${line}:${column}`, `line ${line}`);
  }

  line(text: string): Locator {
    return this.page.locator(".editor-instance .view-line", { hasText: text });
  }

  /** The pieces of a line that have the colour of the given piece. */
  async colouredLike(line: string, example: string): Promise<string[]> {
    const pieces = await this.page
      .locator(".editor-instance .view-line > span > span")
      .evaluateAll((spans) =>
        spans.map((span) => ({
          text: span.textContent.replace(/\s/g, " ").trim(),
          line: span.parentElement?.textContent.replace(/\s/g, " "),
          colour: getComputedStyle(span).color,
        })),
      );
    const colour = pieces.find(({ text }) => text === example)?.colour;
    const alike = pieces.filter((piece) => piece.line === line && piece.colour === colour);
    return alike.map(({ text }) => text).filter(Boolean);
  }

  /** Waits until the Problems panel lists just these rules. */
  async hasProblems(...rules: string[]): Promise<void> {
    if (!(await this.page.locator(".markers-panel").isVisible())) {
      await this.page.locator("#status\\.problems").click();
    }
    const codes = this.page.locator(".markers-panel .marker-code:visible");
    const listed = async () => (await codes.allTextContents()).map((it) => it.replace(/[()]/g, ""));
    await eventually(async () => (await listed()).sort(), rules);
  }

  async photograph(name: string): Promise<void> {
    await this.page.screenshot({ path: `out/screenshots/${name}.png`, animations: "disabled" });
  }

  notification(text: string | RegExp): Locator {
    return this.page.locator(".notification-toast", { hasText: text });
  }
}
