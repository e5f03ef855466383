import erfc from "@stdlib/math-base-special-erfc";
import gammainc from "@stdlib/math-base-special-gammainc";
import tCdf from "@stdlib/stats-base-dists-t-cdf";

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

/** From here on the series below is good to twelve digits. */
const MANY_DEGREES = 300;

/** Fisher's 1925 expansion of the quantile in powers of 1/freedom. */
function roughStudentReach(freedom: number): number {
  const z = NORMAL_CRITICAL * NORMAL_CRITICAL;
  const first = (z + 1) / 4;
  const second = ((5 * z + 16) * z + 3) / 96;
  const third = (((3 * z + 19) * z + 17) * z - 15) / 384;
  const fourth = ((((79 * z + 776) * z + 1482) * z - 1920) * z - 945) / 92160;
  return (
    NORMAL_CRITICAL * (1 + (first + (second + (third + fourth / freedom) / freedom) / freedom) / freedom)
  );
}

/** By whole degrees of freedom, filled on demand. */
const REACHES = new Float64Array(MANY_DEGREES);

/** Half the width of a 95% interval, in standard errors, where the scatter is estimated. */
export function studentCritical(freedom: number): number {
  if (freedom >= MANY_DEGREES) return roughStudentReach(freedom);
  return Number.isInteger(freedom) ? (REACHES[freedom] ||= invertTail(freedom)) : invertTail(freedom);
}

/** The library's quantile is slow to load. */
function invertTail(freedom: number): number {
  const rough = roughStudentReach(freedom);
  const excessAt = (logT: number): number => Math.log(studentTail(Math.exp(logT), freedom) / 0.025);
  // The tail is nearly a straight line on logarithmic scales, so secants converge in a few steps.
  let [a, b] = [Math.log(rough), Math.log(rough) + 1 / (1 + freedom) ** 4];
  let [atA, atB] = [excessAt(a), excessAt(b)];
  for (let step = 0; step < 30 && Math.abs(atB) > 1e-13 && atA !== atB; step++) {
    [a, atA, b] = [b, atB, b - (atB * (b - a)) / (atB - atA)];
    if (Math.abs(b - a) < 1e-8) break;
    atB = excessAt(b);
  }
  return Math.exp(b);
}

/** P(χ² > value) */
export function chiSquareTail(value: number, freedom: number): number {
  return gammainc(value / 2, freedom / 2, true, true);
}
