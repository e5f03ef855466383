import type { Run, SolveResult } from "../../src/result/result";

export interface TabProps {
  readonly result: SolveResult;
  /** The run on show, and its index among the result's runs. */
  readonly run: Run;
  readonly runIndex: number;
  readonly formulas: readonly string[];
  /** The host cannot answer queries about this result now. */
  readonly paused: boolean;
}
