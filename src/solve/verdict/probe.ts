// Asks the cost itself, not its derivatives, what a parameter does.
import { addScaled, withEntry } from "../../linalg/vector";
import type { Ending } from "../../methods/ending";
import type { Station } from "../../methods/trust-region/station";
import type { Visit } from "../../methods/trust-region/surface";
import { breakingNodes } from "../../model/structure";
import type { Terrain } from "../terrain";

/** What the cost first does beside a point, and where. */
export interface Side {
  readonly kind: "up" | "down" | "flat" | "undefined";
  readonly x: Float64Array;
}

const RUNG = 4;
/** The ladder runs from the last digits of a value to far beyond it. Zero has no size, so its ladder is longer. */
const REACH = { least: 1e-14, most: 1e12, ofZero: 1e30 };
const MOST_AT_CORNERS = 40;
const NULL_PROBE = { directions: 8, rungs: 40 };

/** Far enough away, round-off alone changes the cost, as in a + b − b. */
function isReal(terrain: Terrain, x: Float64Array, cost: number, change: number, noise: number): boolean {
  return Math.abs(change) > noise && !(Math.abs(change) <= 4 * terrain.noiseAt({ x, cost }));
}

/** Moves one parameter ever further in one direction, until the cost changes by more than `noise`. */
function sideOf(terrain: Terrain, { x, cost }: Visit, slot: number, sign: number, noise: number): Side {
  const { objective, box } = terrain;
  const size = Math.abs(x[slot]);
  const most = Math.min(Number.MAX_VALUE, size > 1e-8 ? REACH.most * Math.max(size, 1) : REACH.ofZero);
  for (
    let move = Math.max(REACH.least * size, REACH.ofZero ** -2);
    move < most;
    move *= move < 1 / REACH.ofZero ? 1e3 : RUNG
  ) {
    const point = withEntry(x, slot, box.clampValue(slot, x[slot] + sign * move));
    const change = objective.cost(point) - cost;
    if (Number.isNaN(change)) return { kind: "undefined", x: point };
    if (isReal(terrain, point, cost, change, noise)) return { kind: change > 0 ? "up" : "down", x: point };
    if (point[slot] !== x[slot] + sign * move) break;
  }
  return { kind: "flat", x };
}

export function probeSides(terrain: Terrain, point: Visit, slot: number, noise: number): Side[] {
  return [1, -1].map((sign) => sideOf(terrain, point, slot, sign, noise));
}

export function isHemmedIn(sides: readonly Side[]): boolean {
  return sides.every(({ kind }) => kind === "up");
}

/** For each corner or jump of the model, the parameters that move it. */
export function cornersOf({ objective, roots }: Terrain): number[][] {
  const { graph } = objective.compiler;
  return breakingNodes(graph, roots, true).map((id) => graph.slotsOf([id]));
}

/** On a ridge, such as the top of −abs(x), the derivative is taken as zero and no curvature gives it away. */
export function findRidge(terrain: Terrain, point: Visit, noise: number): Ending | undefined {
  // The pieces of a loss join smoothly.
  const corners = cornersOf(terrain.withoutLosses());
  if (corners.length === 0) return undefined;
  for (const slot of [...new Set(corners.flat())].slice(0, MOST_AT_CORNERS)) {
    const lower = probeSides(terrain, point, slot, 100 * noise).find(({ kind }) => kind === "down");
    if (lower) return { kind: "saddle", slots: [slot], lower: lower.x };
  }
  return undefined;
}

/** Where slope and curvature both vanish along a direction, as for a·b·c at the origin, the cost may still fall at third order. */
export function findFlatSaddle(
  terrain: Terrain,
  { x, cost, qr }: Station,
  noise: number,
): Ending | undefined {
  for (const direction of qr.nullDirections().slice(0, NULL_PROBE.directions)) {
    for (const sign of [1, -1]) {
      for (let rung = 0, t = sign * Math.sqrt(noise); rung < NULL_PROBE.rungs; rung++, t *= RUNG) {
        const lower = terrain.box.clamp(addScaled(x, t, direction));
        const change = terrain.objective.cost(lower) - cost;
        if (!isReal(terrain, lower, cost, change, 100 * noise) && !Number.isNaN(change)) continue;
        if (change < 0)
          return {
            kind: "saddle",
            slots: qr.order.filter((slot) => direction[slot] !== 0).sort((a, b) => a - b),
            lower,
          };
        break;
      }
    }
  }
  return undefined;
}
