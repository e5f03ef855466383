// The figures that describe a fit as a whole.
import { ONE } from "../../graph/graph";
import { errorModelOf, isLeastSquares } from "../../model/errors";
import { isFit } from "../../model/model";
import { chiSquareTail } from "../../numerics/distributions";
import { dot, norm } from "../../numerics/vector";
import { type Figure, type Statistics, figure } from "../../result/result";
import type { Solution } from "../../run/solution";
import { sidesOf, valuesOn } from "../fit-sides";
import { drawsVariance } from "./bootstrap";
import type { Uncertainty } from "./uncertainty";

/** Beyond this many parameters, the two matrices would outweigh the rest of the result. */
const MOST_IN_MATRIX = 200;

const INTERVAL_NOTES = {
  linear: (known: boolean) =>
    `95% intervals are linear, from ${known ? "the normal" : "Student's t"} distribution.`,
  profile: (known: boolean) =>
    `95% intervals are from the profile of the fit, by the ${known ? "χ²" : "F"} test.`,
  bootstrap: (known: boolean) =>
    `95% intervals are percentiles of a bootstrap with ${known ? "normal errors" : "resampled residuals"}.`,
};

const FEW_ROWS_NOTE =
  "There are too few rows to resample, so the 95% intervals are percentiles of a bootstrap that assumes normal errors.";

function errorNoteOf(
  { model, isPenalized }: Solution,
  uncertainty: Uncertainty,
  intervals: Statistics["intervals"],
): string {
  const isKnownSigma = uncertainty.dispersion.isKnown;
  const hasSomeSigma = model.blocks.some((block) => isFit(block) && block.statement.sigma);
  const convention = isKnownSigma
    ? "Errors come from the known sigmas, and are not rescaled."
    : !isLeastSquares(model.blocks)
      ? "Errors are scaled by the scatter of the residuals, as the loss weighs them."
      : `Errors are scaled by the scatter of the residuals${hasSomeSigma ? ", because not every fit has a sigma" : ""}.`;
  const penalty = isPenalized ? " They treat the penalty as prior knowledge." : "";
  const hasFewRows = intervals === "bootstrap" && drawsVariance(uncertainty);
  return `${convention}${penalty} ${hasFewRows ? FEW_ROWS_NOTE : INTERVAL_NOTES[intervals](isKnownSigma)}`;
}

/** Sums about the first value cannot lose their digits to a large offset. */
function squaresAboutMean(values: Float64Array, weights?: Float64Array): number {
  const origin = values[0];
  let mass = 0;
  let first = 0;
  let second = 0;
  for (let row = 0; row < values.length; row++) {
    const weight = weights ? weights[row] ** 2 : 1;
    const deviation = values[row] - origin;
    mass += weight;
    first += weight * deviation;
    second += weight * deviation * deviation;
  }
  return second - (first * first) / mass;
}

/** The weighted sum of squares of the observations about each fit's mean. */
function totalSquares({ x, model, compiler }: Solution): number {
  return model.blocks.reduce((total, block) => {
    const sides = isFit(block) ? sidesOf(model.graph, block) : undefined;
    if (!sides || sides.isImplicit) return NaN;
    const observed = valuesOn(compiler, sides.observed, block, x);
    const weights = block.weight === ONE ? undefined : valuesOn(compiler, block.weight, block, x);
    return total + squaresAboutMean(observed, weights);
  }, 0);
}

function correlationOf(a: Float64Array, b: Float64Array): number {
  const sizeA = norm(a);
  const sizeB = norm(b);
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += (a[k] / sizeA) * (b[k] / sizeB);
  return a === b && sizeA > 0 ? 1 : Math.max(-1, Math.min(1, sum));
}

export function statisticsOf(
  solution: Solution,
  uncertainty: Uncertainty,

  intervals: Statistics["intervals"],
): Statistics {
  const { model } = solution;
  const { rss, rank, dof, dispersion } = uncertainty;
  const isKnownSigma = dispersion.isKnown;
  const count = rank + dof;
  const vectors =
    model.parameters.length > MOST_IN_MATRIX
      ? []
      : model.parameters.map(({ slot }) =>
          slot === undefined ? undefined : uncertainty.errorVectorOf(slot),
        );
  const matrixOf = (entry: (a: Float64Array, b: Float64Array) => number): Figure[][] =>
    vectors.map((a) => vectors.map((b) => (a && b ? figure(entry(a, b)) : null)));
  const fit = solution.isPlain ? model.blocks.find(isFit) : undefined;
  const deviance = fit ? errorModelOf(fit).deviance(rss, count, dispersion) : NaN;
  // An unknown variance is one more parameter of the likelihood.
  const fitted = rank + Number(!isKnownSigma);
  return {
    residuals: count,
    rank,
    errorConvention: isKnownSigma ? "known-sigma" : "scatter",
    errorNote: errorNoteOf(solution, uncertainty, intervals),
    intervals,
    residualDeviation: figure(Math.sqrt(rss / dof)),
    reducedChiSquare: isKnownSigma ? figure(rss / dof) : null,
    chiSquarePValue: isKnownSigma && dof > 0 ? figure(chiSquareTail(rss, dof)) : null,
    rSquared: figure(1 - rss / totalSquares(solution)),
    aicc: count > fitted + 1 ? figure(deviance + (2 * fitted * count) / (count - fitted - 1)) : null,
    bic: dof > 0 ? figure(deviance + fitted * Math.log(count)) : null,
    covariance: matrixOf(dot),
    correlation: matrixOf(correlationOf),
  };
}
