import type * as vscode from "vscode";
import type { Answer, Query, ToPanel } from "../../result/messages";
import type { WorkerPool } from "../../worker/pool";
import { ForcedStop } from "../../worker/thread";
import { workspaceFiles } from "../data-files";
import type { Solution } from "../documents";

/** The maps and curves that one page has asked for. */
export class Queries {
  private readonly running = new Map<number, AbortController>();

  constructor(
    private readonly problem: vscode.Uri,
    private readonly workers: WorkerPool,
    private readonly post: (message: ToPanel) => void,
  ) {}

  async ask(id: number, query: Query, solution: Solution | undefined): Promise<void> {
    if (!solution) return this.post({ type: "answer", id, answer: { kind: "cancelled" } });
    const cancellation = new AbortController();
    this.running.set(id, cancellation);
    const isWanted = (): boolean => this.running.get(id) === cancellation;
    const answer = await this.workers
      .run(
        "query",
        { archive: solution.archive, query },
        {
          files: workspaceFiles(this.problem),
          signal: cancellation.signal,
          onEvent: (event) => {
            if (event.type === "progress" && isWanted())
              this.post({ type: "queryProgress", id, progress: event.progress });
          },
        },
      )
      .catch((error: Error): Answer =>
        error instanceof ForcedStop ? { kind: "cancelled" } : { kind: "failed", message: error.message },
      );
    if (!isWanted()) return;
    this.running.delete(id);
    this.post({ type: "answer", id, answer });
  }

  cancel(id: number): void {
    this.running.get(id)?.abort();
  }

  cancelAll(): void {
    for (const cancellation of this.running.values()) cancellation.abort();
  }

  /** For when the page is gone. The next page numbers its queries afresh, so these get no answer. */
  abandon(): void {
    this.cancelAll();
    this.running.clear();
  }
}
