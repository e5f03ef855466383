import type { Matrix } from "./matrix";
import { norm } from "./vector";

/**
 * Zeroes column k below the diagonal by a reflection, applies it to the later columns, and returns its τ.
 * The reflector, scaled to a leading 1, is left where the zeros would be.
 */
export function eliminateColumn(matrix: Matrix, k: number): number {
  const { rows, data } = matrix;
  const diagonal = k * rows + k;
  const size = norm(data, diagonal, rows - k);
  if (size === 0) return 0;
  const length = data[diagonal] < 0 ? -size : size;
  const lead = data[diagonal] + length;
  for (let i = 1; i < rows - k; i++) data[diagonal + i] /= lead;
  data[diagonal] = -length;
  const tau = lead / length;
  for (let j = k + 1; j < matrix.columns; j++) reflect(matrix, k, tau, data, j * rows);
  return tau;
}

/** Applies the reflector stored in column k to the vector that starts at `offset` in `target`. */
export function reflect(matrix: Matrix, k: number, tau: number, target: Float64Array, offset: number): void {
  const { rows, data } = matrix;
  const reflector = k * rows;
  let sum = target[offset + k];
  for (let i = k + 1; i < rows; i++) sum += data[reflector + i] * target[offset + i];
  sum *= tau;
  target[offset + k] -= sum;
  for (let i = k + 1; i < rows; i++) target[offset + i] -= sum * data[reflector + i];
}
