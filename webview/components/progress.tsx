import type { VNode } from "preact";
import type { Progress } from "../../src/result/result";

/** A thin bar, which runs to and fro while it is not known how much is left. */
export function ProgressBar({ progress }: { progress: Progress | undefined }): VNode {
  const percent =
    progress && progress.total > 0 ? Math.round((100 * progress.done) / progress.total) : undefined;
  return (
    <div class="progress" role="progressbar" aria-label={progress?.task ?? "Working"} aria-valuenow={percent}>
      <div style={{ width: percent === undefined ? undefined : `${percent}%` }} />
    </div>
  );
}
