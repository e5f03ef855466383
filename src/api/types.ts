import type { IterationRecord } from "../result/result";

/** `null` and NaN are missing cells. Texts are read as in a file, so they may be dates or groups. */
export type Columns = Readonly<Record<string, ArrayLike<number> | readonly (string | number | null)[]>>;

/** Columns by name, or the path of a data file, relative to the working folder. */
export type TableInput = Columns | string;

export interface ProblemOptions {
  /** Replaces the problem's only table. The text then needs no `data` line. */
  readonly data?: TableInput;
  /** Replace tables by name. */
  readonly tables?: Readonly<Record<string, TableInput>>;
  /** The path that the text came from: diagnostics name it, and paths in `data` lines are relative to it. */
  readonly file?: string;
}

export interface SolveOptions extends ProblemOptions {
  /** Runs every method that suits the problem, as `lsq compare` does. */
  readonly compare?: boolean;
  /** Adds `plots` to each run: the points, the curve and its bands. */
  readonly plots?: boolean;
  /** Called often. Once it is true, the run ends as `stopped`, at its best point so far. */
  readonly cancelled?: () => boolean;
  readonly onIteration?: (record: IterationRecord) => void;
}
