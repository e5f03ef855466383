// Levenberg–Marquardt in a scaled trust region (Moré 1978), on the triangular factor alone, with bounds.
//
// Near a minimum the cost is flat: with eight digits right, a better point no longer looks better. From there on a
// step is judged by how much shorter it makes the next one. Where Gauss–Newton's linear rate is slow, or repels, the
// model takes in the exact Hessian, after the manner of Dennis, Gay and Welsch 1981.
import { addScaled, norm } from "../linalg/vector";
import type { Box } from "./box";
import { STEP_THRESHOLD, VanishingWatch, relativeStep, stepTest } from "./convergence";
import type { Ending, Iterate, Iterates } from "./ending";
import { Station } from "./trust-region/station";
import type { Surface } from "./trust-region/surface";
import { TrustRegion } from "./trust-region/trust-region";

export interface LmIterate extends Iterate {
  readonly station: Station;
  /** The fall in cost that the model still promises. */
  readonly gainLeft: number;
}

export interface LmSettings {
  /** Off where the user's own tolerances, or the caller, decide when to stop. */
  readonly testsStep: boolean;
  /** A point to try before the first step, such as the minimum of a sample of the rows. */
  readonly shortcut?: () => Float64Array;
  /** Where a pass is dear, the last step may be taken on the word of the linear model. */
  readonly trustsLastStep?: boolean;
}

/** A step this small changes the Jacobian, and so the error bars, by no more than that. */
const NEGLIGIBLE_STEP = 1e-8;

/** The end of a Gauss–Newton step so small, after one so much larger, that the next would pass the test. */
function foreseenEnd(station: Station, before: Station | undefined, box: Box): LmIterate | undefined {
  const { x, cost, qr, triangle } = station;
  if (!before || qr.rank < x.length) return undefined;
  const size = relativeStep(qr, x, cost);
  const value = (size * size) / relativeStep(before.qr, before.x, before.cost);
  const [step, gain] = [qr.step(), qr.explained() ** 2];
  const end = addScaled(x, 1, step);
  if (!(
    size <= NEGLIGIBLE_STEP &&
    value <= STEP_THRESHOLD &&
    gain <= NEGLIGIBLE_STEP * cost &&
    box.contains(end)
  ))
    return undefined;
  const moved = triangle.copy();
  moved.column(x.length).set(addScaled(triangle.column(x.length), 1, triangle.apply(step)));
  const last = new Station(end, { cost: cost - gain, triangle: moved }, box);
  const ending: Ending = { kind: "converged", test: "step", value, threshold: STEP_THRESHOLD };
  return {
    x: end,
    cost: last.cost,
    gradientNorm: norm(station.gradient) * (value / size),
    details: { λ: 0 },
    ending,
    station: last,
    gainLeft: 0,
  };
}

export function* levenbergMarquardt(
  surface: Surface,
  box: Box,
  start: Float64Array,
  settings: LmSettings,
): Iterates<LmIterate> {
  const stationAt = (x: Float64Array | undefined): Station | undefined =>
    x && Station.at(x, surface.linearize(x), box);
  const first = stationAt(start) ?? stationAt(box.offBounds(start, 1e-3));
  if (!first) return { kind: "not-finite", at: start };
  const region = new TrustRegion(surface, box, first);
  const vanishing = new VanishingWatch(start);
  let before: Station | undefined;
  for (let shortcut = settings.shortcut; ; shortcut = undefined) {
    const { station, model } = region.here;
    const { x, cost, qr } = station;
    const converged = settings.testsStep ? stepTest(qr, x, cost, () => region.roundoff()) : undefined;
    const limit = cost < 1e-20 * first.cost ? vanishing.limitOf(x, converged ? 1e-6 : undefined) : undefined;
    const vanishes =
      limit !== undefined && cost > 0 && box.contains(limit) && surface.visit(limit).cost === 0;
    const ending: Ending | undefined =
      cost === 0 ? { kind: "converged", test: "exact" } : vanishes ? undefined : converged;
    yield {
      x,
      cost,
      gradientNorm: norm(station.gradient),
      details: region.details,
      ending,
      station,
      gainLeft: model.fullGain,
    };
    const mayForesee =
      settings.trustsLastStep && settings.testsStep && region.details?.λ === 0 && !model.isExact;
    const foreseen = mayForesee ? foreseenEnd(station, before, box) : undefined;
    if (foreseen) yield foreseen;
    before = station;
    if (vanishes) {
      // The slope may be infinite at the root itself, as that of a cube root is.
      if (!region.jump(limit)) return { kind: "converged", test: "exact" };
      continue;
    }
    if (shortcut && region.jump(shortcut())) continue;
    const stuck = region.advance();
    if (stuck) return stuck;
  }
}
