// Sparse matrices on the patterns of a symbolic factorisation. Vectors are indexed by position.
import type { Curvature } from "../linearization";
import { isSafeSquare, norm, pick } from "../vector";
import type { Pattern } from "./pattern";
import type { Symbolic } from "./symbolic";

export class SparseJacobian {
  constructor(
    readonly symbolic: Symbolic,
    readonly values: Float64Array,
  ) {}

  /** r + Jz */
  apply(z: Float64Array, r?: Float64Array): Float64Array {
    const { starts, indices } = this.symbolic.jacobian;
    const { values } = this;
    const product = r ? r.slice() : new Float64Array(starts.length - 1);
    for (let row = 0; row < product.length; row++)
      for (let p = starts[row]; p < starts[row + 1]; p++) product[row] += values[p] * z[indices[p]];
    return product;
  }

  /** Jᵀr */
  applyTransposed(r: Float64Array): Float64Array {
    const { jacobian, rowOfEntry, order } = this.symbolic;
    const { values } = this;
    const { indices } = jacobian;
    const product = new Float64Array(order.length);
    for (let p = 0; p < values.length; p++) product[indices[p]] += values[p] * r[rowOfEntry[p]];
    return product;
  }

  columnNorms(): Float64Array {
    const { jacobian, entriesByColumn, order } = this.symbolic;
    const { values } = this;
    const { indices } = jacobian;
    const norms = new Float64Array(order.length);
    for (let p = 0; p < values.length; p++) norms[indices[p]] += values[p] * values[p];
    for (let k = 0; k < norms.length; k++) {
      const { starts, indices: entries } = entriesByColumn;
      norms[k] = isSafeSquare(norms[k])
        ? Math.sqrt(norms[k])
        : norm(pick(values, entries.subarray(starts[k], starts[k + 1])));
    }
    return norms;
  }

  /** Each column times its factor. */
  scaled(factors: Float64Array): SparseJacobian {
    const { indices } = this.symbolic.jacobian;
    const values = this.values.slice();
    for (let p = 0; p < values.length; p++) values[p] *= factors[indices[p]];
    return new SparseJacobian(this.symbolic, values);
  }

  /** JᵀJ */
  gram(): SparseSymmetric {
    const { jacobian, entriesByColumn, rowOfEntry, factor, order } = this.symbolic;
    const { values } = this;
    const { starts, indices } = jacobian;
    const gram = new Float64Array(factor.indices.length);
    const work = new Float64Array(order.length);
    for (let k = 0; k < order.length; k++) {
      for (let e = entriesByColumn.starts[k]; e < entriesByColumn.starts[k + 1]; e++) {
        const first = entriesByColumn.indices[e];
        const value = values[first];
        for (let p = first, end = starts[rowOfEntry[first] + 1]; p < end; p++)
          work[indices[p]] += value * values[p];
      }
      takeRow(factor, k, work, gram);
    }
    return new SparseSymmetric(this.symbolic, gram);
  }
}

/** Moves row k from a dense vector to its stored entries, and leaves the vector zero. */
export function takeRow(
  { starts, indices }: Pattern,
  k: number,
  work: Float64Array,
  values: Float64Array,
): void {
  for (let p = starts[k]; p < starts[k + 1]; p++) {
    values[p] = work[indices[p]];
    work[indices[p]] = 0;
  }
}

/** Its upper triangle is stored on the pattern of R. */
export class SparseSymmetric implements Curvature {
  constructor(
    readonly symbolic: Symbolic,
    readonly values: Float64Array,
  ) {}

  /** Unlike the rest, this takes and gives a vector by parameter. */
  apply(vector: Float64Array): Float64Array {
    const { order, factor } = this.symbolic;
    const product = new Float64Array(order.length);
    for (let k = 0; k < order.length; k++) {
      for (let p = factor.starts[k]; p < factor.starts[k + 1]; p++) {
        const other = order[factor.indices[p]];
        product[order[k]] += this.values[p] * vector[other];
        if (other !== order[k]) product[other] += this.values[p] * vector[order[k]];
      }
    }
    return product;
  }

  /** this + F·other·F, for a diagonal F. */
  plusScaled(other: SparseSymmetric, factors: Float64Array): SparseSymmetric {
    const { starts, indices } = this.symbolic.factor;
    const values = this.values.slice();
    for (let k = 0; k < factors.length; k++)
      for (let p = starts[k]; p < starts[k + 1]; p++)
        if (factors[k] !== 0 && factors[indices[p]] !== 0)
          values[p] += other.values[p] * factors[k] * factors[indices[p]];
    return new SparseSymmetric(this.symbolic, values);
  }
}
