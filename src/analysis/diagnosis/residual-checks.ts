// The statistical tests of a fit's residuals.
import type { Diagnostic } from "../../language/diagnostic";
import { type FitBlock, isFit } from "../../model/model";
import { chiSquareTail } from "../statistics/distributions";
import type { Uncertainty } from "../statistics/uncertainty";
import { type Case, show } from "./case";
import { FALSE_ALARM } from "./false-alarm";
import { outliers } from "./outliers";
import { pattern } from "./pattern";

function chiSquare(study: Case, fit: FitBlock, { rss, dof, isKnownSigma }: Uncertainty): Diagnostic[] {
  const tail = isKnownSigma && dof > 0 && !study.outcome.variant.alpha ? chiSquareTail(rss, dof) : 0.5;
  if (Math.min(tail, 1 - tail) >= FALSE_ALARM / 2) return [];
  const isLarge = tail < 0.5;
  const ratio = Math.sqrt(isLarge ? rss / dof : dof / rss);
  const size = ratio < 1e4 ? `${show(ratio, 3)} times` : "far";
  const message = `χ² is ${show(rss)} on ${dof} degrees of freedom: the data scatter ${size} ${isLarge ? "more" : "less"} than their sigmas say.`;
  const cause = isLarge
    ? "The model is wrong or the sigmas are too small, and so are the error bars."
    : "The sigmas are too large, and so are the error bars.";
  return [
    study.say("warning", "chi-square", (fit.statement.sigma ?? fit.statement).span, message, {
      hint: `${cause} If they are only relative, write weight 1/sigma^2 instead.`,
    }),
  ];
}

function unheeded(study: Case, fits: readonly FitBlock[], { heeded }: Uncertainty): Diagnostic[] {
  const clause = fits.find(({ loss }) => loss)?.statement.loss;
  if (!clause || heeded > 0.5) return [];
  const message = `The loss treats ${Math.round(100 * (1 - heeded))}% of the rows as outliers, so the fit rests on a minority.`;
  return [
    study.say("warning", "outlier", clause.span, message, {
      hint: "Its scale is too small for these data, or the model is wrong. Leave the scale out, or raise it.",
    }),
  ];
}

export function residualDiagnostics(study: Case, uncertainty: Uncertainty, isExact: boolean): Diagnostic[] {
  const fits = study.model.blocks.filter(isFit);
  if (fits.length === 0) return [];
  const found = [...chiSquare(study, fits[0], uncertainty), ...unheeded(study, fits, uncertainty)];
  for (const block of isExact ? [] : fits)
    found.push(
      ...(block.loss ? [] : outliers(study, block, uncertainty)),
      ...pattern(study, block, fits.length),
    );
  return found;
}
