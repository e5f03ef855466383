import betainc from "@stdlib/math-base-special-betainc";
import erfc from "@stdlib/math-base-special-erfc";
import gammainc from "@stdlib/math-base-special-gammainc";
import tCdf from "@stdlib/stats-base-dists-t-cdf";
import tQuantile from "@stdlib/stats-base-dists-t-quantile";

export { default as normalQuantile } from "@stdlib/stats-base-dists-normal-quantile";

/** Half the width of a 95% interval for a normal estimate, in standard errors. */
export const NORMAL_CRITICAL = 1.959963984540054;

export function normalTail(z: number): number {
  return erfc(z / Math.SQRT2) / 2;
}

/** P(T > t) for Student's distribution. */
export function studentTail(t: number, freedom: number): number {
  return t === Infinity ? 0 : tCdf(-t, freedom);
}

/** Half the width of a 95% interval, in standard errors, where the scatter is estimated. */
export function studentCritical(freedom: number): number {
  return tQuantile(0.975, freedom);
}

/** P(χ² > value) */
export function chiSquareTail(value: number, freedom: number): number {
  return gammainc(value / 2, freedom / 2, true, true);
}

/** P(F > value) for Fisher's distribution. */
export function fisherTail(value: number, numerator: number, denominator: number): number {
  return betainc(
    denominator / (denominator + numerator * value),
    denominator / 2,
    numerator / 2,
    true,
    false,
  );
}

/** The chance of at least `count` events, or with `isLower` of fewer. */
export function poissonTail(count: number, mean: number, isLower: boolean): number {
  return count <= 0 ? Number(!isLower) : gammainc(mean, count, true, isLower);
}

/** The chance of at least `count` successes, or with `isLower` of fewer. */
export function binomialTail(count: number, trials: number, chance: number, isLower: boolean): number {
  if (count <= 0 || count >= trials + 1) return Number(isLower === count > 0);
  return betainc(chance, count, trials - count + 1, true, isLower);
}
