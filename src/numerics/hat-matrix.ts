import type { Matrix } from "./matrix";
import type { PivotedQr } from "./pivoted-qr";
import { indices, sumOfSquares } from "./vector";

/** The trace of the influence matrix J(JᵀJ + αPᵀP)⁻¹Jᵀ, from the factors with the penalty and without it. */
export function effectiveParameters(penalized: PivotedQr, plainRFactor: Matrix): number {
  const rows = plainRFactor.transpose();
  return indices(penalized.size).reduce(
    (trace, i) => trace + sumOfSquares(penalized.whiten(rows.column(i))),
    0,
  );
}
