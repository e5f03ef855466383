import { withEntry } from "../../linalg/vector";
import type { Station } from "../../methods/trust-region/station";
import type { Terrain } from "../terrain";
import { isHemmedIn } from "./probe";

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

/** Those of the candidates on which the residuals do not depend here. */
export function inertSlots(
  terrain: Terrain,
  station: Station,
  candidates: readonly number[],
  roundoff: number,
): number[] {
  const { x, cost, columnNorms } = station;
  const faint = FAINT * Math.sqrt(cost) + 10 * roundoff;
  return candidates.filter((slot) => {
    if (columnNorms[slot] * Math.abs(x[slot]) > faint) return false;
    if (columnNorms[slot] > 0 && answersLinearly(terrain, station, slot, roundoff)) return false;
    return !isHemmedIn(terrain, station, slot, 4 * terrain.noiseAt(station));
  });
}
