// The statistical tests of a fit's residuals.
import type { Diagnostic } from "../../language/diagnostic";
import { errorModelOf } from "../../model/errors";
import { type FitBlock, isFit } from "../../model/model";
import { chiSquareTail } from "../../numerics/distributions";
import type { Uncertainty } from "../statistics/uncertainty";
import { type DiagnosisContext, show } from "./context";
import { FALSE_ALARM } from "./false-alarm";
import { outliers } from "./outliers";
import { pattern } from "./pattern";

function chiSquare(
  context: DiagnosisContext,
  fit: FitBlock,
  { rss, dof, dispersion }: Uncertainty,
): Diagnostic[] {
  const tail = dispersion.isKnown && dof > 0 && !context.solution.isPenalized ? chiSquareTail(rss, dof) : 0.5;
  if (Math.min(tail, 1 - tail) >= FALSE_ALARM / 2) return [];
  const isLarge = tail < 0.5;
  const ratio = Math.sqrt(isLarge ? rss / dof : dof / rss);
  const size = ratio < 1e4 ? `${show(ratio, 3)} times` : "far";
  const message = `χ² is ${show(rss)} on ${dof} degrees of freedom: the data scatter ${size} ${isLarge ? "more" : "less"} than their sigmas say.`;
  const cause = isLarge
    ? "The model is wrong or the sigmas are too small, and so are the error bars."
    : "The sigmas are too large, and so are the error bars.";
  return [
    context.diagnostic("warning", "chi-square", (fit.statement.sigma ?? fit.statement).span, message, {
      hint: `${cause} If they are only relative, write weight 1/sigma^2 instead.`,
    }),
  ];
}

function tooFewInliers(
  context: DiagnosisContext,
  fits: readonly FitBlock[],
  { dispersion: { inlierShare } }: Uncertainty,
): Diagnostic[] {
  const clause = fits.find((fit) => errorModelOf(fit).checks.inlierShare)?.statement.loss;
  if (!clause || inlierShare > 0.5) return [];
  const message = `The loss treats ${Math.round(100 * (1 - inlierShare))}% of the rows as outliers, so the fit rests on a minority.`;
  return [
    context.diagnostic("warning", "outlier", clause.span, message, {
      hint: "Its scale is too small for these data, or the model is wrong. Leave the scale out, or raise it.",
    }),
  ];
}

export function residualDiagnostics(
  context: DiagnosisContext,
  uncertainty: Uncertainty,
  isExact: boolean,
): Diagnostic[] {
  const fits = context.model.blocks.filter(isFit);
  if (fits.length === 0) return [];
  const found = [...chiSquare(context, fits[0], uncertainty), ...tooFewInliers(context, fits, uncertainty)];
  for (const block of isExact ? [] : fits)
    found.push(
      ...(errorModelOf(block).checks.outliers ? outliers(context, block, uncertainty) : []),
      ...pattern(context, block, fits.length),
    );
  return found;
}
