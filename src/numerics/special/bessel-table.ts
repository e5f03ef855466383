// J of one low order at many places, as an integrand needs it. A Taylor polynomial about the nearest point of a grid is much
// quicker than `besselJ`. Its coefficients follow from Bessel's equation, when that point is first needed.
import { besselJ } from "./bessel";

const SPACING = 0.25;
/** Half a spacing to this power, over its factorial, is far below round-off. */
const TERMS = 12;
const POINTS = 4096;
const HIGHEST_ORDER = 3;
/** With a fractional order the origin is a branch point, which limits how far the polynomials near it hold. */
const FIRST_POINT_OF_FRACTIONAL = 16;

/** By order. A point that has no polynomial holds NaN, as the last one always does. */
const tables = new Map<number, Float64Array>();

function expand(order: number, point: number, terms: Float64Array): void {
  const x = point * SPACING;
  terms.fill(0);
  if (point === 0) {
    const n = Math.abs(order);
    terms[n] = (order < 0 ? (-1) ** n : 1) / [1, 2, 8, 48][n];
    for (let k = n + 2; k < TERMS; k += 2) terms[k] = -terms[k - 2] / (k * k - n * n);
    return;
  }
  terms[0] = besselJ(order, x);
  terms[1] = (besselJ(order - 1, x) - besselJ(order + 1, x)) / 2;
  for (let k = 0; k + 2 < TERMS; k++) {
    const lower = 2 * x * (terms[k - 1] ?? 0) + (terms[k - 2] ?? 0);
    const own = (k + 1) * (2 * k + 1) * x * terms[k + 1] + (k * k + x * x - order * order) * terms[k];
    terms[k + 2] = -(own + lower) / ((k + 1) * (k + 2) * x * x);
  }
}

function tableOf(order: number): Float64Array | undefined {
  const isTabulated = Math.abs(order) <= HIGHEST_ORDER && Number.isInteger(2 * order);
  if (isTabulated && !tables.has(order)) tables.set(order, new Float64Array(POINTS * TERMS).fill(NaN));
  return tables.get(order);
}

/** NaN where there is no polynomial. It calls nothing, so the engine keeps its numbers unboxed. */
function interpolate(
  table: Float64Array,
  memory: Float64Array,
  from: number,
  to: number,
  count: number,
): void {
  for (let i = 0; i < count; i++) {
    const x = memory[from + i];
    const point = x >= 0 && x < (POINTS - 1) * SPACING ? (x / SPACING + 0.5) | 0 : POINTS - 1;
    const at = point * TERMS;
    const h = x - point * SPACING;
    const square = h * h;
    let even = table[at + TERMS - 2];
    let odd = table[at + TERMS - 1];
    for (let k = TERMS - 4; k >= 0; k -= 2) {
      even = even * square + table[at + k];
      odd = odd * square + table[at + k + 1];
    }
    memory[to + i] = even + h * odd;
  }
}

/** Writes J of the `count` values from `from` on to the places from `to` on. */
export function besselJOnRange(
  order: number,
  memory: Float64Array,
  from: number,
  to: number,
  count: number,
): void {
  const table = tableOf(order);
  const first = Number.isInteger(order) ? 0 : FIRST_POINT_OF_FRACTIONAL;
  if (table) interpolate(table, memory, from, to, count);
  for (let i = 0; i < count; i++) {
    if (table && !Number.isNaN(memory[to + i])) continue;
    const x = memory[from + i];
    const point = Math.floor(x / SPACING + 0.5);
    if (table && x >= 0 && point >= first && point < POINTS - 1) {
      if (Number.isNaN(table[point * TERMS]))
        expand(order, point, table.subarray(point * TERMS, (point + 1) * TERMS));
      interpolate(table, memory, from + i, to + i, 1);
    } else memory[to + i] = besselJ(order, x);
  }
}
