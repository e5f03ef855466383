import type { Linearization } from "../linearization";
import type { SparseVector } from "../sparse-vector";
import { allFinite, indices, norm, pick } from "../vector";
import { SparseFactorization } from "./factorization";
import type { SparseJacobian } from "./matrices";

export class SparseLinearization implements Linearization {
  readonly cost: number;
  private norms?: Float64Array;

  constructor(
    private readonly jacobian: SparseJacobian,
    private readonly residuals: Float64Array,
  ) {
    this.cost = compensatedSumOfSquares(residuals);
  }

  get isFinite(): boolean {
    return allFinite(this.jacobian.values) && allFinite(this.residuals);
  }

  residualNorm(): number {
    return norm(this.residuals);
  }

  columnNorms(): Float64Array {
    return (this.norms ??= pick(this.jacobian.columnNorms(), this.jacobian.symbolic.positions));
  }

  gradient(): Float64Array {
    return pick(this.jacobian.applyTransposed(this.residuals), this.jacobian.symbolic.positions);
  }

  *gramRows(): Generator<SparseVector> {
    const { jacobian, order } = this.jacobian.symbolic;
    for (let row = 0; row < this.residuals.length; row++) {
      const places = indices(jacobian.starts[row + 1] - jacobian.starts[row]).map(
        (k) => jacobian.starts[row] + k,
      );
      yield {
        slots: places.map((p) => order[jacobian.indices[p]]),
        values: places.map((p) => this.jacobian.values[p]),
      };
    }
  }

  after(step: Float64Array): SparseLinearization {
    const { jacobian } = this;
    return new SparseLinearization(
      jacobian,
      jacobian.apply(pick(step, jacobian.symbolic.order), this.residuals),
    );
  }

  factor(slots: readonly number[]): SparseFactorization {
    return new SparseFactorization(this.jacobian, this.residuals, slots, this.columnNorms());
  }
}

/** Kahan's summation. A plain sum of a million squares would have more round-off than the bound on the cost allows for. */
function compensatedSumOfSquares(values: Float64Array): number {
  let [sum, lost] = [0, 0];
  for (let i = 0; i < values.length; i++) {
    const term = values[i] * values[i] - lost;
    const next = sum + term;
    lost = next - sum - term;
    sum = next;
  }
  return sum;
}
