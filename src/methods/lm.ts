// Levenberg–Marquardt in a scaled trust region (Moré 1978), on the triangular factor alone, with bounds.
//
// Near a minimum the cost is flat: with eight digits right, a better point no longer looks better. From there on a
// step is judged by how much shorter it makes the next one. Where Gauss–Newton's linear rate is slow, or repels, the
// model takes in the exact Hessian, after the manner of Dennis, Gay and Welsch 1981.
import { norm } from "../linalg/vector";
import type { Box } from "./box";
import { VanishingWatch, stepTest } from "./convergence";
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
    if (vanishes && region.jump(limit)) continue;
    if (shortcut && region.jump(shortcut())) continue;
    const stuck = region.advance();
    if (stuck) return stuck;
  }
}
