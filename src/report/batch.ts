import type { ReportedDiagnostic, Run, SolveResult } from "../result/result";
import { printable } from "./printable";

/** Which problem, solved on which data given by `--data`. */
export interface Origin {
  readonly file: string;
  readonly data?: string;
}

export function titleOf({ file, data }: Origin): string {
  return printable(data === undefined ? file : `${file} on ${data}`);
}

export interface RankedModel extends Origin {
  /** Counted from 1. Only the models of one set can be compared. */
  readonly set: number;
  /** The number of independent parameters. */
  readonly rank: number;
  readonly aicc: number;
  readonly deltaAicc: number;
  readonly weight: number;
}

export interface Ranking {
  /** Set by set, and the best first. */
  readonly models: readonly RankedModel[];
  readonly unranked: readonly (Origin & { readonly reason: string })[];
}

/** The results of several problems or data files, in the shape of one. */
export interface BatchResult extends SolveResult {
  readonly runs: readonly (Run & Partial<Origin>)[];
  readonly diagnostics: readonly (ReportedDiagnostic & Partial<Origin>)[];
  /** After a comparison of several problems. */
  readonly ranking?: Ranking;
}

export function mergeResults(
  parts: readonly { readonly origin: Origin; readonly result: SolveResult }[],
): BatchResult {
  let runsBefore = 0;
  const diagnostics = parts.flatMap(({ origin, result }) => {
    const offset = runsBefore;
    runsBefore += result.runs.length;
    return result.diagnostics.map((found) => ({
      ...found,
      ...origin,
      run: found.run === undefined ? undefined : found.run + offset,
      alsoRuns: found.alsoRuns?.map((run) => run + offset),
    }));
  });
  return {
    version: 1,
    file: parts[0]?.origin.file ?? "",
    runs: parts.flatMap(({ origin, result }) => result.runs.map((run) => ({ ...origin, ...run }))),
    diagnostics,
    tables: parts.flatMap(({ result }) => result.tables),
  };
}

/** The fields that tell these runs apart, as columns for a table that holds them all. */
export function distinguishingFields(
  runs: BatchResult["runs"],
): { title: string; of(run: Run & Partial<Origin>): string }[] {
  const varies = (key: "file" | "data" | "label"): boolean => new Set(runs.map((run) => run[key])).size > 1;
  const keys = (["file", "data", "label"] as const).filter(
    (key) => varies(key) || (key === "data" && runs[0]?.data),
  );
  return keys.map((key) => ({ title: key === "label" ? "method" : key, of: (run) => run[key] ?? "" }));
}
