// Normal errors, whose standard deviations are known from `sigma`, or else known up to a common factor.
import { mean } from "../../numerics/vector";
import type { ErrorModel } from "./error-model";
import { resampledErrors } from "./resampling";

export function gaussianErrors(hasSigma: boolean): ErrorModel {
  return {
    isLeastSquares: true,
    isDispersionKnown: hasSigma,
    label: hasSigma ? "known sigmas" : "normal errors",
    checks: { outliers: true, inlierShare: false },
    residual: (_graph, weighted) => weighted,
    influence: (weighted) => ({ value: weighted, slope: 1 }),
    deviance: (rss, count, { isKnown }) => (isKnown ? rss : count * Math.log(rss / count)),
    simulator: (residuals, dispersion) => resampledErrors(residuals, mean(residuals), dispersion),
  };
}
