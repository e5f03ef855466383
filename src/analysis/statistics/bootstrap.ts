// Bootstrap intervals: the fit is repeated on its own curve plus resampled residuals, or plus normal errors where
// the sigmas are known. The percentiles are widened as t widens z, for small samples (Hesterberg 2015).
import { mean, quantile } from "../../linalg/vector";
import { Box } from "../../methods/box";
import { PlainSurface } from "../../methods/trust-region/surface";
import { Formulation, type Variant } from "../../model/formulation";
import { Graph } from "../../model/graph/graph";
import { type Model, ONE_ROW, isFit } from "../../model/model";
import { PASS_OVERHEAD } from "../../model/objective";
import { ONE_THREAD, type PoolJob, type Task } from "../../model/pool";
import { normalDeviate, seededRandom } from "../../solve/random";
import type { Outcome } from "../../solve/run";
import { descend } from "../../solve/terrain";
import { normalTail } from "./distributions";
import type { Uncertainty } from "./uncertainty";

const DEFAULT_SAMPLES = 1000;
/** A refit ends within this fraction of a standard error of its minimum. */
const ACCURACY = 1e-3;
const LEAST_RESAMPLED = 4;
const MOST_ITERATIONS = 60;
const PASSES_IN_A_REFIT = 4;

interface Resampling {
  readonly model: Model;
  readonly total: number;
  readonly variant: Variant;
  readonly x: Float64Array;
  readonly seed: number;
  /** Makes up for the residuals being smaller than the errors; absent where the sigmas are known. */
  readonly inflation?: number;
  readonly deviation: number;
}

/** Derivatives add nodes to a graph, so each thread starts from the same copy. */
function withOwnGraph(model: Model): Model {
  return { ...model, graph: Graph.copyOf(model.graph) };
}

/** Sample k gives the unknowns, then the derived quantities. It depends on k alone, not on the samples before it. */
function replicator(resampling: Resampling, checkpoint: () => void): Task<undefined> {
  const { total, variant, x, seed, inflation, deviation } = resampling;
  const model = withOwnGraph(resampling.model);
  const workload = { pool: ONE_THREAD, passes: PASSES_IN_A_REFIT * total };
  const formulation = new Formulation(model, { residual: 0, jacobian: 0, checkpoint }, workload);
  const { compiler } = formulation;
  const box = Box.around(model.unknowns);
  const plain = formulation.objective({ alpha: variant.alpha });
  const residuals = plain.terms.map((term) => plain.withTerms([term]).residuals(x));
  const centres = residuals.map((own) => (variant.scales ? 0 : mean(own)));
  const shifts = residuals.map(({ length }) => new Float64Array(length));
  const shifted = formulation.objective({ ...variant, shifts });
  const effort = { iterations: MOST_ITERATIONS, gain: ACCURACY ** 2 / plain.count };
  // The linear errors take equations and penalties for measurements too. Like a very short fit, they have no residuals to draw from.
  const isResampled = plain.terms.map(
    ({ block, rowCount }) => block && isFit(block) && rowCount >= LEAST_RESAMPLED,
  );
  return (_, sample) => {
    const random = seededRandom(seed, 1000 + sample);
    residuals.forEach((own, k) => {
      for (let row = 0; row < own.length; row++) {
        const error =
          inflation === undefined || !isResampled[k]
            ? deviation * normalDeviate(random)
            : inflation * (own[Math.floor(random() * own.length)] - centres[k]);
        shifts[k][row] = error - own[row];
      }
    });
    // An objective remembers things of its rows, which have just changed.
    const refitted = descend(new PlainSurface(shifted.withTerms(shifted.terms)), box, x, effort).x;
    return Float64Array.of(
      ...refitted,
      ...model.derived.map(({ node }) => compiler.evaluate(node, ONE_ROW, refitted)[0]),
    );
  };
}

export const BOOTSTRAP_JOB: PoolJob<Resampling, undefined> = { name: "bootstrap", prepare: replicator };

/** An interval for each unknown, then for each derived quantity. */
export function bootstrapIntervals(
  { course, variant, x }: Outcome,
  uncertainty: Uncertainty,
): { lower: number; upper: number }[] {
  const { formulation, plan, monitor, model } = course;
  const { samples: total = DEFAULT_SAMPLES, seed = 0 } = plan.options;
  const { isKnownSigma, rss, variance, reach, dof, rank } = uncertainty;
  const count = dof + rank;
  const inflation = isKnownSigma
    ? undefined
    : Math.sqrt(variant.scales ? count / dof : (variance * count) / rss) || 0;
  const setup = {
    model: withOwnGraph(model),
    total,
    variant,
    x,
    seed,
    inflation,
    deviation: Math.sqrt(variance),
  };
  const width = x.length + model.derived.length;
  const work = total * PASSES_IN_A_REFIT * (formulation.plain().work("jacobian") + PASS_OVERHEAD);
  const batch = { job: BOOTSTRAP_JOB, setup, input: undefined, count: total, width, work };
  const { meter, compiler } = formulation;
  const replicate = replicator(setup, () => meter.checkpoint());
  const samples: Float64Array[] = [];
  monitor.progress?.({ task: "Bootstrap", done: 0, total });
  for (const sample of compiler.workload.pool.run(batch, replicate)) {
    meter.checkpoint();
    samples.push(sample);
    monitor.progress?.({ task: "Bootstrap", done: samples.length, total });
  }
  const tail = normalTail(reach);
  return Array.from({ length: width }, (_, k) => {
    const values = Float64Array.from(samples, (sample) => sample[k])
      .filter((value) => !Number.isNaN(value))
      .sort();
    return { lower: quantile(values, tail), upper: quantile(values, 1 - tail) };
  });
}
