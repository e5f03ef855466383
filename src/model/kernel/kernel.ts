import type { Matrix } from "../../linalg/matrix";

/** The values of each column of the graph, by its id. */
export type Columns = ReadonlyMap<number, Float64Array>;

export interface Rows {
  readonly columns: Columns;
  readonly rowCount: number;
}

/** A program ready to run over rows. `inputs` holds the parameters, then the settings. */
export interface Kernel {
  /** Writes output k of row i to `into(firstRow + i, k)`, for as many outputs as `into` has columns. */
  evaluate(inputs: Float64Array, rows: Rows, into: Matrix, firstRow: number): void;
  /** The sum of squares of output 0. */
  sumOfSquares(inputs: Float64Array, rows: Rows): number;
  /** Folds the leading outputs of every row into the triangle, and returns the sum of squares of the last of those. */
  fold(inputs: Float64Array, rows: Rows, triangle: Matrix): number;
  /** Adds each output's sum over the rows to `totals`. */
  total(inputs: Float64Array, rows: Rows, totals: Float64Array): void;
}
