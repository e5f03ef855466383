// Aleksandrov 1977: τ = ‖B‖∞, ρ = ‖G‖∞, ε = ½(√(τ² + Nρ) − τ), M = B + (α + ε)I, x ← x − M⁻¹G, where
// N = 4ε₀(ε₀ + τ₀)/ρ₀ makes the first ε equal to ε₀. Compensated, x ← x − M⁻¹(G + εM⁻¹g).
// Formulas 36 and 38 are damaged in the scan, and this is our reading of them.
import type { SolveOptions } from "../../language/run-plan";
import { goldenSection } from "../../numerics/golden-section";
import { addScaled, maxNorm } from "../../numerics/vector";
import { Damper } from "./damping";
import { regularizedEquation } from "./regularized-equation";
import type { DoubleSystem, Step, Steps } from "./system";

/** The warm-up looks for log₁₀(ε/τ) in this range. */
const WARMUP_DECADES = { least: -12, most: 6 };

/** The ε whose step leaves the least objective: the best on a coarse scale, then refined. */
function bestEpsilon(objectiveAt: (epsilon: number) => number, tau: number): number {
  const at = (decade: number): number => objectiveAt(tau * 10 ** decade);
  let best = { decade: 0, value: Infinity };
  for (let decade = WARMUP_DECADES.most; decade >= WARMUP_DECADES.least; decade--) {
    const value = at(decade);
    if (value < best.value) best = { decade, value };
  }
  const refined = goldenSection(at, (a, b) => a < b, [best.decade - 1, best.decade + 1], 1e-4);
  return tau * 10 ** (refined.value < best.value ? refined.t : best.decade);
}

export function* autoregularized(
  system: DoubleSystem,
  options: SolveOptions,
  alpha: number,
): Steps<Float64Array> {
  const { warmup = 0, compensated = false } = options;
  const damper = new Damper(system, options.damping);
  let step: Step<Float64Array> = { x: system.start };
  let N = 0;
  for (let k = 0; ; k++) {
    yield step;
    const { x } = step;
    const equation = regularizedEquation(system, x, alpha, options);
    const [tau, rho] = [equation.tau(), maxNorm(equation.G)];
    const directionAt = (epsilon: number): Float64Array => {
      const { step: plain, solve } = equation.invert(epsilon);
      return compensated ? addScaled(plain, epsilon, solve(solve(equation.g))) : plain;
    };
    let epsilon: number;
    if (k < warmup || k === 0) {
      const objectiveAt = (trial: number): number => system.objective(addScaled(x, -1, directionAt(trial)));
      epsilon = k < warmup ? bestEpsilon(objectiveAt, tau || 1) : (options.epsilon0 ?? 0.01 * tau);
      N = rho > 0 ? (4 * epsilon * (epsilon + tau)) / rho : 0;
    } else {
      // The same as ½(√(τ² + Nρ) − τ), without its cancellation.
      epsilon = (N * rho) / (2 * (Math.hypot(tau, Math.sqrt(N * rho)) + tau)) || 0;
    }
    const direction = directionAt(epsilon);
    step = damper.step(x, direction, () => equation.J.apply(direction));
    step = { ...step, details: { ...step.details, ε: epsilon } };
  }
}
