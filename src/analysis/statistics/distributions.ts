import gammainc from "@stdlib/math-base-special-gammainc";
import tCdf from "@stdlib/stats-base-dists-t-cdf";
import { OPERATIONS } from "../../model/graph/operations";

export { default as normalQuantile } from "@stdlib/stats-base-dists-normal-quantile";

/** Half the width of a 95% interval for a normal estimate, in standard errors. */
export const NORMAL_REACH = 1.959963984540054;

export function normalTail(z: number): number {
  return OPERATIONS.erfc(z / Math.SQRT2, 0, 0) / 2;
}

/** P(T > t) for Student's distribution. */
export function studentTail(t: number, freedom: number): number {
  return t === Infinity ? 0 : tCdf(-t, freedom);
}

/** Half the width of a 95% interval, in standard errors, where the scatter is estimated. The library's quantile is slow to load. */
export function studentReach(freedom: number): number {
  const excessAt = (logT: number): number => Math.log(studentTail(Math.exp(logT), freedom) / 0.025);
  // The tail is nearly a straight line on logarithmic scales, so secants converge in a few steps.
  let [a, b] = [Math.log(NORMAL_REACH), Math.log(NORMAL_REACH + 3 / freedom + 1e-3)];
  let [atA, atB] = [excessAt(a), excessAt(b)];
  for (let step = 0; step < 30 && Math.abs(atB) > 1e-13 && atA !== atB; step++) {
    [a, atA, b] = [b, atB, b - (atB * (b - a)) / (atB - atA)];
    atB = excessAt(b);
  }
  return Math.exp(b);
}

/** P(χ² > value) */
export function chiSquareTail(value: number, freedom: number): number {
  return gammainc(value / 2, freedom / 2, true, true);
}
