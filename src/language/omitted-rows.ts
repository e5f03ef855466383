// The rows that an `omit` clause names.
import type { FitStatement, RowRange } from "./syntax";

type Run = Pick<RowRange, "first" | "last">;

/** `row` counts from 1. */
export function isOmitted({ omit }: FitStatement, row: number): boolean {
  return omit?.value.some(({ first, last }) => row >= first && row <= last) ?? false;
}

/** The rows of a clause with one more or one less, in ascending runs, as in "7, 12..15". */
export function writeToggled(fit: FitStatement, row: number): string {
  const runs: readonly Run[] = fit.omit?.value ?? [];
  const changed = isOmitted(fit, row)
    ? runs.flatMap(({ first, last }) => [
        { first, last: Math.min(last, row - 1) },
        { first: Math.max(first, row + 1), last },
      ])
    : [...runs, { first: row, last: row }];
  const merged: Run[] = [];
  for (const run of changed.filter(({ first, last }) => first <= last).sort((a, b) => a.first - b.first)) {
    const before = merged.at(-1);
    if (!before || run.first > before.last + 1) merged.push(run);
    else merged[merged.length - 1] = { first: before.first, last: Math.max(before.last, run.last) };
  }
  return merged.map(({ first, last }) => (first === last ? first : `${first}..${last}`)).join(", ");
}
