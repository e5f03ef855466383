// Bartish and Shakhno 1993: x̄ = (1 − μ)x + μφ(x), A = J(x̄), x ← x − (AᵀA + γI)⁻¹AᵀF(x).
// The operator is φ = x − βg or φ = x − F(x). The scan has F(x̄) in two places; the proofs use F(x).
import type { SolveOptions } from "../../language/run-plan";
import { Damper } from "./damping";
import { type Step, type Steps, type System, isLess } from "./system";

export function* midpoint<S, V, M>(system: System<S, V, M>, options: SolveOptions): Steps<V> {
  const { algebra } = system;
  const { scalars } = algebra;
  const { mu = 0.5, operator = "gradient", beta, gamma = 0 } = options;
  const damper = new Damper(system, options.damping);
  const gradientAt = (x: V): V => algebra.applyTransposed(system.jacobian(x), system.residuals(x));

  /** x − φ(x). By default β = ‖g‖²/‖Jg‖², the best length along the gradient in the linear model. */
  const pullAt = (x: V): V => {
    if (operator === "fixed-point") return system.residuals(x);
    const g = gradientAt(x);
    if (beta !== undefined) return algebra.scale(scalars.from(beta), g);
    const stretched = algebra.norm(algebra.apply(system.jacobian(x), g));
    if (!isLess(scalars, scalars.from(0), stretched)) return g;
    const ratio = scalars.apply("div", algebra.norm(g), stretched);
    return algebra.scale(scalars.apply("mul", ratio, ratio), g);
  };

  for (let step: Step<V> = { x: system.start }; ;) {
    yield step;
    const { x } = step;
    const F = system.residuals(x);
    const shift = gamma === "gradient" ? algebra.norm(gradientAt(x)) : scalars.from(gamma);
    const A = system.jacobian(mu === 0 ? x : algebra.addScaled(x, scalars.from(-mu), pullAt(x)));
    const direction = algebra.factor(A, shift).solve(F);
    step = damper.step(x, direction, () => algebra.apply(A, direction));
    if (gamma !== 0) step = { ...step, details: { ...step.details, γ: scalars.toNumber(shift) } };
  }
}
