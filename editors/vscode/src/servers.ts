// Keeps a server for each folder in which a document has been opened. Each folder may have its own
// environment, and so its own unitcheck.

import { isDeepStrictEqual } from "node:util";
import * as vscode from "vscode";
import type { LanguageClient } from "vscode-languageclient/node";
import { startClient } from "./client";
import { type Folder, folderOf, isServed, keyOf } from "./documents";
import { type Plan, planFor } from "./launch";
import { reportFailure, reportMissing } from "./messages";
import type { PythonSelection } from "./python";

interface Server {
  folder: Folder;
  /** Kept when it came to nothing too, so that the user is told only once. */
  plan: Plan;
  client?: LanguageClient;
}

export class Servers {
  private readonly servers = new Map<string, Server>();
  private queue = Promise.resolve();

  constructor(
    private readonly python: PythonSelection,
    private readonly log: vscode.LogOutputChannel,
  ) {}

  /** Starts the servers that the open documents lack. */
  serveOpenDocuments(): Promise<void> {
    return this.inTurn(async () => {
      for (const folder of vscode.workspace.textDocuments.filter(isServed).map(folderOf)) {
        // The only way to a first start, so nothing is sought or run without trust.
        if (vscode.workspace.isTrusted && !this.servers.has(keyOf(folder))) {
          await this.start(folder, await planFor(folder, this.python));
        }
      }
    });
  }

  /** Replaces the servers whose executable or environment is no longer the right one. */
  refresh(): Promise<void> {
    return this.inTurn(async () => {
      for (const server of [...this.servers.values()]) {
        const plan = await planFor(server.folder, this.python);
        if (!isDeepStrictEqual(plan, server.plan)) {
          await this.stop(server);
          await this.start(server.folder, plan);
        }
      }
    });
  }

  async restart(): Promise<void> {
    await Promise.all([this.stopAll(), this.serveOpenDocuments()]);
  }

  stopAll(): Promise<void> {
    return this.inTurn(async () => {
      await Promise.all([...this.servers.values()].map((server) => this.stop(server)));
    });
  }

  private async start(folder: Folder, plan: Plan): Promise<void> {
    const server: Server = { folder, plan };
    this.servers.set(keyOf(folder), server);
    if (plan.kind === "missing") {
      reportMissing(plan, folder, this.log);
    } else if (plan.kind === "run") {
      try {
        server.client = await startClient(plan, folder, this.log);
      } catch (error) {
        reportFailure(plan, error, this.log);
      }
    }
  }

  private async stop({ folder, client }: Server): Promise<void> {
    this.servers.delete(keyOf(folder));
    try {
      await client?.dispose();
    } catch (error) {
      this.log.warn(`The server did not stop cleanly: ${error}`);
    }
  }

  /** Events come in bursts, and two starts at once would leave a server that nobody stops. */
  private inTurn(work: () => Promise<void>): Promise<void> {
    this.queue = this.queue.then(work).catch((error) => this.log.error(error));
    return this.queue;
  }
}
