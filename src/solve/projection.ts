// Variable projection (Golub and Pereyra 1973): parameters that enter linearly are solved for, not searched for.
// With them left out of the trust region, a step of `lm` is Kaufman's 1975 step on the rest.
import type { Matrix } from "../linalg/matrix";
import { PivotedQr } from "../linalg/pivoted-qr";
import { addScaled, allFinite, indices, pick, sumOfSquares } from "../linalg/vector";
import { Box } from "../methods/box";
import { gradientOf } from "../methods/convergence";
import { PlainSurface, type Surface, type Visit } from "../methods/trust-region/surface";
import type { Objective } from "../model/objective";

/** min ‖R(z − from) + c‖ within a box, by active sets (Lawson and Hanson 1974). */
function boundedSolution(triangle: Matrix, from: Float64Array, box: Box): Visit {
  const size = from.length;
  const moved = triangle.copy();
  let free = indices(size).filter((k) => !box.holds(k));
  let z = from;
  for (let round = 0; round < 4 * size + 4; round++) {
    const { x, stoppedBy } = box.truncate(z, new PivotedQr(moved, free).step());
    z = x;
    moved.column(size).set(addScaled(triangle.column(size), 1, triangle.apply(addScaled(z, -1, from))));
    if (stoppedBy !== undefined) {
      free = free.filter((k) => k !== stoppedBy);
      continue;
    }
    const gradient = gradientOf(moved);
    const released = indices(size).find(
      (k) => !free.includes(k) && gradient[k] !== 0 && !box.blocks(k, z[k], -gradient[k]),
    );
    if (released === undefined) break;
    free.push(released);
  }
  return { x: z, cost: sumOfSquares(moved.column(size)) };
}

/** A visit sets the `eliminated` parameters, which must be linear, to their best values. */
export class ProjectedSurface extends PlainSurface {
  private readonly own: Box;
  /** Values left from another point could be so large as to drown the data. */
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

  override visit(point: Float64Array): Visit {
    const { own, origin, eliminated } = this;
    const x = point.slice();
    for (let k = 0; k < eliminated.length; k++) x[eliminated[k]] = origin[k];
    const { triangle } = this.objective.linearize(x, eliminated);
    if (!allFinite(triangle.data)) return { x: point, cost: NaN };
    const qr = new PivotedQr(triangle, this.all);
    const unbounded = addScaled(origin, 1, qr.step());
    const best = own.contains(unbounded)
      ? { x: unbounded, cost: qr.unexplained() ** 2 }
      : boundedSolution(triangle, origin, own);
    for (let k = 0; k < eliminated.length; k++) x[eliminated[k]] = best.x[k];
    return { x, cost: allFinite(best.x) ? best.cost : NaN };
  }
}

/** Eliminates those of the linear parameters that the box leaves free. */
export function projectedSurface(objective: Objective, box: Box, linear: readonly number[]): Surface {
  const eliminated = linear.filter((slot) => !box.holds(slot));
  return eliminated.length === 0
    ? new PlainSurface(objective)
    : new ProjectedSurface(objective, box, eliminated);
}
