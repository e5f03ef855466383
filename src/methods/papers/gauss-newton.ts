// Gauss–Newton: x ← x − J⁺F.
import type { SolveOptions } from "../../language/run-plan";
import { Damper } from "./damping";
import type { Step, Steps, System } from "./system";

export function* gaussNewton<S, V, M>(system: System<S, V, M>, options: SolveOptions): Steps<V> {
  const { algebra } = system;
  const damper = new Damper(system, options.damping);
  for (let step: Step<V> = { x: system.start }; ;) {
    yield step;
    const { x } = step;
    const [F, J] = [system.residuals(x), system.jacobian(x)];
    const direction = algebra.factor(J).solve(F);
    step = damper.step(x, direction, () => algebra.apply(J, direction));
  }
}
