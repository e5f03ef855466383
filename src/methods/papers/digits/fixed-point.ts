// Two functions worked out in whole numbers, because the library's take seconds at thousands of digits.
import type { Big, MakeBig } from "./big-numbers.late";

/** By halving, a short series and doubling. */
export function expm1(big: MakeBig, value: Big, precision: number): Big {
  if (value.isZero() || value.e < -precision) return value;
  const halvings = Math.ceil(Math.sqrt(precision)) + 16;
  const places = precision + halvings - Math.min(0, value.e);
  const one = 10n ** BigInt(places);
  const small = BigInt(value.times(`1e${places}`).toFixed(0)) / 2n ** BigInt(halvings);
  let sum = 0n;
  for (let k = 2n, term = small; term !== 0n; term = (term * small) / (one * k++)) sum += term;
  for (let k = 0; k < halvings; k++) sum = (sum * (sum + 2n * one)) / one;
  return big(`${sum}e-${places}`).plus(0);
}

export function sqrt(big: MakeBig, value: Big, precision: number): Big {
  if (!value.isFinite() || !value.gt(0)) return value.sqrt();
  const places = precision + 2 - Math.floor(value.e / 2);
  const square = BigInt(value.times(`1e${2 * places}`).toFixed(0));
  // Newton's iteration falls steadily from any start above the root.
  let root = 10n ** BigInt(precision + 3);
  for (let next = (root + square / root) / 2n; next < root; next = (root + square / root) / 2n) root = next;
  return big(`${root}e${-places}`).plus(0);
}
