import type * as vscode from "vscode";
import type { Check, JobOutput } from "../../worker/jobs";
import type { WorkerPool } from "../../worker/pool";
import { workspaceFiles } from "../data-files";
import { fileName } from "../documents";
import { log } from "../log";

/** Draws a problem that has no run yet, again after each check: one at a time, ending with the latest. */
export class Previews {
  latest?: JobOutput<"preview">;
  private wanted?: Pick<Check, "text">;
  private drawing = false;

  constructor(
    private readonly problem: vscode.Uri,
    private readonly workers: WorkerPool,
    private readonly onDrawn: () => void,
  ) {}

  /** With nothing to draw, drops the preview. */
  follow(input: Pick<Check, "text"> | undefined): void {
    if (input === this.wanted) return;
    this.wanted = input;
    if (!input) this.latest = undefined;
    if (!this.drawing) void this.draw();
  }

  private async draw(): Promise<void> {
    const { wanted, problem } = this;
    if (!wanted) return;
    this.drawing = true;
    const source = { file: fileName(problem), text: wanted.text };
    const drawn = await this.workers
      .run("preview", source, { files: workspaceFiles(problem) })
      .catch((error: Error) => log().error(`Drawing ${source.file} failed: ${error.message}`));
    this.drawing = false;
    if (this.wanted !== wanted) return this.draw();
    this.latest = drawn ?? undefined;
    this.onDrawn();
  }
}
