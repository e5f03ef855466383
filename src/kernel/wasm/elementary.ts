// exp, log, pow, sin and cos on two doubles at once, good to about one unit in the last place.
// Each reduces its argument as Cody and Waite 1980 do, and sums a Taylor series. Where an argument is too unusual
// for that, the lane is declined: it becomes NaN, and the caller asks JavaScript's own function instead.
import type { Local, Routine } from "../../numerics/wasm/assembler";
import { type Code, f64x2, i64x2, v128 } from "../../numerics/wasm/instructions";

const { add, sub, mul, div, abs, less, atMost, equal, constant } = f64x2;

/** Sums of parts, of which all but the last end in so many zero bits that their multiples are exact. */
const LN2 = [0.6931471803691238, 1.9082149292705877e-10];
const HALF_PI = [1.5707963267341256, 6.077100506303966e-11, 2.0222662487959506e-21];
/** Adding it rounds to a whole number, which then stands in the lowest bits. */
const ROUNDER = 1.5 * 2 ** 52;
const EXPONENT = { shift: 52, bias: 1023 };
const LEAST_NORMAL = 2 ** -1022;
/** exp is zero or infinite well before this, and half of the power of two is still a double. */
const EXP_REACH = 1400;
const ANGLE_REACH = 2 ** 20;

const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));

/** Σ coefficient(k)·xᵏ, by Estrin's scheme, whose products do not wait for one another as Horner's do. */
function series(routine: Routine, x: Local, count: number, coefficient: (k: number) => number): Code {
  let terms = Array.from({ length: count }, (_, k) => constant(coefficient(k)));
  for (let power = x; ; power = routine.let(mul(power, power))) {
    terms = terms.flatMap((term, k, all) =>
      k % 2 === 1 ? [] : [k + 1 < all.length ? add(term, mul(all[k + 1], power)) : term],
    );
    if (terms.length === 1) return terms[0];
  }
}

function declinedUnless(isOrdinary: Code, value: Code): Code {
  return v128.or(value, v128.not(isOrdinary));
}

function leadingBits(value: Code, count: number): Code {
  return v128.and(value, i64x2.constant(-1n << BigInt(53 - count)));
}

/** The rounded sum and its error, where |a| ≥ |b| (Dekker 1971). */
function exactSum(routine: Routine, a: Local, b: Local): [sum: Local, error: Local] {
  const sum = routine.let(add(a, b));
  return [sum, routine.let(add(sub(a, sum), b))];
}

/** e^(x + rest), for |x| ≤ EXP_REACH and a much smaller rest. */
function exponential(routine: Routine, x: Local, rest?: Local): Code {
  const rounder = constant(ROUNDER + 2 * EXPONENT.bias);
  const rounded = routine.let(add(mul(x, constant(Math.LOG2E)), rounder));
  const k = routine.let(sub(rounded, rounder));
  const small = mul(k, constant(LN2[1]));
  const r = routine.let(sub(sub(x, mul(k, constant(LN2[0]))), rest ? sub(small, rest) : small));
  const higher = series(routine, r, 12, (n) => 1 / factorial(n + 2));
  const mantissa = add(constant(1), add(r, mul(mul(r, r), higher)));
  // 2ᵏ comes in two factors, so that the last product underflows or overflows as it should.
  const half = routine.let(i64x2.shiftRight(rounded, 1));
  const powerOfTwo = (biased: Code): Code => i64x2.shiftLeft(biased, EXPONENT.shift);
  return mul(mul(mantissa, powerOfTwo(half)), powerOfTwo(i64x2.sub(rounded, half)));
}

function exp(routine: Routine, x: Local): Code {
  const clamped = f64x2.quickMax(f64x2.quickMin(x, constant(EXP_REACH)), constant(-EXP_REACH));
  return exponential(routine, routine.let(clamped));
}

function isPositiveNormal(x: Local): Code {
  return v128.and(atMost(constant(LEAST_NORMAL), x), less(x, constant(Infinity)));
}

/** x = 2ᵏ·(1 + f), with 1 + f between √½ and √2. Then log(1 + f) = 2·atanh(s). */
function splitExponent(routine: Routine, x: Local): { k: Local; f: Local; s: Local } {
  const one = constant(1);
  const carried = i64x2.add(x, i64x2.sub(one, constant(Math.SQRT1_2)));
  const biased = routine.let(i64x2.shiftRight(carried, EXPONENT.shift));
  const k = routine.let(sub(v128.or(biased, constant(ROUNDER)), constant(ROUNDER + EXPONENT.bias)));
  const f = routine.let(sub(i64x2.add(i64x2.sub(x, i64x2.shiftLeft(biased, EXPONENT.shift)), one), one));
  return { k, f, s: routine.let(div(f, add(constant(2), f))) };
}

function log(routine: Routine, x: Local): Code {
  const { k, f, s } = splitExponent(routine, x);
  const z = routine.let(mul(s, s));
  const higher = series(routine, z, 10, (n) => 2 / (2 * n + 3));
  // 2s = f − f²/2 + s·f²/2, in which the rounding of s touches only the smallest term.
  const halfSquare = routine.let(mul(constant(0.5), mul(f, f)));
  const small = add(mul(s, add(halfSquare, mul(z, higher))), mul(k, constant(LN2[1])));
  return declinedUnless(isPositiveNormal(x), add(mul(k, constant(LN2[0])), sub(f, sub(halfSquare, small))));
}

/** log x as a sum of two doubles, to about 64 bits, since a power magnifies its error up to 700 times. */
function longLog(routine: Routine, x: Local): [high: Local, low: Local] {
  const { k, f, s } = splitExponent(routine, x);
  // atanh(s) = atanh(t) + atanh(d), where t has so few bits that its cube is exact.
  const t = routine.let(leadingBits(s, 17));
  const [twice, fHigh] = [routine.let(add(t, t)), routine.let(leadingBits(f, 26))];
  const excess = sub(sub(sub(f, twice), mul(t, fHigh)), mul(t, sub(f, fHigh)));
  const d = routine.let(div(excess, sub(add(constant(2), f), mul(f, t))));
  const z = routine.let(mul(t, t));
  const cubes = routine.let(mul(twice, z));
  const third = routine.let(leadingBits(mul(cubes, constant(1 / 3)), 26));
  const [partial, firstError] = exactSum(routine, routine.let(mul(k, constant(LN2[0]))), twice);
  const [high, secondError] = exactSum(routine, partial, third);
  const higher = series(routine, z, 11, (n) => 1 / (2 * n + 5));
  const low = [
    add(firstError, secondError),
    mul(k, constant(LN2[1])),
    mul(sub(cubes, mul(third, constant(3))), constant(1 / 3)),
    mul(d, add(constant(2), mul(mul(d, d), constant(2 / 3)))),
    mul(mul(cubes, z), higher),
  ].reduce((sum, term) => add(sum, term));
  return [high, routine.let(low)];
}

function pow(routine: Routine, x: Local, y: Local): Code {
  const [high, low] = longLog(routine, x);
  const [logHigh, yHigh] = [routine.let(leadingBits(add(high, low), 26)), routine.let(leadingBits(y, 26))];
  const product = routine.let(mul(yHigh, logHigh));
  const rest = routine.let(add(mul(sub(y, yHigh), logHigh), mul(y, add(sub(high, logHigh), low))));
  // A whole power of a whole number may be an index, or be compared, so it must not be off by a last digit.
  const areWhole = v128.and(equal(x, f64x2.floor(x)), equal(y, f64x2.floor(y)));
  const isInRange = v128.and(isPositiveNormal(x), less(abs(product), constant(EXP_REACH)));
  return declinedUnless(v128.andNot(isInRange, areWhole), exponential(routine, product, rest));
}

/** sin(x + quarters·π/2) */
function sine(routine: Routine, x: Local, quarters: number): Code {
  const rounder = constant(ROUNDER + quarters);
  const rounded = routine.let(add(mul(x, constant(2 / Math.PI)), rounder));
  const k = routine.let(sub(rounded, rounder));
  const [first, second, third] = HALF_PI.map((part) => routine.let(mul(k, constant(-part))));
  const [coarse, error] = exactSum(routine, routine.let(add(x, first)), second);
  const [r, rest] = exactSum(routine, coarse, routine.let(add(error, third)));

  const z = routine.let(mul(r, r));
  const half = routine.let(mul(z, constant(-0.5)));
  const [parabola, lost] = exactSum(routine, routine.let(constant(1)), half);
  const odd = series(routine, z, 8, (n) => (-1) ** (n + 1) / factorial(2 * n + 3));
  const even = series(routine, z, 7, (n) => (-1) ** n / factorial(2 * n + 4));
  const sin = add(r, add(mul(mul(r, z), odd), mul(rest, parabola)));
  const cos = add(parabola, add(lost, sub(mul(mul(z, z), even), mul(r, rest))));

  const isOddQuarter = i64x2.sub(constant(0), v128.and(rounded, i64x2.constant(1n)));
  const sign = i64x2.shiftLeft(i64x2.shiftRight(rounded, 1), 63);
  // Very near a multiple of π/2, three parts of π are too few.
  const isOrdinary = v128.and(
    less(abs(x), constant(ANGLE_REACH)),
    less(mul(abs(k), constant(2 ** -55)), abs(r)),
  );
  return declinedUnless(isOrdinary, v128.xor(v128.choose(isOddQuarter, cos, sin), sign));
}

export const ELEMENTARY = {
  exp,
  log,
  pow,
  sin: (routine: Routine, x: Local): Code => sine(routine, x, 0),
  cos: (routine: Routine, x: Local): Code => sine(routine, x, 1),
} satisfies Record<string, (routine: Routine, x: Local, y: Local) => Code>;
