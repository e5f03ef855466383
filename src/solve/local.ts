// `lm` as a run uses it: with a head start on large tables, and able to finish on a corner of the model.
import type { Iterates } from "../methods/ending";
import { type LmIterate, levenbergMarquardt } from "../methods/lm";
import type { Station } from "../methods/trust-region/station";
import { PlainSurface } from "../methods/trust-region/surface";
import { projectedSurface } from "./projection";
import { type Terrain, descend } from "./terrain";
import { cornersOf, isHemmedIn, probeSides } from "./verdict/probe";

/** From `rows` on, the early steps are taken on a sample of one row in `thinning`. */
const HEAD_START = { rows: 50_000, thinning: 32, mostRows: 16_384, effort: { iterations: 200, gain: 1e-7 } };
/** After so many steps, a run is crawling along a curved valley, which eliminating the linear parameters straightens. */
const CRAWL = 15;
const DEAR_PASS = 1e7;
const CORNER_ROUNDS = 8;

function headStart({ objective, box }: Terrain, start: Float64Array): Float64Array {
  const sample = objective
    .unmetered()
    .sample(Math.min(HEAD_START.mostRows, objective.count / HEAD_START.thinning));
  const { x, settled } = descend(new PlainSurface(sample), box, start, HEAD_START.effort);
  return settled ? x : start;
}

/** The parameters caught in a corner: the slope promises a gain, and yet the cost rises on both sides. */
function corneredSlots(terrain: Terrain, station: Station, among = station.free): number[] {
  const corners = cornersOf(terrain);
  const noise = 4 * terrain.noiseAt(station);
  const cornered = among.filter(
    (slot) =>
      corners.some((slots) => slots.includes(slot)) && isHemmedIn(probeSides(terrain, station, slot, noise)),
  );
  // Along a crease that runs between two parameters' axes, the cost may still fall.
  return corners.some((slots) => slots.filter((slot) => cornered.includes(slot)).length > 1) ? [] : cornered;
}

/** Passes on the iterates of one stage of `lm`, whose first repeats the last of the stage before. */
function* stage(
  iterates: Iterates<LmIterate>,
  trail: { last?: LmIterate },
  isFinal: boolean,
  limit = Infinity,
): Generator<LmIterate, LmIterate["ending"], void> {
  for (let step = 0; step <= limit; step++) {
    const next = iterates.next();
    if (next.done) return next.value;
    const isNew = next.value.x !== trail.last?.x;
    trail.last = next.value;
    if (isNew) yield isFinal ? next.value : { ...next.value, ending: undefined };
    if (next.value.ending) return next.value.ending;
  }
  return undefined;
}

export function* localRun(terrain: Terrain, start: Float64Array, testsStep: boolean): Iterates<LmIterate> {
  const { objective, box } = terrain;
  const trail: { last?: LmIterate } = {};
  const here = (): LmIterate => trail.last as LmIterate;
  const shortcut =
    objective.count >= HEAD_START.rows ? (): Float64Array => headStart(terrain, start) : undefined;
  const plain = (from: Float64Array, within = box): Iterates<LmIterate> =>
    levenbergMarquardt(new PlainSurface(objective), within, from, { testsStep });

  let ending = yield* stage(
    levenbergMarquardt(new PlainSurface(objective), box, start, {
      testsStep,
      shortcut,
      trustsLastStep: objective.work("jacobian") >= DEAR_PASS,
    }),
    trail,
    true,
    CRAWL,
  );
  if (!ending && terrain.linear.length > 0) {
    const { x } = here();
    const surface = projectedSurface(objective, box, terrain.linear);
    // The projection's cost is the less exact, so the last digits are left to plain steps.
    for (const iterate of stage(
      levenbergMarquardt(surface, box, x, { testsStep: false, shortcut: () => surface.visit(x).x }),
      trail,
      false,
    )) {
      yield iterate;
      if (iterate.gainLeft <= 1e-8 * iterate.cost) break;
    }
  }
  ending ??= yield* stage(plain(here().x), trail, true);

  for (let round = 0; ending?.kind === "stalled" && round < CORNER_ROUNDS; round++) {
    const slots = corneredSlots(terrain, here().station);
    if (slots.length === 0) break;
    const rest = yield* stage(plain(here().x, box.holding(slots, here().x)), trail, false);
    const isCaught =
      rest?.kind === "converged" && corneredSlots(terrain, here().station, slots).length === slots.length;
    ending = isCaught
      ? { kind: "converged", test: "corner", slots }
      : yield* stage(plain(here().x), trail, true);
  }
  return ending ?? { kind: "stalled", gain: here().gainLeft };
}
