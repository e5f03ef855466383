// Shakhno and Yakymchuk: A = F[x, y], x ← x − A⁺F(x), then y ← x − A⁺F(x) at the new x.
// It uses no derivative, and has the order 1 + √2 at a zero residual. AᵀF stands in for the gradient.
import type { SolveOptions } from "../../language/run-plan";
import { Damper } from "./damping";
import { dividedDifference } from "./divided-difference";
import type { Step, Steps, System } from "./system";

const RELATIVE_OFFSET = 1e-4;

export function* twoStepSecant<S, V, M>(system: System<S, V, M>, options: SolveOptions): Steps<V> {
  const { algebra } = system;
  const { scalars } = algebra;
  const damper = new Damper(system, options.damping);
  const offsetOf = (value: S): S =>
    scalars.from(options.offset ?? RELATIVE_OFFSET * (Math.abs(scalars.toNumber(value)) || 1));
  let step: Step<V> = { x: system.start };
  let y = algebra.vector(
    algebra.entries(step.x).map((value) => scalars.apply("add", value, offsetOf(value))),
  );
  for (;;) {
    const { x } = step;
    const F = system.residuals(x);
    const A = dividedDifference(system, x, y);
    yield { ...step, gradient: algebra.applyTransposed(A, F) };
    const inverse = algebra.factor(A);
    const direction = inverse.solve(F);
    step = damper.step(x, direction, () => algebra.apply(A, direction));
    y = algebra.addScaled(step.x, scalars.from(-1), inverse.solve(system.residuals(step.x)));
  }
}
