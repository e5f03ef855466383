// Sparse left-looking Cholesky factorisation of the normal equations, and the test of whether their conditioning allows it.
import { RANK_TOLERANCE } from "../linearization";
import { addScaled, maxNorm, norm, unitVector } from "../vector";
import { type SparseJacobian, type SparseSymmetric, takeRow } from "./matrices";
import { SparseTriangle } from "./triangle";

/** On unit columns, a pivot below this may be round-off alone. */
export const LEAST_PIVOT = 1e-9;
/** The normal equations serve while ‖(JᵀJ)⁻¹‖ is at most this. One refinement then gives a step to full accuracy. */
const MOST_INVERSE_NORM = 1e9;
const INVERSE_ITERATIONS = 3;
/** With more dependent columns than this, checking each costs more than QR does. */
const MOST_CHECKED = 32;

export interface CholeskyFactor {
  readonly triangle: SparseTriangle;
  /** The columns that were left out, since their pivot was below the least; zero columns are not listed. */
  readonly dropped: { readonly position: number; readonly pivot: number }[];
}

/** Factors H + diag(weights)², and sets c = R⁻ᵀg. */
export function sparseCholesky(
  matrix: SparseSymmetric,
  gradient: Float64Array,
  leastPivot: number,
  weights?: Float64Array,
): CholeskyFactor {
  const { factor } = matrix.symbolic;
  const { starts, indices } = factor;
  const triangle = new SparseTriangle(matrix.symbolic);
  const { values, size } = triangle;
  const work = new Float64Array(size);
  // Each finished row waits in the list of the column of its next entry, which is at `cursor`.
  const [waiting, link, cursor] = [0, 1, 2].map(() => new Int32Array(size).fill(-1));
  const enlist = (row: number, place: number): void => {
    if (place === starts[row + 1]) return;
    cursor[row] = place;
    link[row] = waiting[indices[place]];
    waiting[indices[place]] = row;
  };
  const dropped: CholeskyFactor["dropped"] = [];
  for (let k = 0; k < size; k++) {
    for (let p = starts[k]; p < starts[k + 1]; p++) work[indices[p]] = matrix.values[p];
    const diagonal = (work[k] += weights ? weights[k] ** 2 : 0);
    for (let row = waiting[k], next; row >= 0; row = next) {
      next = link[row];
      const first = cursor[row];
      const multiplier = values[first];
      for (let p = first, end = starts[row + 1]; p < end; p++) work[indices[p]] -= multiplier * values[p];
      enlist(row, first + 1);
    }
    const pivot = work[k];
    takeRow(factor, k, work, values);
    const scale = pivot > leastPivot ? 1 / Math.sqrt(pivot) : 0;
    for (let p = starts[k]; p < starts[k + 1]; p++) values[p] = scale && scale * values[p];
    if (scale > 0) enlist(k, starts[k] + 1);
    else if (diagonal !== 0 || pivot !== 0) dropped.push({ position: k, pivot });
  }
  triangle.rhs.set(triangle.solveTransposed(gradient));
  return { triangle, dropped };
}

/** An estimate of ‖(RᵀR)⁻¹‖ from below, by inverse iteration. */
function inverseNorm(triangle: SparseTriangle): number {
  let vector: Float64Array = new Float64Array(triangle.size).map((_, k) => Math.sin(k * k + 1));
  for (let step = 0; step < INVERSE_ITERATIONS; step++) {
    const length = norm(vector) || 1;
    vector = triangle.solveNormal(vector.map((part) => part / length));
  }
  return norm(vector);
}

/** The normal equations cannot tell a dependent column from a nearly dependent one. J itself can, after refinement. */
function isDependent(jacobian: SparseJacobian, triangle: SparseTriangle, position: number): boolean {
  let direction = unitVector(triangle.size, position);
  for (let step = 0; step < INVERSE_ITERATIONS; step++)
    direction = addScaled(
      direction,
      -1,
      triangle.solveNormal(jacobian.applyTransposed(jacobian.apply(direction))),
    );
  return norm(jacobian.apply(direction)) <= RANK_TOLERANCE * maxNorm(direction);
}

/** The same factor and rank as QR would give, or undefined where the conditioning does not allow that. */
export function factorNormalEquations(
  jacobian: SparseJacobian,
  gram: SparseSymmetric,
  gradient: Float64Array,
): SparseTriangle | undefined {
  const { triangle, dropped } = sparseCholesky(gram, gradient, LEAST_PIVOT);
  const isAccurate =
    dropped.length <= MOST_CHECKED &&
    inverseNorm(triangle) <= MOST_INVERSE_NORM &&
    dropped.every(({ position }) => isDependent(jacobian, triangle, position));
  return isAccurate ? triangle : undefined;
}
