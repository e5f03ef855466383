import { norm } from "./vector";

const INVERSE_ITERATIONS = 2;

/** An estimate of ‖A⁻¹‖ from below, by inverse iteration, for a positive definite A. `solve` applies A⁻¹. */
export function inverseNorm(size: number, solve: (b: Float64Array) => Float64Array): number {
  let vector: Float64Array = new Float64Array(size).map((_, k) => Math.sin(k * k + 1));
  for (let step = 0; step < INVERSE_ITERATIONS; step++) {
    const length = norm(vector) || 1;
    vector = solve(vector.map((part) => part / length));
  }
  return norm(vector);
}
