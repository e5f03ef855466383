import type { Linearization } from "../linearization";
import type { Matrix } from "../matrix";
import { type SparseVector, nonzerosOf } from "../sparse-vector";
import { addScaled, allFinite, indices, norm, sumOfSquares } from "../vector";
import { DenseFactorization } from "./factorization";

/** J is not stored: the triangular factor of [J r] has R, with Qᵀr as its last column. */
export class DenseLinearization implements Linearization {
  private readonly size: number;
  private norms?: Float64Array;

  constructor(
    readonly rFactor: Matrix,
    readonly cost: number,
  ) {
    this.size = rFactor.columns - 1;
  }

  get isFinite(): boolean {
    return allFinite(this.rFactor.data);
  }

  residualNorm(): number {
    return this.rFactor.columnNorm(this.size);
  }

  columnNorms(): Float64Array {
    const { data, rows } = this.rFactor;
    return (this.norms ??= new Float64Array(this.size).map((_, slot) => norm(data, slot * rows, slot + 1)));
  }

  gradient(): Float64Array {
    const { data, rows } = this.rFactor;
    const gradient = new Float64Array(this.size);
    for (let j = 0; j < this.size; j++)
      for (let i = 0; i <= j; i++) gradient[j] += data[j * rows + i] * data[this.size * rows + i];
    return gradient;
  }

  gramRows(): SparseVector[] {
    const rows = this.rFactor.transpose();
    return indices(this.size).map((i) => nonzerosOf(rows.column(i).subarray(0, this.size)));
  }

  after(step: Float64Array): DenseLinearization {
    const residuals = addScaled(this.rFactor.column(this.size), 1, this.rFactor.apply(step));
    const moved = this.rFactor.copy();
    moved.column(this.size).set(residuals);
    return new DenseLinearization(moved, sumOfSquares(residuals));
  }

  factor(slots: readonly number[]): DenseFactorization {
    return new DenseFactorization(this.rFactor, slots, this.columnNorms());
  }
}
