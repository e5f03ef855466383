// A best fit at infinity: holding a parameter ever larger, and refitting the rest, never makes the fit worse,
// while holding it smaller does. Parameters that are merely redundant leave the fit alone both ways.
import { indices, withEntry } from "../../linalg/vector";
import type { Runaway } from "../../methods/ending";
import type { Station } from "../../methods/trust-region/station";
import type { Visit } from "../../methods/trust-region/surface";
import type { Terrain } from "../terrain";

const EFFORT = { iterations: 40, gain: 1e-13 };
const OUTWARD = { factor: 3, steps: 14, leastSteps: 2 };
const INWARD = { factor: 1 / 4, steps: 40 };
/** A rise of this fraction of the cost cannot come from a refit that stopped a little early. */
const CLEAR_RISE = 1e-7;
const MOST_SUSPECTS = 4;
/** A parameter takes part if it changes at least as this power of the leading one. */
const LEAST_POWER = 0.15;

/** The valley's floor where one parameter is `factor` times what it is at the last point of `path`. */
function nextInValley(terrain: Terrain, path: readonly Visit[], slot: number, factor: number): Visit {
  const [{ x }, before] = [path[path.length - 1], path[path.length - 2]];
  const value = terrain.box.clampValue(slot, factor * x[slot]);
  const guesses = [x, x.map((own) => factor * own)];
  if (before) guesses[1] = x.map((own, j) => (own * before.x[j] > 0 ? (own * own) / before.x[j] : own));
  const ends = guesses.map((guess) =>
    terrain.minimumHolding([slot], withEntry(terrain.box.clamp(guess), slot, value), EFFORT),
  );
  return ends[1].cost < ends[0].cost ? ends[1] : ends[0];
}

function neverRisesOutward(terrain: Terrain, start: Visit, slot: number): boolean {
  const path = [start];
  for (let step = 1; step <= OUTWARD.steps; step++) {
    const last = path[step - 1];
    if (!terrain.box.admits(slot, OUTWARD.factor * last.x[slot])) return false;
    const next = nextInValley(terrain, path, slot, OUTWARD.factor);
    // Far enough out, a formula overflows or loses all its digits; what was seen before that stands.
    if (next.cost === Infinity) return step > 1;
    const noise = 4 * terrain.noiseAt(next) + 1e-11 * last.cost;
    if (next.cost > last.cost + noise) return false;
    if (step >= OUTWARD.leastSteps && last.cost - next.cost <= noise + 1e-7 * last.cost) return true;
    path.push(next);
  }
  return true;
}

/** The valley from `start` inward to where the fit is clearly worse, if it ever is before it gets better. */
function pathToRise(terrain: Terrain, start: Visit, slot: number): Visit[] | undefined {
  const margin = CLEAR_RISE * start.cost + 10 * terrain.noiseAt(start);
  const path = [start];
  for (let step = 1; step <= INWARD.steps; step++) {
    const next = nextInValley(terrain, path, slot, INWARD.factor);
    if (next.x[slot] === path[step - 1].x[slot] || next.cost === Infinity || next.cost < start.cost - margin)
      return undefined;
    path.push(next);
    if (next.cost > start.cost + margin) return path;
  }
  return undefined;
}

function moversOf(outer: Float64Array, inner: Float64Array, lead: number): Runaway["movers"] {
  const growth = (slot: number): number => Math.log(outer[slot] / inner[slot]);
  const others = indices(outer.length).filter((slot) => slot !== lead);
  const movers = [lead, ...others].map((slot) => ({ slot, power: growth(slot) / growth(lead) }));
  return movers.filter(({ power }) => Number.isFinite(power) && Math.abs(power) >= LEAST_POWER);
}

/** `isStationary` tells that the run had nothing left to gain, as is the case with redundant parameters too. */
export function findRunaway(
  terrain: Terrain,
  station: Station,
  suspects: readonly number[],
  isStationary: boolean,
): Runaway | undefined {
  const { x, qr } = station;
  const isLinear = (slot: number): number => Number(terrain.linear.includes(slot));
  const ranked = suspects.filter((slot) => x[slot] !== 0).sort((a, b) => isLinear(a) - isLinear(b));
  const tried = [
    ...ranked.slice(0, MOST_SUSPECTS),
    ...ranked.slice(MOST_SUSPECTS).filter(isLinear).slice(0, MOST_SUSPECTS),
  ];
  for (const slot of tried) {
    const start = terrain.minimumHolding([slot], x, EFFORT);
    const path =
      start.cost < Infinity && neverRisesOutward(terrain, start, slot)
        ? pathToRise(terrain, start, slot)
        : undefined;
    if (!path) continue;
    const inner = path[path.length - 1];
    // Redundant parameters can have a valley that ends, as a + exp(b) does. It lacks rank all the way.
    const innerQr = terrain.stationAt(inner.x)?.qr;
    if (isStationary && qr.rank < qr.order.length && innerQr && innerQr.rank <= qr.rank) continue;
    return { kind: "runaway", movers: moversOf(path[path.length - 2].x, inner.x, slot) };
  }
  return undefined;
}
