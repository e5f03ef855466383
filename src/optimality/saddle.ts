// The second-order condition: looks for a direction of negative curvature, and confirms that the cost falls along it.
import type { BoundedProblem } from "../methods/bounded-problem";
import type { EvaluatedPoint, LinearizedPoint } from "../methods/linearized-point";
import type { Termination } from "../methods/termination";
import { isZeroCost, resolutionOf } from "../methods/tolerances";
import { DenseFactorization } from "../numerics/dense/factorization";
import type { Factorization } from "../numerics/linearization";
import { addScaled, maxNorm } from "../numerics/vector";

/** A sample of this many rows shows most large fits to be convex, at a fraction of the cost. */
const SAMPLE_ROWS = 4096;

/** A sample must be convex even with its second derivatives multiplied by this. */
const SAMPLE_SAFETY = 3;

/** The cost must fall by between these multiples of what the curvature predicts. */
const AGREEMENT = { least: 0.2, most: 20 };
const STEP_GROWTH = 3;
/** A parameter is named if it moves by over this fraction of the largest relative move. */
const NAMED_MOVE = 0.1;

function isConvexOnSample({ objective }: BoundedProblem, x: Float64Array, qr: Factorization): boolean {
  if (!(qr instanceof DenseFactorization) || objective.count <= SAMPLE_ROWS) return false;
  const sample = objective.sample(SAMPLE_ROWS);
  return qr.isConvex(sample.denseCurvature(x), sample.share / objective.share / SAMPLE_SAFETY);
}

export function findSaddle(
  problem: BoundedProblem,
  linearized: LinearizedPoint,
  slots: readonly number[],
  noise: number,
): Termination | undefined {
  const { objective, box } = problem;
  const { x, cost } = linearized;
  if (isZeroCost(cost, noise) || slots.length === 0 || !objective.hasCheapCurvature()) return undefined;
  const qr = linearized.factor(slots);
  const direction = isConvexOnSample(problem, x, qr)
    ? undefined
    : qr.negativeCurvatureDirection(objective.curvature(x));
  if (!direction) return undefined;
  const along = (t: number): EvaluatedPoint => {
    const point = box.clamp(addScaled(x, t, direction));
    return { x: point, cost: objective.cost(point) };
  };
  for (const sign of [1, -1]) {
    let t = sign * Math.sqrt(resolutionOf(noise));
    let lower = along(t);
    const fall = cost - lower.cost;
    if (!(fall > AGREEMENT.least * t * t && fall < AGREEMENT.most * t * t)) continue;
    for (let next = along((t *= STEP_GROWTH)); next.cost < lower.cost; next = along((t *= STEP_GROWTH)))
      lower = next;
    const moves = lower.x.map(
      (value, slot) => Math.abs(value - x[slot]) / (Math.abs(value) + Math.abs(x[slot])) || 0,
    );
    const least = NAMED_MOVE * maxNorm(moves);
    return { kind: "saddle", slots: slots.filter((slot) => moves[slot] > least), lower: lower.x };
  }
  return undefined;
}
