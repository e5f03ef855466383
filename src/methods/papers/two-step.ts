// Bartish, Chypurko and Shakhno 1995: θ₀ = x₀; A = J(θ), x ← x − A⁺F(x), then θ ← x − ½A⁺F(x) at the new x.
// One Jacobian and one factorisation serve both solves, for an order of 1 + √2 at a zero residual.
import type { SolveOptions } from "../../language/run-plan";
import { Damper } from "./damping";
import type { Steps, System } from "./system";

export function* twoStep<S, V, M>(system: System<S, V, M>, options: SolveOptions): Steps<V> {
  const { algebra } = system;
  const damper = new Damper(system, options.damping);
  let x = system.start;
  let theta = x;
  yield { x };
  for (;;) {
    const A = system.jacobian(theta);
    const inverse = algebra.factor(A);
    const direction = inverse.solve(system.residuals(x));
    const step = damper.step(x, direction, () => algebra.apply(A, direction));
    yield step;
    x = step.x;
    theta = algebra.addScaled(x, algebra.scalars.from(-0.5), inverse.solve(system.residuals(x)));
  }
}
