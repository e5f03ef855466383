// Races solvers on the same cases, and prints what came of it.
import { median } from "../../src/numerics/vector";
import type { Case } from "./cases";
import type { Fit, Solver } from "./solvers";

export interface Entry {
  readonly name: string;
  readonly setting: string;
  readonly repeats: number;
  readonly solver: Solver;
}

export interface Result {
  readonly label: string;
  /** The sum over the cases of the median time. */
  readonly seconds: number;
  readonly fits: readonly Fit[];
  /** The cases in which it ended elsewhere than the first entry. */
  readonly misses: number;
}

/** The sums of squares agree this well, or else, where the fit is all but exact, the parameters do. */
const SAME_MINIMUM = { rss: 1e-4, digits: 5 };

export function middle(values: readonly number[]): number {
  return median(Float64Array.from(values));
}

/** The digits to which the worst parameter agrees. */
export function digitsOf(x: readonly number[], truth: readonly number[]): number {
  const error = truth.reduce((most, value, k) => Math.max(most, Math.abs(x[k] / value - 1)), Number.EPSILON);
  return Math.max(0, -Math.log10(error)) || 0;
}

function isSameMinimum(fit: Fit, ours: Fit): boolean {
  return (
    Math.abs(fit.rss / ours.rss - 1) <= SAME_MINIMUM.rss || digitsOf(fit.x, ours.x) >= SAME_MINIMUM.digits
  );
}

/**
 * The entries take turns for some `rounds`, so that a change in the machine's speed meets them all.
 * Unless `mustAgree` is off, an entry that misses the first one's minimum ends the benchmark.
 */
export function race(
  entries: readonly Entry[],
  cases: readonly Case[],
  { rounds = 1, mustAgree = true } = {},
): Result[] {
  const turns = Array.from({ length: rounds }, () =>
    entries.map(({ solver, setting, repeats }) => solver(setting, repeats, cases)),
  );
  const answers = turns[0].map((fits, k) =>
    fits.map((fit, index) => ({ ...fit, seconds: turns.flatMap((turn) => turn[k][index].seconds) })),
  );
  return answers.map((fits, k) => {
    const label = `${entries[k].name}: ${entries[k].setting}`;
    const misses = fits.filter((fit, index) => !isSameMinimum(fit, answers[0][index])).length;
    if (mustAgree && misses > 0) throw new Error(`${label} reached another minimum on ${cases[0].file}.`);
    return { label, fits, misses, seconds: fits.reduce((sum, { seconds }) => sum + middle(seconds), 0) };
  });
}

/** The least time of any of a solver's settings; infinite if it did not run. */
export function fastest(results: readonly Result[], name: string): number {
  return Math.min(...results.filter(({ label }) => label.startsWith(name)).map(({ seconds }) => seconds));
}

export function milliseconds(seconds: number): string {
  return Number((1000 * seconds).toPrecision(3)).toLocaleString("en-US");
}

export function printTable(head: readonly string[], rows: readonly (readonly string[])[]): void {
  const lines = [head, head.map((_, k) => (k === 0 ? "---" : "---:")), ...rows];
  console.log(`\n${lines.map((cells) => `| ${cells.join(" | ")} |`).join("\n")}`);
}

export function printFigure(what: string, value: number): void {
  console.log(`${what}: ${value > 0 && value < Infinity ? value.toPrecision(3) : "not measured"}`);
}

/** Each entry's time, and the digits to which its worst parameter agrees with the first entry's. */
export function printRace(title: string, results: readonly Result[]): void {
  printTable(
    [title, "Milliseconds", "Digits"],
    results.map(({ label, seconds, fits }, k) => [
      label,
      milliseconds(seconds),
      k === 0 ? "" : digitsOf(fits[0].x, results[0].fits[0].x).toFixed(1),
    ]),
  );
}
