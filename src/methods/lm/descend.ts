// A short run of Levenberg–Marquardt with no record and no verdict, for the search and the profiles.
import type { BoundedProblem } from "../bounded-problem";
import type { Box } from "../box";
import type { EvaluatedPoint } from "../linearized-point";
import type { Evaluator } from "./evaluator";
import { levenbergMarquardt } from "./levenberg-marquardt";
import { projectedEvaluator } from "./variable-projection";

export interface DescentLimits {
  readonly iterations: number;
  /** It stops once the predicted reduction is at most this fraction of the cost. */
  readonly reduction: number;
}

export interface Descent extends EvaluatedPoint {
  /** It reached a stationary point, to the tolerance of its limits. */
  readonly isStationary: boolean;
  /** The iterates, from the start. */
  readonly path: readonly Float64Array[];
}

/** The cost is infinite where the model is not finite. */
export function descend(evaluator: Evaluator, box: Box, from: Float64Array, limits: DescentLimits): Descent {
  let reached: EvaluatedPoint = { x: from, cost: Infinity };
  const path: Float64Array[] = [];
  const start = evaluator.eliminated.length > 0 ? evaluator.evaluate(from).x : from;
  const iterates = levenbergMarquardt(evaluator, box, start, { testsStep: false });
  for (let iteration = 0; ; iteration++) {
    const next = iterates.next();
    if (next.done)
      return { x: reached.x, cost: reached.cost, isStationary: next.value.kind === "converged", path };
    reached = next.value;
    path.push(reached.x);
    const isStationary = next.value.predictedReduction <= limits.reduction * reached.cost;
    if (isStationary || iteration >= limits.iterations)
      return { x: reached.x, cost: reached.cost, isStationary, path };
  }
}

/** The nearby minimum with the `held` parameters kept at their values in x. */
export function minimumHolding(
  problem: BoundedProblem,
  held: readonly number[],
  x: Float64Array,
  limits: DescentLimits,
): Descent {
  const box = problem.box.holding(held, x);
  return descend(projectedEvaluator(problem.objective, box, problem.linear), box, x, limits);
}
