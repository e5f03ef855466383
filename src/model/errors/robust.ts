// M-estimation (Huber 1964): errors with heavy tails, which a loss gives less influence.
import type { LossName } from "../../language/syntax";
import type { ErrorModel } from "./error-model";
import { LOSSES, robustResidual } from "./losses";
import { resampledErrors } from "./resampling";

/** The step of the central difference for ψ′, against the scale. It averages the two slopes where pieces of a loss join. */
const DIFFERENCE_STEP = 1e-6;

export function robustErrors(name: LossName, given: number | undefined, base?: ErrorModel): ErrorModel {
  const { weight, tuning } = LOSSES[name];
  return {
    isLeastSquares: false,
    isDispersionKnown: false,
    label: `loss ${name}`,
    uncertainColumns: base?.uncertainColumns,
    scale: { given, tuning },
    checks: { outliers: false, inlierShare: true },
    residual: (graph, weighted, scale) => robustResidual(graph, name, weighted, scale()),
    influence(weighted, scale) {
      const psi = (r: number): number => r * weight((r / scale) ** 2);
      const h = DIFFERENCE_STEP * scale;
      return { value: psi(weighted), slope: (psi(weighted + h) - psi(weighted - h)) / (2 * h) };
    },
    deviance: () => NaN,
    // Outliers would shift the mean, so the residuals are not centred.
    simulator: (residuals, dispersion) => resampledErrors(residuals, 0, dispersion),
  };
}
