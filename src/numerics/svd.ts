// One-sided Jacobi (Hestenes 1958): slow for wide matrices, but accurate in the smallest singular values.
import { Matrix } from "./matrix";
import { EPSILON, dot, indices, maxNorm } from "./vector";

const MAX_SWEEPS = 60;

/** A = U·diag(values)·Vᵀ, the values descending. A column of U is zero where its value is. */
export interface Svd {
  readonly u: Matrix;
  readonly values: Float64Array;
  readonly v: Matrix;
}

function rotate(a: Float64Array, b: Float64Array, cosine: number, sine: number): void {
  for (let i = 0; i < a.length; i++) {
    const kept = a[i];
    a[i] = cosine * kept - sine * b[i];
    b[i] = sine * kept + cosine * b[i];
  }
}

export function svd(matrix: Matrix): Svd {
  const size = matrix.columns;
  const scale = maxNorm(matrix.data) || 1;
  const work = Matrix.from(matrix.rows, size, (i, j) => matrix.get(i, j) / scale);
  const turns = Matrix.identity(size);
  const left = indices(size).map((j) => work.column(j));
  const right = indices(size).map((j) => turns.column(j));
  for (let sweep = 0, rotated = true; rotated && sweep < MAX_SWEEPS; sweep++) {
    rotated = false;
    for (let p = 0; p < size; p++) {
      for (let q = p + 1; q < size; q++) {
        const [first, second, mixed] = [dot(left[p], left[p]), dot(left[q], left[q]), dot(left[p], left[q])];
        if (!(Math.abs(mixed) > 4 * EPSILON * Math.sqrt(first) * Math.sqrt(second))) continue;
        const ratio = (second - first) / (2 * mixed);
        const tangent = (ratio < 0 ? -1 : 1) / (Math.abs(ratio) + Math.hypot(1, ratio));
        const cosine = 1 / Math.hypot(1, tangent);
        rotate(left[p], left[q], cosine, cosine * tangent);
        rotate(right[p], right[q], cosine, cosine * tangent);
        rotated = true;
      }
    }
  }
  const lengths = indices(size).map((j) => work.columnNorm(j));
  const order = indices(size).sort((a, b) => lengths[b] - lengths[a]);
  return {
    u: Matrix.from(matrix.rows, size, (i, k) => left[order[k]][i] / (lengths[order[k]] || 1)),
    values: Float64Array.from(order, (j) => lengths[j] * scale),
    v: Matrix.from(size, size, (i, k) => right[order[k]][i]),
  };
}

/** ‖A‖₂ */
export function spectralNorm(matrix: Matrix): number {
  return svd(matrix).values[0] ?? 0;
}

/** The eigenvalues of a symmetric matrix, descending, with the eigenvectors as columns. */
export function symmetricEigen(symmetric: Matrix): { values: Float64Array; vectors: Matrix } {
  // Shifted until it is positive definite, a symmetric matrix has its eigenpairs as its singular pairs.
  const shift = 2 * symmetric.infinityNorm();
  const { values, v } = svd(symmetric.shifted(shift));
  return { values: values.map((value) => value - shift), vectors: v };
}
