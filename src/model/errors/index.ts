import type { ErrorModel, ErrorSpec } from "./error-model";
import { gaussianErrors } from "./gaussian";
import { robustErrors } from "./robust";

/** A term without a block, such as the default penalty, counts as Gaussian. */
export function errorModelOf(block: { readonly errors: ErrorSpec } | undefined): ErrorModel {
  const spec = block?.errors;
  return spec?.kind === "robust"
    ? robustErrors(spec.loss, spec.scale)
    : gaussianErrors(spec?.hasSigma ?? false);
}

/** Whether the objective of these blocks is the sum of squares of their residuals as written. */
export function isLeastSquares(blocks: readonly ({ readonly errors: ErrorSpec } | undefined)[]): boolean {
  return blocks.every((block) => errorModelOf(block).isLeastSquares);
}
