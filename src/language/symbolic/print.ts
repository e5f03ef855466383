// Writes a mathjs node in our language, tidied as one would by hand. The `simplify` of mathjs can take seconds
// and still leave `x^(2 - 1)`; gathering each product's factors is enough, and takes one pass.
import type { MathNode } from "mathjs";
import { writeNumber } from "../edits";
import { math } from "./nodes";

/** A number times powers of factors. Each factor's text can stand as the base of a power. */
interface Term {
  readonly numerator: number;
  readonly denominator: number;
  readonly powers: ReadonlyMap<string, number>;
  /** The factors, such as `x^p`, that need brackets before they are raised again. */
  readonly raised?: readonly string[];
}

/** No terms is zero. */
type Sum = readonly Term[];

const number = (numerator: number): Sum =>
  numerator === 0 ? [] : [{ numerator, denominator: 1, powers: new Map() }];
const factor = (text: string): Term => ({ numerator: 1, denominator: 1, powers: new Map([[text, 1]]) });
const negated = (sum: Sum): Sum => sum.map((term) => ({ ...term, numerator: -term.numerator }));

function valueOf(sum: Sum): number | undefined {
  if (sum.length === 0) return 0;
  return sum.length === 1 && sum[0].powers.size === 0 ? sum[0].numerator / sum[0].denominator : undefined;
}

/** A leading minus moves outside, so that `(-x + p)` and `(x - p)` are seen to be one factor. */
function asTerm(sum: Sum): Term {
  if (sum.length === 1) return sum[0];
  const sign = sum[0]?.numerator < 0 ? -1 : 1;
  return { ...factor(`(${writeSum(sign < 0 ? negated(sum) : sum)})`), numerator: sign };
}

function times(a: Term, b: Term): Term {
  const powers = new Map(a.powers);
  for (const [base, power] of b.powers) {
    const total = (powers.get(base) ?? 0) + power;
    if (total === 0) powers.delete(base);
    else powers.set(base, total);
  }
  const [numerator, denominator] = [a.numerator * b.numerator, a.denominator * b.denominator];
  const raised = [...(a.raised ?? []), ...(b.raised ?? [])];
  return Number.isInteger(numerator / denominator)
    ? { numerator: numerator / denominator, denominator: 1, powers, raised }
    : { numerator, denominator, powers, raised };
}

function wholePower({ numerator, denominator, powers, raised }: Term, exponent: number): Term {
  const [above, below] = (exponent < 0 ? [denominator, numerator] : [numerator, denominator]).map(
    (part) => part ** Math.abs(exponent),
  );
  const scaled = new Map([...powers].map(([base, power]) => [base, power * exponent]));
  return { numerator: above * Math.sign(below), denominator: Math.abs(below), powers: scaled, raised };
}

function product(a: Sum, b: Sum): Sum {
  if (a.length === 0 || b.length === 0) return [];
  return valueOf(a) === 1 ? b : valueOf(b) === 1 ? a : [times(asTerm(a), asTerm(b))];
}

function added(a: Sum, b: Sum): Sum {
  const [x, y] = [valueOf(a), valueOf(b)];
  return x !== undefined && y !== undefined ? number(x + y) : [...a, ...b];
}

/** Text that can stand on either side of `^`. */
function atom(sum: Sum): string {
  const text = writeSum(sum);
  const [only] = sum;
  const bare = sum.length === 1 && only.powers.get(text) === 1 && !only.raised?.includes(text);
  return bare || /^[\d.]+$/.test(text) ? text : `(${text})`;
}

const LARGEST_SPREAD_POWER = 12;

function power(base: Sum, exponent: Sum): Sum {
  const value = valueOf(exponent) ?? NaN;
  if (value === 0) return number(1);
  if (value === 1) return base;
  const spreads =
    Number.isInteger(value) && Math.abs(value) <= LARGEST_SPREAD_POWER && valueOf(base) === undefined;
  if (spreads) return [wholePower(asTerm(base), value)];
  const text = `${atom(base)}^${atom(exponent)}`;
  return [{ ...factor(text), raised: [text] }];
}

function operation(fn: string, args: readonly MathNode[]): Sum {
  const sums = args.map(sumOf);
  const [a, b] = sums;
  switch (fn) {
    case "add":
      return sums.reduce(added);
    case "subtract":
      return added(a, negated(b));
    case "unaryMinus":
      return negated(a);
    case "multiply":
      return sums.reduce(product);
    case "divide":
      return product(a, [wholePower(asTerm(b), -1)]);
    case "pow":
      return power(a, b);
    default:
      return a;
  }
}

function sumOf(node: MathNode): Sum {
  if (math.isConstantNode(node)) return number(Number(node.value));
  if (math.isOperatorNode(node)) return operation(node.fn, node.args);
  if (math.isFunctionNode(node)) return [factor(`${node.fn.name}(${node.args.map(print).join(", ")})`)];
  return [factor(node.toString())];
}

/** Without its sign. Plain names come first, then brackets, then calls. */
function writeTerm({ numerator, denominator, powers, raised = [] }: Term): string {
  const rank = (base: string): number => (base.startsWith("(") ? 1 : base.includes("(") ? 2 : 0);
  const side = (coefficient: number, sign: number): string[] => [
    ...(coefficient === 1 ? [] : [writeNumber(coefficient, 15)]),
    ...[...powers]
      .filter(([, exponent]) => exponent * sign > 0)
      .sort(([a], [b]) => rank(a) - rank(b))
      .map(([base, exponent]) =>
        exponent === sign ? base : `${raised.includes(base) ? `(${base})` : base}^${exponent * sign}`,
      ),
  ];
  const above = side(Math.abs(numerator), 1).join("*") || "1";
  const below = side(denominator, -1);
  return below.length === 0 ? above : `${above}/${below.length > 1 ? `(${below.join("*")})` : below[0]}`;
}

function writeSum(sum: Sum): string {
  const signs = (index: number): string[] => (index === 0 ? ["", "-"] : [" + ", " - "]);
  return sum.map((term, index) => signs(index)[Number(term.numerator < 0)] + writeTerm(term)).join("") || "0";
}

/** The node may hold arithmetic, calls and symbols whose names can stand as operands. */
export function print(node: MathNode): string {
  return writeSum(sumOf(node));
}
