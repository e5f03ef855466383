// The equation G(x) = g + αx = 0 of Aleksandrov 1977, linearised at a point, with M = B + (α + ε)I.
// With penalties p and their Jacobian P, αx becomes αPᵀp and αI becomes αPᵀP.
import type { SolveOptions } from "../../language/run-plan";
import { Matrix } from "../../numerics/matrix";
import { Pseudoinverse } from "../../numerics/pseudoinverse";
import { addScaled } from "../../numerics/vector";
import type { DoubleSystem } from "./system";

export interface RegularizedEquation {
  readonly J: Matrix;
  readonly g: Float64Array;
  readonly G: Float64Array;
  /** τ = ‖B‖∞ */
  tau(): number;
  /** M⁻¹G, and M⁻¹ for any other vector. */
  invert(epsilon: number): { readonly step: Float64Array; solve(v: Float64Array): Float64Array };
}

function stack(top: Matrix, weight: number, bottom: Matrix): Matrix {
  return Matrix.from(top.rows + bottom.rows, top.columns, (i, j) =>
    i < top.rows ? top.get(i, j) : weight * bottom.get(i - top.rows, j),
  );
}

/** For an M that is no JᵀJ, and so has to be formed. */
function invertSquare(unshifted: Matrix, G: Float64Array): RegularizedEquation["invert"] {
  return (epsilon) => {
    const inverse = new Pseudoinverse(unshifted.shifted(epsilon));
    return { step: inverse.solve(G), solve: (v) => inverse.solve(v) };
  };
}

export function regularizedEquation(
  system: DoubleSystem,
  x: Float64Array,
  alpha: number,
  options: SolveOptions,
): RegularizedEquation {
  const [F, J] = [system.residuals(x), system.jacobian(x)];
  if (options.averaging === "none") {
    const G = addScaled(F, alpha, x);
    return { J, g: F, G, tau: () => J.infinityNorm(), invert: invertSquare(J.shifted(alpha), G) };
  }
  const asColumn = (values: Float64Array): Matrix => new Matrix(values.length, 1, values);
  const penalty = alpha > 0 ? system.penalty(x) : undefined;
  const A = penalty ? stack(J, Math.sqrt(alpha), penalty.jacobian) : J;
  const b = penalty ? stack(asColumn(F), Math.sqrt(alpha), asColumn(penalty.values)).data : F;
  const [g, G] = [J.applyTransposed(F), A.applyTransposed(b)];
  const tau = (): number => J.gram().infinityNorm();
  if (options.hessian) return { J, g, G, tau, invert: invertSquare(A.gram().plus(system.curvature(x)), G) };
  const invert: RegularizedEquation["invert"] = (epsilon) => {
    const inverse = new Pseudoinverse(A, epsilon);
    return { step: inverse.solve(b), solve: (v) => inverse.solveNormal(v) };
  };
  return { J, g, G, tau, invert };
}
