import type { Matrix } from "./matrix";
import type { Blas } from "./blas";

/**
 * Zeroes column k below the diagonal by a reflection, applies it to the later columns, and returns its τ.
 * The reflector, scaled to a leading 1, is left where the zeros would be.
 */
export function eliminateColumn(blas: Blas, { rows, columns }: Matrix, k: number): number {
  const { data } = blas;
  const diagonal = k * rows + k;
  const size = blas.norm(diagonal, rows - k);
  if (size === 0) return 0;
  const length = data[diagonal] < 0 ? -size : size;
  const lead = data[diagonal] + length;
  for (let i = 1; i < rows - k; i++) data[diagonal + i] /= lead;
  data[diagonal] = -length;
  const tau = lead / length;
  for (let head = diagonal + rows; head < columns * rows; head += rows) {
    const weight = tau * (data[head] + blas.dot(diagonal + 1, head + 1, rows - k - 1));
    data[head] -= weight;
    blas.subtract(head + 1, diagonal + 1, rows - k - 1, weight);
  }
  return tau;
}

/** Applies the reflector stored in column k to a vector. */
export function reflect(matrix: Matrix, k: number, tau: number, target: Float64Array): void {
  const { rows, data } = matrix;
  const reflector = k * rows;
  let sum = target[k];
  for (let i = k + 1; i < rows; i++) sum += data[reflector + i] * target[i];
  sum *= tau;
  target[k] -= sum;
  for (let i = k + 1; i < rows; i++) target[i] -= sum * data[reflector + i];
}
