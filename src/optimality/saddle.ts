// The second-order condition: looks for a direction of negative curvature, and confirms that the cost falls along it.
import type { BoundedProblem } from "../methods/bounded-problem";
import type { EvaluatedPoint, LinearizedPoint } from "../methods/linearized-point";
import type { Termination } from "../methods/termination";
import { isZeroCost, resolutionOf } from "../methods/tolerances";
import { cholesky } from "../numerics/cholesky";
import { Matrix } from "../numerics/matrix";
import { PivotedQr } from "../numerics/pivoted-qr";
import { symmetricEigen } from "../numerics/svd";
import { addScaled, allFinite, indices, isSameList, maxNorm } from "../numerics/vector";

/** A sample of this many rows shows most large fits to be convex, at a fraction of the cost. */
const SAMPLE_ROWS = 4096;
/** Beyond this the eigenvectors take too long. */
const MOST_PARAMETERS = 400;
/** A sample must be convex even with its second derivatives multiplied by this. */
const SAMPLE_SAFETY = 3;
/** An eigenvalue of the scaled Hessian below this is negative beyond round-off. */
const NEGATIVE = -1e-12;
/** The cost must fall by between these multiples of what the curvature predicts. */
const AGREEMENT = { least: 0.2, most: 20 };
const STEP_GROWTH = 3;
/** A parameter is named if it moves by over this fraction of the largest relative move. */
const NAMED_MOVE = 0.1;

function isClearlyConvex({ objective }: BoundedProblem, x: Float64Array, qr: PivotedQr): boolean {
  if (qr.rank < qr.order.length) return false;
  const sample = objective.sample(SAMPLE_ROWS);

  const room = sample === objective ? 1 : sample.share / objective.share / SAMPLE_SAFETY;
  return cholesky(qr.whitenSymmetric(sample.curvature(x)).shifted(room)) !== undefined;
}

/** The direction d of most negative curvature, scaled so that the cost falls by t² along t·d. */
function negativeCurvatureDirection(
  { objective }: BoundedProblem,
  x: Float64Array,
  qr: PivotedQr,
): Float64Array | undefined {
  // In this basis JᵀJ is the identity on its range and zero beside it, however ill-conditioned it is.
  const directions = [...indices(qr.rank).map((k) => qr.unitDirection(k)), ...qr.nullDirections()];
  const basis = Matrix.from(qr.size, directions.length, (i, k) => directions[k][i]);
  const hessian = basis.transpose().times(objective.curvature(x).times(basis));
  for (let k = 0; k < qr.rank; k++) hessian.set(k, k, hessian.get(k, k) + 1);
  if (!allFinite(hessian.data)) return undefined;
  const scales = directions.map((_, k) => Math.sqrt(maxNorm(hessian.column(k))) || 1);
  const { values, vectors } = symmetricEigen(
    Matrix.from(hessian.rows, hessian.rows, (i, j) => hessian.get(i, j) / scales[i] / scales[j]),
  );
  const least = values[values.length - 1];
  if (!(least < NEGATIVE)) return undefined;
  return basis.apply(
    vectors.column(values.length - 1).map((part, k) => part / scales[k] / Math.sqrt(-least)),
  );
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
  const qr = isSameList(slots, linearized.free) ? linearized.qr : new PivotedQr(linearized.rFactor, slots);
  const direction =
    isClearlyConvex(problem, x, qr) || slots.length > MOST_PARAMETERS
      ? undefined
      : negativeCurvatureDirection(problem, x, qr);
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
    return {
      kind: "saddle",
      slots: slots.filter((slot) => moves[slot] > NAMED_MOVE * maxNorm(moves)),
      lower: lower.x,
    };
  }
  return undefined;
}
