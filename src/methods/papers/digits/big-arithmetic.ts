// The graph's operations in BigNumbers.
import { OPERATIONS, type Operation } from "../../../graph/operations";
import type { Arithmetic } from "../../../graph/point-evaluator";
import { HELPER_FUNCTIONS, SPECIAL_FUNCTIONS } from "../../../language/catalog/special-functions";
import type { Big, MakeBig } from "./big-numbers.late";
import { expm1, sqrt } from "./fixed-point";

/** BigNumbers have no version of these. */
export const UNAVAILABLE: ReadonlySet<string> = new Set([
  ...Object.keys({ ...SPECIAL_FUNCTIONS, ...HELPER_FUNCTIONS }),
  "erf",
  "erfc",
  "erfcx",
  "gamma",
  "lgamma",
]);

/** These need π or ln 10, which the library holds to about a thousand digits. */
export const NEED_CONSTANTS = {
  digits: 480,
  operations: new Set<string>(
    "log log1p log2 log10 sin cos tan asin acos atan atan2 asinh acosh atanh".split(" "),
  ),
};

/** Past this, a function's argument would take minutes to reduce, and doubles have long overflowed. */
const HUGE = 1e15;

export function bigArithmetic(big: MakeBig, precision: number): Arithmetic<Big> {
  const compare = (op: Operation) => (a: Big, b: Big) => big(OPERATIONS[op](a.cmp(b), 0, 0));
  const bounded = (op: Operation, f: (a: Big) => Big) => (a: Big) =>
    a.abs().lt(op === "sin" || op === "cos" || op === "tan" ? HUGE : 1e4)
      ? f(a)
      : big(OPERATIONS[op](a.toNumber(), 0, 0));
  const atan2 = (y: Big, x: Big): Big =>
    (y.constructor as unknown as { atan2(y: Big, x: Big): Big }).atan2(y, x);
  const table: Partial<Record<Operation, (a: Big, b: Big, c: Big) => Big>> = {
    neg: (a) => a.neg(),
    add: (a, b) => a.plus(b),
    sub: (a, b) => a.minus(b),
    mul: (a, b) => a.times(b),
    div: (a, b) => a.div(b),
    pow: (a, b) => a.pow(b),
    scale: (a, b) => (a.isZero() || b.isZero() ? big(0) : a.times(b)),
    less: compare("less"),
    atMost: compare("atMost"),
    equal: compare("equal"),
    unequal: compare("unequal"),
    select: (condition, a, b) => (condition.isNaN() ? condition : condition.isZero() ? b : a),
    offset: (a, b, c) => big(OPERATIONS.offset(a.toNumber(), b.toNumber(), c.toNumber())),
    exp: bounded("exp", (a) =>
      a.isNeg() ? big(1).div(expm1(big, a.neg(), precision).plus(1)) : expm1(big, a, precision).plus(1),
    ),
    expm1: bounded("expm1", (a) => expm1(big, a, precision)),
    log: (a) => a.ln(),
    log1p: (a) => a.plus(1).ln(),
    log2: (a) => a.log(2),
    log10: (a) => a.log(10),
    sqrt: (a) => sqrt(big, a, precision),
    cbrt: (a) => a.cbrt(),
    abs: (a) => a.abs(),
    sign: (a) => big(a.cmp(0)),
    min: (a, b) => (a.isNaN() || a.lte(b) ? a : b),
    max: (a, b) => (a.isNaN() || a.gte(b) ? a : b),
    hypot: (a, b) => a.times(a).plus(b.times(b)).sqrt(),
    floor: (a) => a.floor(),
    ceil: (a) => a.ceil(),
    mod: (a, b) => (b.isZero() ? a : a.minus(b.times(a.div(b).floor()))),
    sin: bounded("sin", (a) => a.sin()),
    cos: bounded("cos", (a) => a.cos()),
    tan: bounded("tan", (a) => a.tan()),
    asin: (a) => a.asin(),
    acos: (a) => a.acos(),
    atan: (a) => a.atan(),
    atan2,
    sinh: bounded("sinh", (a) => a.sinh()),
    cosh: bounded("cosh", (a) => a.cosh()),
    tanh: bounded("tanh", (a) => a.tanh()),
    asinh: (a) => a.asinh(),
    acosh: (a) => a.acosh(),
    atanh: (a) => a.atanh(),
  };
  let pi: Big | undefined;
  return {
    // A double is read as the shortest decimal that gives it, which is the one in the user's table.
    from: (value, literal) =>
      literal === "pi"
        ? (pi ??= big(-1).acos())
        : literal === "e"
          ? big(1).exp()
          : big(literal ?? String(value)),
    toNumber: (value) => value.toNumber(),
    apply: (op, a, b = a, c = a) => table[op]?.(a, b, c) ?? big(NaN),
  };
}

/** log₁₀|value|, to the accuracy of a double, however far the value lies beyond their range. */
export function log10Of(value: Big): number {
  if (value.isZero() || !value.isFinite()) return Math.log10(Math.abs(value.toNumber()));
  const [mantissa, exponent] = value.abs().toExponential(17).split("e");
  return Math.log10(Number(mantissa)) + Number(exponent);
}
