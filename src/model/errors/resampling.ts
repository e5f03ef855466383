import { type Random, normalDeviate } from "../../numerics/random";
import type { Dispersion } from "./error-model";

/** Fewer residuals than this say too little about the distribution of the errors. */
const LEAST_RESAMPLED = 4;

export function normalErrors({ variance }: Dispersion): (random: Random) => number {
  const deviation = Math.sqrt(variance);
  return (random) => deviation * normalDeviate(random);
}

/** The residual bootstrap (Efron 1979), or normal errors where the scatter is known or the rows are too few. */
export function resampledErrors(
  residuals: Float64Array,
  centre: number,
  dispersion: Dispersion,
): (random: Random) => number {
  if (dispersion.isKnown || residuals.length < LEAST_RESAMPLED) return normalErrors(dispersion);
  return (random) => dispersion.inflation * (residuals[Math.floor(random() * residuals.length)] - centre);
}
