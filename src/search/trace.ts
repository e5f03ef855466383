// How the best cost fell while the search ran, for the plot of its progress.
import type { SearchContext } from "./host";

export interface TracePoint {
  /** Of the residuals and the Jacobian together, since the run began. */
  readonly evaluations: number;
  readonly cost: number;
}

/** The same context, and a list that gains a point at each end of every stretch with one best cost. */
export function traced(context: SearchContext): { context: SearchContext; trace: readonly TracePoint[] } {
  const { host, problem } = context;
  const { counter } = problem.objective;
  const trace: TracePoint[] = [];
  const progress: typeof host.progress = (done, total, best) => {
    host.progress(done, total, best);
    if (!best) return;
    if (trace.at(-1)?.cost === best.cost && trace.at(-2)?.cost === best.cost) trace.pop();
    trace.push({ evaluations: counter.residual + counter.jacobian, cost: best.cost });
  };
  return { context: { ...context, host: { ...host, progress } }, trace };
}
