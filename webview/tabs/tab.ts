import type { Run, SolveResult } from "../../src/result/result";

export interface TabProps {
  readonly result: SolveResult;
  /** The run on show, and its index among the result's runs. */
  readonly run: Run;
  readonly runIndex: number;
  readonly formulas: readonly string[];
  /** A solve is under way, so queries about this result would only hold it up. */
  readonly paused: boolean;
}
