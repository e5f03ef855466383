// Finds what one parameter does to the cost by evaluating the cost, for points where the derivatives do not show it.
import { nonsmoothNodes } from "../graph/structure";
import { withEntry } from "../numerics/vector";
import type { BoundedProblem } from "./bounded-problem";
import type { EvaluatedPoint } from "./linearized-point";
import { roundoffLimit } from "./tolerances";

/** What the cost first does beside a point, and where. */
export interface Side {
  readonly kind: "up" | "down" | "flat" | "undefined";
  readonly x: Float64Array;
}

/** Each probe goes this many times as far as the one before. */
export const PROBE_FACTOR = 4;
/** Probes go from the last digits of a value to far beyond it. Zero has no size, so its range is wider. */
const PROBE_RANGE = { least: 1e-14, most: 1e12, ofZero: 1e30 };

/** Far enough away, round-off alone changes the cost, as in a + b − b. */
export function exceedsRoundoff(
  problem: BoundedProblem,
  x: Float64Array,
  cost: number,
  change: number,
  noise: number,
): boolean {
  return Math.abs(change) > noise && !(Math.abs(change) <= roundoffLimit(problem.noiseAt({ x, cost })));
}

/** Moves one parameter ever further in one direction, until the cost changes by more than `noise`. */
function sideOf(
  problem: BoundedProblem,
  { x, cost }: EvaluatedPoint,
  slot: number,
  sign: number,
  noise: number,
): Side {
  const { objective, box } = problem;
  const size = Math.abs(x[slot]);
  const most = Math.min(
    Number.MAX_VALUE,
    size > 1e-8 ? PROBE_RANGE.most * Math.max(size, 1) : PROBE_RANGE.ofZero,
  );
  for (
    let move = Math.max(PROBE_RANGE.least * size, PROBE_RANGE.ofZero ** -2);
    move < most;
    move *= move < 1 / PROBE_RANGE.ofZero ? 1e3 : PROBE_FACTOR
  ) {
    const point = withEntry(x, slot, box.clampValue(slot, x[slot] + sign * move));
    const change = objective.cost(point) - cost;
    if (Number.isNaN(change)) return { kind: "undefined", x: point };
    if (exceedsRoundoff(problem, point, cost, change, noise))
      return { kind: change > 0 ? "up" : "down", x: point };
    if (point[slot] !== x[slot] + sign * move) break;
  }
  return { kind: "flat", x };
}

export function probeSides(
  problem: BoundedProblem,
  point: EvaluatedPoint,
  slot: number,
  noise: number,
): Side[] {
  const local = problem.partAt(point, slot);
  return [1, -1].map((sign) => sideOf(local.problem, local.point, slot, sign, noise));
}

export function risesOnBothSides(sides: readonly Side[]): boolean {
  return sides.every(({ kind }) => kind === "up");
}

/** For each corner or jump of the model, the parameters that move it. */
export function cornersOf({ graph, roots }: BoundedProblem): number[][] {
  return nonsmoothNodes(graph, roots, true).map((id) => graph.slotsOf([id]));
}
