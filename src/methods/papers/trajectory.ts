// Aleksandrov 1977, formulas 18 and 23: dx/dt = −(B + (α(t) + ε₀/t)I)⁻¹(g + α(t)x) from t = 1, α(t) = α + decay/t.
//
// The flow relaxes at rate 1 but drifts on the scale of t, so it is stiff. It is integrated by the linearly implicit
// Euler rule with Richardson extrapolation (Deuflhard 1985), whose steps can grow with t. With A = B + α(t)I one such
// step solves (A + (ε₀/t)I + hA)Δ = −hG, which is again a shifted least-squares step.
import type { SolveOptions } from "../../language/run-plan";
import { addScaled, distance, maxNorm, norm } from "../../numerics/vector";
import { Damper } from "./damping";
import { regularizedEquation } from "./regularized-equation";
import { type DoubleSystem, NotFinite, type Steps } from "./system";

const ORDER = 6;
/** The local error allowed, against the step itself and against x, which round-off needs. */
const TOLERANCE = { ofStep: 1e-6, ofPoint: 1e-13 };
const FIRST_STEP = 0.05;
const MAX_REJECTIONS = 40;

export function* trajectory(system: DoubleSystem, options: SolveOptions, alpha: number): Steps<Float64Array> {
  const { decay = 0, until = Infinity } = options;
  const damper = new Damper(system, options.damping);
  let x = system.start;
  let t = 1;
  yield { x, details: { t }, termination: until <= t ? { kind: "until", time: t } : undefined };
  const epsilon0 = options.epsilon0 ?? 0.01 * regularizedEquation(system, x, alpha, options).tau();

  const euler = (span: number, substeps: number): Float64Array => {
    const h = span / substeps;
    let point = x;
    for (let k = 1; k <= substeps; k++) {
      const time = t + k * h;
      const { step } = regularizedEquation(system, point, alpha + decay / time, options).invert(
        epsilon0 / (time * (1 + h)),
      );
      point = addScaled(point, -h / (1 + h), step);
    }
    return point;
  };

  /** The extrapolated end of a step, and its error as a multiple of what is allowed. */
  const extrapolatedStep = (span: number): { end: Float64Array; error: number } => {
    let row: Float64Array[] = [];
    for (let substeps = 1; substeps <= ORDER; substeps++) {
      const next = [euler(span, substeps)];
      row.forEach((coarser, k) =>
        next.push(addScaled(next[k], (substeps - k - 1) / (k + 1), addScaled(next[k], -1, coarser))),
      );
      row = next;
    }
    const end = row[ORDER - 1];
    // Where B is singular, round-off in g is divided by the shift alone.
    const nullNoise =
      (maxNorm(system.jacobian(x).data) * norm(system.residuals(x))) / (alpha + (decay + epsilon0) / t) || 0;
    const allowed =
      TOLERANCE.ofStep * distance(end, x) +
      TOLERANCE.ofPoint * (norm(x) + Math.min(nullNoise, 1e7 * norm(x)));
    return { end, error: distance(end, row[ORDER - 2]) / allowed || 0 };
  };

  for (let span = FIRST_STEP, rejections = 0; ;) {
    span = Math.min(span, until - t);
    let outcome = { end: x, error: Infinity };
    try {
      outcome = extrapolatedStep(span);
    } catch (caught) {
      // A step that is too long may leave the model's domain where the path itself does not.
      if (!(caught instanceof NotFinite) || rejections === MAX_REJECTIONS) throw caught;
    }
    if (outcome.error <= 1 || rejections++ === MAX_REJECTIONS) {
      const [from, direction] = [x, addScaled(x, -1, outcome.end)];
      const step = damper.step(from, direction, () => system.jacobian(from).apply(direction));
      [x, t, rejections] = [step.x, span === until - t ? until : t + span, 0];
      yield {
        x,
        details: { ...step.details, t, ε: epsilon0 / t },
        termination: t === until ? { kind: "until", time: t } : undefined,
      };
    }
    span *= Math.min(4, Math.max(0.2, 0.85 * outcome.error ** (-1 / (ORDER - 1))));
  }
}
