import type { LiveIteration, Solving, ToPanel } from "../result/messages";
import type { IterationRecord, Progress, Run, SolveResult } from "../result/result";
import type { SolveEvent, RunOutline } from "./protocol";

interface LoggedRun {
  readonly outline: RunOutline;
  readonly history: LiveIteration[];
  best?: IterationRecord;
}

/** What a solve has streamed so far, kept by the thread that owns the worker. */
export class RunLog {
  private readonly runs: LoggedRun[] = [];
  private readonly started = performance.now();
  private progress?: Progress;

  /** Records an event, and returns it as the panel takes it. */
  add(event: SolveEvent): ToPanel {
    this.progress = event.type === "progress" ? event.progress : undefined;
    if (event.type === "progress") return event;
    if (event.type === "runStarted") {
      this.runs.push({ outline: event.outline, history: [] });
      return { type: "runStarted", label: event.outline.label };
    }
    const run = this.runs[this.runs.length - 1];
    run.history.push(...event.records);
    run.best = event.best;
    return { type: "iterations", records: event.records };
  }

  get solving(): Solving {
    const runs = this.runs.map(({ outline, history }) => ({ label: outline.label, history }));
    return { runs, progress: this.progress };
  }

  /** The best points streamed, as the result of a solve whose thread had to be ended. */
  salvage(file: string): SolveResult | undefined {
    const seconds = (performance.now() - this.started) / 1000;
    const runs = this.runs.flatMap((run) => (run.best ? [stoppedAt(run.best, run, seconds)] : []));
    return runs.length > 0 ? { version: 1, file, runs, diagnostics: [], tables: [] } : undefined;
  }
}

function stoppedAt(best: IterationRecord, { outline, history }: LoggedRun, seconds: number): Run {
  const { iteration, evaluations } = history[history.length - 1];
  return {
    ...outline,
    status: "stopped",
    reason: `Cancelled in the middle of a long step. The values are those of iteration ${best.iteration}, the best so far.`,
    iterations: iteration,
    evaluations,
    seconds,
    rss: best.rss,
    dof: null,
    parameters: outline.parameters.map((parameter, i) => ({ ...parameter, value: best.parameters[i] })),
    derived: [],
    history: [best],
    analysis: {},
  };
}
