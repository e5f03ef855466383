// Newton's method: x ← x − (B + S + D)⁻¹g, with B = JᵀJ, S = Σ Fᵢ∇²Fᵢ and g = JᵀF.
// D is the diagonal of a perturbed Cholesky factorisation, zero where B + S is positive definite.
import type { SolveOptions } from "../../language/run-plan";
import { perturbedCholesky, solveFactored } from "../../numerics/cholesky";
import { Damper } from "./damping";
import { type DoubleSystem, NotFinite, type Step, type Steps } from "./system";

export function* newton(system: DoubleSystem, options: SolveOptions): Steps<Float64Array> {
  const damper = new Damper(system, options.damping);
  for (let step: Step<Float64Array> = { x: system.start }; ;) {
    yield step;
    const { x } = step;
    const [F, J] = [system.residuals(x), system.jacobian(x)];
    const factor = perturbedCholesky(J.gram().plus(system.curvature(x)));
    if (!factor) throw new NotFinite(x);
    const direction = solveFactored(factor, J.applyTransposed(F));
    step = damper.step(x, direction, () => J.apply(direction));
  }
}
