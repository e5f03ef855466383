import type { Largest } from "../numerics/largest";
import type { Matrix } from "../numerics/matrix";

/** The values of each column of the graph, by its id. */
export type Columns = ReadonlyMap<number, Float64Array>;

export interface Rows {
  readonly columns: Columns;
  readonly rowCount: number;
}

/** One run of a kernel. */
export interface Pass {
  /** The parameters, then the settings. */
  readonly inputs: Float64Array;
  readonly rows: Rows;
  /** Called between strips of rows, to end a long pass by throwing. */
  readonly checkpoint?: () => void;
}

/** A schedule ready to run over rows. */
export interface Kernel {
  /** Writes output k of row i to `into(firstRow + i, k)`, for as many outputs as `into` has columns. */
  evaluate(pass: Pass, into: Matrix, firstRow: number): void;
  /** The sum of squares of output 0, which is also shown to `largest`. */
  sumOfSquares(pass: Pass, largest?: Largest): number;
  /** Folds the leading outputs of every row into the triangular factor, and returns the sum of squares of the last of those. */
  fold(pass: Pass, rFactor: Matrix): number;
  /** Adds each output's sum over the rows to `totals`. */
  total(pass: Pass, totals: Float64Array): void;
}
