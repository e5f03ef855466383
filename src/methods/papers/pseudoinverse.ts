// Vaarmann and Lomp 1982: x ← x − ε·D·g, with D ≈ M⁻¹, M = B + aI and Σ = ‖B‖∞. At a = 0 the step is ε·J⁺F.
import type { SolveOptions } from "../../language/run-plan";
import { Matrix } from "../../numerics/matrix";
import { Pseudoinverse } from "../../numerics/pseudoinverse";
import { norm } from "../../numerics/vector";
import { Damper } from "./damping";
import type { DoubleSystem, Step, Steps } from "./system";

const SCHULZ = { tolerance: 1e-8, refinements: 120 };

/** Refines D by D ← D(2I − MD), starting afresh from M/‖M‖² where ‖I − MD‖ is 1 or more. */
function schulz(M: Matrix, carried: Matrix | undefined): { D: Matrix; defect: number } {
  const identity = Matrix.identity(M.rows);
  const defectOf = (D: Matrix): Matrix => identity.plus(M.times(D), -1);
  const size = M.infinityNorm() || 1;
  let D =
    carried && defectOf(carried).infinityNorm() < 1
      ? carried
      : Matrix.from(M.rows, M.rows, (i, j) => M.get(i, j) / size / size);
  const first = D.infinityNorm();
  for (let refinement = 0; ; refinement++) {
    const defect = defectOf(D);
    const correction = D.times(defect);
    // A singular M keeps a defect of 1 while D settles on M⁺; round-off in its null space doubles with each refinement.
    const hasSettled =
      correction.infinityNorm() <= 1e-14 * 2 ** refinement * first + 1e-12 * D.infinityNorm();
    if (defect.infinityNorm() <= SCHULZ.tolerance || hasSettled || refinement === SCHULZ.refinements)
      return { D, defect: defect.infinityNorm() };
    D = D.plus(correction);
  }
}

export function* pseudoinverse(system: DoubleSystem, options: SolveOptions): Steps<Float64Array> {
  const { shift = "none", xi = 0.001, inverse = "exact" } = options;
  const damper = new Damper(system, options.damping);
  let step: Step<Float64Array> = { x: system.start };
  let firstSigma: number | undefined;
  let carried: Matrix | undefined;
  for (let k = 0; ; k++) {
    yield step;
    const { x } = step;
    const [F, J] = [system.residuals(x), system.jacobian(x)];
    const B = J.gram();
    const sigma0 = (firstSigma ??= B.infinityNorm());
    const projected = (): Float64Array => J.apply(new Pseudoinverse(J).solve(F));
    const shifts = {
      none: () => 0,
      initial: () => xi * sigma0,
      current: () => xi * B.infinityNorm(),
      geometric: () => (xi * sigma0) / 2 ** k,
      residual: () => xi * norm(projected()),
    };
    const a = shifts[shift]();
    const refined = inverse === "schulz" ? schulz(B.shifted(a), carried) : undefined;
    carried = refined?.D;
    const direction = refined ? refined.D.apply(J.applyTransposed(F)) : new Pseudoinverse(J, a).solve(F);
    step = damper.step(x, direction, projected);
    step = {
      ...step,
      details: { ...step.details, shift: a, ...(refined && { "‖I − MD‖": refined.defect }) },
    };
  }
}
