// The principal branch of Lambert's W function (Corless, Gonnet, Hare, Jeffrey and Knuth 1996).

/** 1/e in two parts, so that the distance from the branch point keeps its digits. */
const INVERSE_E = { high: 0.36787944117144233, low: -1.2428753672788363e-17 };
/** The series about the branch point, in p = √(2(ex + 1)), and the p up to which it is exact to round-off. */
const BRANCH_SERIES = [
  -1,
  1,
  -1 / 3,
  11 / 72,
  -43 / 540,
  769 / 17280,
  -221 / 8505,
  680863 / 43545600,
  -1963 / 204120,
];
const NEAR_BRANCH = 0.03;
const HALLEY_STEPS = 5;

/** W(exp(u)) for u > 1, where exp(u) may overflow: Wright's ω function. */
export function wrightOmega(u: number): number {
  if (u === Infinity) return u;
  let w = u - Math.log(u);
  for (let step = 0; step < HALLEY_STEPS; step++) {
    const excess = w + Math.log(w) - u;
    w -= (excess * w) / (1 + w + excess / (2 * (1 + w)));
  }
  return w;
}

export function lambertW(x: number): number {
  if (x > Math.E) return wrightOmega(Math.log(x));
  if (x === -INVERSE_E.high) return -1;
  const p = Math.sqrt(2 * Math.E * (x + INVERSE_E.high + INVERSE_E.low));
  let w = p < 1 ? BRANCH_SERIES.reduceRight((sum, term) => term + p * sum) : Math.log1p(x);
  for (let step = 0; step < HALLEY_STEPS && p > NEAR_BRANCH; step++) {
    const excess = w - x * Math.exp(-w);
    w -= excess / (w + 1 - ((w + 2) * excess) / (2 * w + 2));
  }
  return p >= 0 ? w : NaN;
}
