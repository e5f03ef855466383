import { withEntry } from "../../linalg/vector";
import { costNoise } from "../../methods/convergence";
import type { Ending } from "../../methods/ending";
import type { Station } from "../../methods/trust-region/station";
import type { Terrain } from "../terrain";
import { type Side, isHemmedIn, probeSides } from "./probe";

/** Doubling a parameter that changes the residuals by less than this fraction leaves no trace in the cost. */
const FAINT = 1e-7;

/** A parameter that is merely near zero answers a move of its natural size just as its derivative says. */
function answersLinearly(
  { objective, box }: Terrain,
  station: Station,
  slot: number,
  roundoff: number,
): boolean {
  const { x, cost, columnNorms, gradient } = station;
  const change = Math.max(1e-3 * Math.sqrt(cost), 1e4 * roundoff) || 1e-8 * columnNorms[slot];
  return [1, -1].every((sign) => {
    const move = (sign * change) / columnNorms[slot];
    if (!box.admits(slot, x[slot] + move)) return true;
    const rise = objective.cost(withEntry(x, slot, x[slot] + move)) - cost - 2 * gradient[slot] * move;
    return rise > 0.1 * change ** 2 && rise < 10 * change ** 2;
  });
}

/** Whether the derivatives tell what a parameter does here. They do not where it has no effect, or where a² has its minimum. */
export function actsLinearly(terrain: Terrain, station: Station, slot: number, roundoff: number): boolean {
  const { x, cost, columnNorms, free } = station;
  const isFaint = columnNorms[slot] * Math.abs(x[slot]) <= FAINT * Math.sqrt(cost) + 10 * roundoff;
  return free.includes(slot) && (!isFaint || answersLinearly(terrain, station, slot, roundoff));
}

/** Those of the candidates that the derivatives cannot move, though they are at no minimum; with what the cost does beside each. */
export function inertSlots(
  terrain: Terrain,
  station: Station,
  candidates: readonly number[],
  roundoff: number,
): Map<number, Side[]> {
  const inert = new Map<number, Side[]>();
  for (const slot of candidates) {
    const sides = actsLinearly(terrain, station, slot, roundoff)
      ? []
      : probeSides(terrain, station, slot, 4 * costNoise(station.cost, roundoff));
    if (!isHemmedIn(sides)) inert.set(slot, sides);
  }
  return inert;
}

/** Why inert parameters are so: most have no effect, but one may be up against the edge of the model's domain. */
export function inertEnding({ x }: Station, inert: ReadonlyMap<number, readonly Side[]>): Ending | undefined {
  for (const [slot, sides] of inert) {
    const wall = sides.find(({ kind }) => kind === "undefined")?.x;
    if (
      wall &&
      sides.some(({ kind }) => kind === "up") &&
      Math.abs(wall[slot] - x[slot]) <= 1e4 * Math.abs(x[slot])
    )
      return { kind: "stalled", gain: 0, wall };
  }
  return inert.size > 0 ? { kind: "no-effect", slots: [...inert.keys()] } : undefined;
}
