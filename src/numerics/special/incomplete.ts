// Derivatives of the regularised incomplete gamma and beta functions by their shape parameters. Their series and
// continued fractions are evaluated in Taylor arithmetic, as in Moore (1982) and Boik and Robison-Cox (1998).
import digamma from "@stdlib/math-base-special-digamma";
import lgamma from "@stdlib/math-base-special-gammaln";
import trigamma from "@stdlib/math-base-special-trigamma";

/** A value, and its derivatives by a, b, aa, ab and bb. */
export type Jet = readonly [number, number, number, number, number, number];

/** The terms that are needed grow with the square root of a shape parameter. */
const MOST_TERMS = 100_000;
const NEGLIGIBLE = 1e-17;

const linear = (value: number, byA = 0, byB = 0): Jet => [value, byA, byB, 0, 0, 0];
const plus = (u: Jet, v: Jet, factor = 1): Jet => u.map((part, k) => part + factor * v[k]) as unknown as Jet;
const sizeOf = (u: Jet): number => Math.max(...u.map(Math.abs));
const [ZERO, ONE] = [linear(0), linear(1)];

function times(u: Jet, v: Jet): Jet {
  return [
    u[0] * v[0],
    u[1] * v[0] + u[0] * v[1],
    u[2] * v[0] + u[0] * v[2],
    u[3] * v[0] + 2 * u[1] * v[1] + u[0] * v[3],
    u[4] * v[0] + u[1] * v[2] + u[2] * v[1] + u[0] * v[4],
    u[5] * v[0] + 2 * u[2] * v[2] + u[0] * v[5],
  ];
}

/** A function of u, from its value and its first two derivatives there. */
function chain([, a, b, aa, ab, bb]: Jet, value: number, first: number, second: number): Jet {
  return [
    value,
    first * a,
    first * b,
    first * aa + second * a * a,
    first * ab + second * a * b,
    first * bb + second * b * b,
  ];
}

const over = (u: Jet, v: Jet): Jet => times(u, chain(v, 1 / v[0], -1 / v[0] ** 2, 2 / v[0] ** 3));
const exp = (u: Jet): Jet => chain(u, Math.exp(u[0]), Math.exp(u[0]), Math.exp(u[0]));
const logGamma = (u: Jet): Jet => chain(u, lgamma(u[0]), digamma(u[0]), trigamma(u[0]));

/** 1/(first + a₁/(b₁ + a₂/(b₂ + …))), as a sum of the differences of its convergents (Steed's method). */
function continuedFraction(
  first: Jet,
  partsOf: (k: number) => readonly [numerator: Jet, denominator: Jet],
): Jet {
  let ratio = over(ONE, first);
  let [sum, change] = [ratio, ratio];
  for (let k = 1; k < MOST_TERMS; k++) {
    const [numerator, denominator] = partsOf(k);
    const carried = times(numerator, ratio);
    ratio = over(ONE, plus(denominator, carried));
    change = plus(ZERO, times(change, times(carried, ratio)), -1);
    sum = plus(sum, change);
    if (!(sizeOf(change) > NEGLIGIBLE * Math.abs(sum[0]))) return sum;
  }
  return linear(NaN, NaN, NaN);
}

export function incompleteGammaJet(a: number, x: number): Jet {
  if (x === 0 || x === Infinity) return linear(Math.min(x, 1));
  const front = exp(plus(linear(a * Math.log(x) - x, Math.log(x)), logGamma(linear(a, 1)), -1));
  if (x > a + 1) {
    const tail = continuedFraction(linear(x + 1 - a, -1), (k) => [
      linear(k * (a - k), k),
      linear(x + 2 * k + 1 - a, -1),
    ]);
    return plus(ONE, times(front, tail), -1);
  }
  let term = over(ONE, linear(a, 1));
  let sum = term;
  for (let k = 1; k < MOST_TERMS && sizeOf(term) > NEGLIGIBLE * sum[0]; k++) {
    term = times(term, over(linear(x), linear(a + k, 1)));
    sum = plus(sum, term);
  }
  return times(front, sum);
}

/** For an x below the mean, where the fraction converges; `logs` are those of x and 1 − x. */
function lowerBetaTail(a: Jet, b: Jet, x: number, logs: readonly number[]): Jet {
  const both = plus(a, b);
  const logBeta = plus(plus(logGamma(a), logGamma(b)), logGamma(both), -1);
  const front = over(exp(plus(plus(plus(ZERO, a, logs[0]), b, logs[1]), logBeta, -1)), a);
  const shifted = (u: Jet, by: number): Jet => plus(u, ONE, by);
  const fraction = continuedFraction(ONE, (k) => {
    const m = Math.floor(k / 2);
    const above =
      k % 2 === 0
        ? times(linear(m * x), shifted(b, -m))
        : times(linear(-x), times(shifted(a, m), shifted(both, m)));
    return [over(above, times(shifted(a, k - 1), shifted(a, k))), ONE];
  });
  return times(front, fraction);
}

export function incompleteBetaJet(a: number, b: number, x: number): Jet {
  if (x === 0 || x === 1) return linear(x);
  const [first, second] = [linear(a, 1), linear(b, 0, 1)];
  const logs = [Math.log(x), Math.log1p(-x)];
  if (x < (a + 1) / (a + b + 2)) return lowerBetaTail(first, second, x, logs);
  return plus(ONE, lowerBetaTail(second, first, 1 - x, logs.reverse()), -1);
}
