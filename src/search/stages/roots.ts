// A system of equations can have many minima that are no solution. Before the search settles for one, it tries what
// finds roots: starts with all unknowns alike, and Newton's method with full steps, which no minimum of the cost can hold.
import type { BoundedProblem } from "../../methods/bounded-problem";
import type { EvaluatedPoint } from "../../methods/linearized-point";
import { isZeroCost } from "../../methods/tolerances";
import { PASS_OVERHEAD } from "../../model/objective";
import { normalDeviate, seededRandom } from "../../numerics/random";
import { addScaled } from "../../numerics/vector";
import type { Multistart } from "../multistart";

const UNIFORM_VALUES = [-1, 0, 0.1, -0.1, 10, -10, 100, -100];
const NEWTON_STEPS = 60;
/** So many starts scatter about the known minima, by their own size. */
const SCATTERED_STARTS = 40;
/** The operations that the stage may take. */
const BUDGET = 1e9;

/** Descents approach a multiple root only slowly. One counts as found at this fraction of the cost at the start, or of 1. */
const NEGLIGIBLE_COST = 1e-30;

/** The lowest of the iterates. */
function newton(problem: BoundedProblem, start: Float64Array): Float64Array {
  let lowest: EvaluatedPoint = { x: start, cost: Infinity };
  let point = problem.linearizeAt(start);
  for (let step = 0; point && step < NEWTON_STEPS; step++) {
    if (point.cost < lowest.cost) lowest = point;
    point = problem.linearizeAt(problem.box.clamp(addScaled(point.x, 1, point.qr.step())));
  }
  return lowest.x;
}

function* startsFor({ setup, minima }: Multistart): Generator<Float64Array> {
  const random = seededRandom(setup.seed);
  for (const value of UNIFORM_VALUES) yield setup.given.x.map(() => value);
  for (let k = 0; k < SCATTERED_STARTS && minima.length > 0; k++) {
    const sign = k % 2 === 0 ? -1 : 1;
    yield minima[(k >> 1) % minima.length].x.map((value) => value * (sign + normalDeviate(random) / 2));
  }
}

export function searchRoots(multistart: Multistart): void {
  const { problem, structure } = multistart.setup;
  const { objective, box } = problem;
  if (structure.nonlinear.length === 0) return;
  const mostPasses = objective.counter.residual + BUDGET / (objective.work("jacobian") + PASS_OVERHEAD);
  const negligible = NEGLIGIBLE_COST * Math.min(1, objective.cost(multistart.setup.given.x) || 1);
  const isDone = ([best]: readonly EvaluatedPoint[]): boolean =>
    (best && (best.cost < negligible || isZeroCost(best.cost, problem.noiseAt(best)))) ||
    objective.counter.residual >= mostPasses;
  for (const start of startsFor(multistart)) {
    if (isDone(multistart.minima)) return;
    multistart.descendFrom(box.clamp(start));
    if (!isDone(multistart.minima)) multistart.descendFrom(newton(problem, box.clamp(start)));
  }
}
