// Householder QR, one strip of rows at a time, and solves with its triangular factor.
import { withBlas } from "./blas";
import { Matrix, type RowStrip } from "./matrix";
import { hypot, norm } from "./vector";
import { foldInWorkspace } from "./wasm/fold";
import { isWide } from "./wasm/workspace";

/** Replaces the square upper triangle R by the triangular factor of [R; strip]. The strip is overwritten. */
export function foldRows(rFactor: Matrix, strip: RowStrip): void {
  const { data, stride } = strip;
  const size = rFactor.columns;
  if (isWide(size)) return foldInWorkspace(rFactor, strip);
  const r = rFactor.data;
  for (let k = 0; k < size; k++) {
    const rows = strip.triangular ? Math.min(k + 1, strip.rows) : strip.rows;
    const pivot = k * stride;
    const tail = norm(data, pivot, rows);
    if (tail === 0) continue;
    const head = r[k * size + k];
    const length = head < 0 ? -hypot(head, tail) : hypot(head, tail);
    r[k * size + k] = -length;
    if (k === size - 1) break;
    // With the reflector scaled to a leading 1, no product can overflow or underflow before its result does.
    const lead = head + length;
    const tau = lead / length;
    for (let i = 0; i < rows; i++) data[pivot + i] /= lead;
    // Two columns at a time share the reading of the reflector. An odd last one is paired with itself.
    for (let j = k + 1; j < size; j += 2) {
      const next = Math.min(j + 1, size - 1);
      const left = j * stride;
      const right = next * stride;
      const leftHead = r[j * size + k];
      const rightHead = r[next * size + k];
      let leftWeight = leftHead;
      let rightWeight = rightHead;
      for (let i = 0; i < rows; i++) {
        const entry = data[pivot + i];
        leftWeight += entry * data[left + i];
        rightWeight += entry * data[right + i];
      }
      if (leftWeight === 0 && rightWeight === 0) continue;
      r[j * size + k] = leftHead - (leftWeight *= tau);
      r[next * size + k] = rightHead - (rightWeight *= tau);
      for (let i = 0; i < rows; i++) {
        const entry = data[pivot + i];
        const reflected = data[right + i] - rightWeight * entry;
        data[left + i] -= leftWeight * entry;
        data[right + i] = reflected;
      }
    }
  }
}

/** Solves R·x = b in the leading block of R that b's length gives. */
export function solveUpper(upper: Matrix, b: Float64Array): Float64Array {
  return backSubstitute(upper, b.slice());
}

/** The same, in place. */
export function backSubstitute({ rows, data }: Matrix, x: Float64Array): Float64Array {
  for (let j = x.length - 1; j >= 0; j--) {
    const value = (x[j] /= data[j * rows + j]);
    if (value !== 0) for (let i = 0; i < j; i++) x[i] -= data[j * rows + i] * value;
  }
  return x;
}

/** Solves Rᵀ·x = b in the leading block of R that b's length gives. */
export function solveUpperTransposed(upper: Matrix, b: Float64Array): Float64Array {
  return forwardSubstitute(upper, b.slice());
}

/** The same, in place. */
export function forwardSubstitute({ rows, data }: Matrix, x: Float64Array): Float64Array {
  // Leading zeros stay zero, which saves two thirds of the work of an inverse.
  let first = 0;
  while (first < x.length - 1 && x[first] === 0) first++;
  for (let j = first; j < x.length; j++) {
    let sum = x[j];
    for (let i = first; i < j; i++) sum -= data[j * rows + i] * x[i];
    x[j] = sum / data[j * rows + j];
  }
  return x;
}

/** R⁻ᵀ·S·R⁻¹ for a symmetric S, in the leading block of R that S's order gives. */
export function undoCongruence(upper: Matrix, symmetric: Matrix): Matrix {
  const size = symmetric.rows;
  const area = size * size;
  // S, which becomes R⁻ᵀS; its transpose, which becomes the result; and R.
  const three = new Matrix(size, 3 * size);
  three.data.set(symmetric.data);
  for (let j = 0; j < size; j++) for (let i = 0; i <= j; i++) three.set(i, 2 * size + j, upper.get(i, j));
  withBlas(three, (blas) => {
    const { data } = blas;
    const solve = (column: number, count: number): void => {
      for (let i = 0, r = 2 * area; i < count; i++, r += size)
        data[column + i] = (data[column + i] - blas.dot(r, column, i)) / data[r + i];
    };
    for (let j = 0; j < size; j++) solve(j * size, size);
    for (let j = 0; j < size; j++) {
      for (let i = 0; i <= j; i++) data[area + j * size + i] = data[i * size + j];
      solve(area + j * size, j + 1);
      for (let i = 0; i < j; i++) data[area + i * size + j] = data[area + j * size + i];
    }
  });
  return new Matrix(size, size, three.data.subarray(area, 2 * area));
}
