// The subproblem min ‖r + Jδ‖ subject to ‖Dδ‖ ≤ radius (Moré 1978). Its solution is δ(λ) = −(JᵀJ + λD²)⁻¹Jᵀr, and
// 1/‖Dδ(λ)‖ is concave and nearly linear in λ, so Newton's iteration from λ = 0 rises to the root with no safeguard.
import type { DampedSystem } from "../../numerics/linearization";

/** A step may exceed the radius by this factor. */
const RADIUS_TOLERANCE = 1.1;
const MAX_REFINEMENTS = 12;

export function stepWithin(system: DampedSystem, radius: number): { step: Float64Array; lambda: number } {
  let lambda = system.leastDamping;
  for (let refinement = 0; ; refinement++) {
    const { length, derivativeNorm, step } = system.solve(lambda);
    const isTooLong = length > RADIUS_TOLERANCE * radius;
    if (!isTooLong || refinement === MAX_REFINEMENTS)
      return {
        step: step(isTooLong ? radius / length : 1),
        lambda: lambda === system.leastDamping ? 0 : lambda,
      };
    lambda += (length / radius - 1) * (length / derivativeNorm()) ** 2;
  }
}
