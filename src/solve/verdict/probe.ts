// Asks the cost itself, not its derivatives, what a parameter does.
import { withEntry } from "../../linalg/vector";
import type { Visit } from "../../methods/trust-region/surface";
import type { Terrain } from "../terrain";

/** A point stands for itself: the first one at which the model is not finite. */
export type Side = "up" | "down" | "flat" | Float64Array;

const RUNG = 4;
/** The ladder runs from the last digits of a value to far beyond it. Zero has no size, so its ladder is longer. */
const REACH = { least: 1e-14, most: 1e12, ofZero: 1e30 };

/** What the cost first does, beyond `noise`, as one parameter moves ever further in one direction. */
function sideOf(
  { objective, box }: Terrain,
  { x, cost }: Visit,
  slot: number,
  sign: number,
  noise: number,
): Side {
  const size = Math.abs(x[slot]);
  const most = Math.min(Number.MAX_VALUE, size > 1e-8 ? REACH.most * Math.max(size, 1) : REACH.ofZero);
  for (
    let move = Math.max(REACH.least * size, 1 / REACH.ofZero ** 2);
    move < most;
    move *= move < 1e-30 ? 1e3 : RUNG
  ) {
    const value = box.clampValue(slot, x[slot] + sign * move);
    const change = objective.cost(withEntry(x, slot, value)) - cost;
    if (Number.isNaN(change)) return withEntry(x, slot, value);
    if (Math.abs(change) > noise) return change > 0 ? "up" : "down";
    if (value !== x[slot] + sign * move) break;
  }
  return "flat";
}

/** What the cost does above a parameter's value, and below it. */
export function sidesOf(terrain: Terrain, point: Visit, slot: number, noise: number): Side[] {
  return [1, -1].map((sign) => sideOf(terrain, point, slot, sign, noise));
}

/** Whether the cost rises on both sides of a parameter's value. */
export function isHemmedIn(terrain: Terrain, point: Visit, slot: number, noise: number): boolean {
  return sidesOf(terrain, point, slot, noise).every((side) => side === "up");
}
