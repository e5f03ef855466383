// Three figures of trust: does `auto` find the minimum, do good fits stay quiet, and do intervals cover the truth?
import type { SolveResult } from "../../src/result/result";
import { FAMILIES } from "./families";
import { type Generated, generate, solveFromNothing, solveFromTruth } from "./generator";

const STATISTICAL_WARNINGS = ["outlier", "residual-pattern", "chi-square"] as const;

export interface SearchTrial {
  readonly index: number;
  readonly family: string;
  /** The sum of squares is as low as a local solve from the truth makes it, to a millionth. */
  readonly reached: boolean;
  readonly warned: boolean;
  readonly failedNeedlessly: boolean;
  readonly seconds: number;
}

function isLoud({ diagnostics }: SolveResult): boolean {
  return diagnostics.some(({ severity }) => severity !== "info");
}

/** Judges the solve with no starts by the local solve from the truth. */
export function compared(
  index: number,
  family: string,
  found: SolveResult,
  reference: SolveResult,
): SearchTrial {
  const [[run], [local]] = [found.runs, reference.runs];
  return {
    index,
    family,
    reached: (run.rss ?? Infinity) <= (local.rss ?? NaN) * (1 + 1e-6),
    warned: isLoud(found),
    failedNeedlessly: run.status !== "converged" && local.status === "converged",
    seconds: run.seconds,
  };
}

export async function searchTrial(index: number, seed: number): Promise<SearchTrial> {
  const problem = generate(index, seed);
  return compared(index, problem.family.name, await solveFromNothing(problem), await solveFromTruth(problem));
}

/** Every second round of the families states its true sigma. */
function sigmaClause(problem: Generated, index: number): string {
  return Math.floor(index / FAMILIES.length) % 2 === 0 ? "" : `sigma ${problem.deviation}`;
}

/** How many of `count` fits of the true model, with normal noise, raise each statistical warning. */
export async function falseAlarms(
  count: number,
  seed: number,
): Promise<Record<(typeof STATISTICAL_WARNINGS)[number], number>> {
  const alarms = { outlier: 0, "residual-pattern": 0, "chi-square": 0 };
  for (let index = 0; index < count; index++) {
    const problem = generate(index, seed);
    const { diagnostics } = await solveFromTruth(problem, sigmaClause(problem, index));
    for (const code of STATISTICAL_WARNINGS)
      alarms[code] += Number(diagnostics.some((diagnostic) => diagnostic.code === code));
  }
  return alarms;
}

/** The share of all parameters' 95% intervals that hold the true value. An open end holds everything beyond it. */
export async function coverage(
  intervals: "linear" | "profile" | "bootstrap",
  count: number,
  seed: number,
): Promise<{ share: number; intervals: number }> {
  const covers: boolean[] = [];
  for (let index = 0; index < count; index++) {
    const problem = generate(index, seed);
    const [run] = (
      await solveFromTruth(problem, sigmaClause(problem, index), `with intervals = ${intervals}`)
    ).runs;
    for (const { name, stderr, lower, upper } of run.parameters) {
      if (stderr !== null)
        covers.push(
          problem.truth[name] >= (lower ?? -Infinity) && problem.truth[name] <= (upper ?? Infinity),
        );
    }
  }
  return { share: covers.filter(Boolean).length / covers.length, intervals: covers.length };
}
