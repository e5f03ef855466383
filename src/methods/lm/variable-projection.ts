// Variable projection (Golub and Pereyra 1973): parameters that enter linearly are solved for, not searched for.
// With them left out of the trust region, a step of `lm` is Kaufman's 1975 step on the rest.
import type { Objective } from "../../model/objective";
import type { Matrix } from "../../numerics/matrix";
import { PivotedQr } from "../../numerics/pivoted-qr";
import { addScaled, allFinite, indices, pick, sumOfSquares } from "../../numerics/vector";
import { Box } from "../box";
import { gradientFromFactor } from "../convergence";
import type { EvaluatedPoint } from "../linearized-point";
import { type Evaluator, PlainEvaluator } from "./evaluator";

/** min ‖R(z − from) + c‖ within a box, by active sets (Lawson and Hanson 1974). */
function boundedSolution(rFactor: Matrix, from: Float64Array, box: Box): EvaluatedPoint {
  const size = from.length;
  const moved = rFactor.copy();
  let free = indices(size).filter((k) => !box.holds(k));
  let z = from;
  for (let round = 0; round < 4 * size + 4; round++) {
    const { x, stoppedBy } = box.truncate(z, new PivotedQr(moved, free).step());
    z = x;
    moved.column(size).set(addScaled(rFactor.column(size), 1, rFactor.apply(addScaled(z, -1, from))));
    if (stoppedBy !== undefined) {
      free = free.filter((k) => k !== stoppedBy);
      continue;
    }
    const gradient = gradientFromFactor(moved);
    const released = indices(size).find(
      (k) => !free.includes(k) && gradient[k] !== 0 && !box.blocks(k, z[k], -gradient[k]),
    );
    if (released === undefined) break;
    free.push(released);
  }
  return { x: z, cost: sumOfSquares(moved.column(size)) };
}

/** An evaluation sets the `eliminated` parameters, which must be linear, to their best values. */
export class VariableProjection extends PlainEvaluator {
  private readonly own: Box;
  /** The solve starts here, since values left from another point could be so large that the data are lost in their round-off. */
  private readonly origin: Float64Array;
  private readonly all: readonly number[];

  constructor(
    objective: Objective,
    box: Box,
    override readonly eliminated: readonly number[],
  ) {
    super(objective);
    this.own = new Box(pick(box.lower, eliminated), pick(box.upper, eliminated));
    this.origin = this.own.clamp(new Float64Array(eliminated.length));
    this.all = indices(eliminated.length);
  }

  override evaluate(point: Float64Array): EvaluatedPoint {
    const { own, origin, eliminated } = this;
    const x = point.slice();
    for (let k = 0; k < eliminated.length; k++) x[eliminated[k]] = origin[k];
    const { rFactor } = this.objective.linearize(x, eliminated);
    if (!allFinite(rFactor.data)) return { x: point, cost: NaN };
    const qr = new PivotedQr(rFactor, this.all);
    const unbounded = addScaled(origin, 1, qr.step());
    const best = own.contains(unbounded)
      ? { x: unbounded, cost: qr.unexplained() ** 2 }
      : boundedSolution(rFactor, origin, own);
    for (let k = 0; k < eliminated.length; k++) x[eliminated[k]] = best.x[k];
    return { x, cost: allFinite(best.x) ? best.cost : NaN };
  }
}

/** Eliminates those of the linear parameters that the box leaves free. */
export function projectedEvaluator(objective: Objective, box: Box, linear: readonly number[]): Evaluator {
  const eliminated = linear.filter((slot) => !box.holds(slot));
  return eliminated.length === 0
    ? new PlainEvaluator(objective)
    : new VariableProjection(objective, box, eliminated);
}
