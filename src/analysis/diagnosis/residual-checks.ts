// Statistical tests of a fit's residuals. Each is set to raise a false alarm on well under 1 good fit in 1,000.
import type { Diagnostic } from "../../language/diagnostic";
import { keywordSpan } from "../../language/tree";
import { clip, insertion, series } from "../../language/wording";
import { ascendingOrder, extent, pick, sumOfSquares } from "../../linalg/vector";
import { type FitBlock, isFit, tableRowOf } from "../../model/model";
import { pickRows, spreadRows } from "../../model/rows";
import { seededRandom } from "../../solve/random";
import { columnsOf, sidesOf, valuesOn } from "../fit-sides";
import { chiSquareTail, studentTail } from "../statistics/distributions";
import type { Uncertainty } from "../statistics/uncertainty";
import { type Case, show } from "./case";

const FALSE_ALARM = 3e-4;
const PATTERN_ROWS = { least: 8, most: 4096 };
/** Leverage is worked out for this many of the largest residuals, and this many may be named at once. */
const OUTLIERS = { examined: 40, named: 5 };
/** A residual this small against its own observation may be nothing but the rounding of the table. */
const TABLE_ROUNDING = 1e-5;

/** The first row from `row` on whose residual exceeds the floor. A function so small is optimised at once. */
function nextAbove(residuals: Float64Array, row: number, floor: number): number {
  while (row < residuals.length && Math.abs(residuals[row]) <= floor) row++;
  return row;
}

function largestRows(residuals: Float64Array, count: number): number[] {
  const rows: number[] = [];
  for (let row = 0, floor = -1; row < residuals.length; row = nextAbove(residuals, row + 1, floor)) {
    if (rows.push(row) < 2 * count) continue;
    rows.sort((a, b) => Math.abs(residuals[b]) - Math.abs(residuals[a])).length = count;
    floor = Math.abs(residuals[rows[count - 1]]);
  }
  return rows;
}

/** Externally studentised residuals with Bonferroni's correction, several at a time so that they cannot mask one another (Rosner 1983). */
function outlyingRows(
  study: Case,
  block: FitBlock,
  residuals: Float64Array,
  { qr, rank, dof }: Uncertainty,
): { row: number; deviations: number }[] {
  const { course, x } = study.outcome;
  const candidates = largestRows(residuals, OUTLIERS.examined);
  const slopes = course.formulation.compiler
    .differentiate(block.residual, pickRows(block.columns, candidates), x)
    .transpose();
  const ranked = candidates
    .map((row, k) => ({
      row,
      drop: residuals[row] ** 2 / Math.max(1e-6, 1 - sumOfSquares(qr.whiten(slopes.column(k)))),
    }))
    .sort((a, b) => b.drop - a.drop);
  const freedom = block.rowCount - Math.min(rank, study.model.graph.slotsOf([block.residual]).length);
  const most = Math.min(OUTLIERS.named, Math.max(1, Math.floor(freedom / 8)), freedom - 2);
  let rest = sumOfSquares(residuals);
  let found: { row: number; deviations: number }[] = [];
  for (let k = 0; k < most; k++) {
    rest -= ranked[k].drop;
    if (k > 0 && rest <= 0) break;
    const variance = Math.max(rest, 0) / (freedom - k - 1);
    const level = FALSE_ALARM / (rank + dof) / (k === 0 ? 1 : 100);
    if (2 * studentTail(Math.sqrt(ranked[k].drop / variance), freedom - k - 1) < level) {
      found = ranked
        .slice(0, k + 1)
        .map(({ row, drop }) => ({ row, deviations: Math.sqrt(drop / variance) }));
    }
  }
  return found;
}

function outliers(
  study: Case,
  block: FitBlock,
  residuals: Float64Array,
  uncertainty: Uncertainty,
): Diagnostic[] {
  const { course, x } = study.outcome;
  const suspects = outlyingRows(study, block, residuals, uncertainty);
  if (suspects.length === 0) return [];
  const on = (id: number): Float64Array => valuesOn(course.formulation.compiler, id, block, x);
  const [observed, weights] = [on(sidesOf(study.model.graph, block).observed), on(block.weight)];
  const [least, most] = extent(observed);
  const found = suspects.filter(
    ({ row }) =>
      Math.abs(residuals[row] / weights[row]) >
      TABLE_ROUNDING * Math.min(Math.abs(observed[row]), most - least),
  );
  if (found.length === 0) return [];
  const sizes = found.map(
    ({ row, deviations }) =>
      `row ${tableRowOf(block, row) + 1} ${deviations < 1e4 ? `by ${show(deviations, 2)} standard deviations` : "where the others lie on it"}`,
  );
  const { span } = block.statement;
  return [
    study.say(
      "warning",
      "outlier",
      keywordSpan(block.statement),
      `The curve misses ${series(sizes, "and")}, which is too far for chance.`,
      {
        hint: "Check the data there. To limit the pull of such rows, add loss huber, or leave them out with a where clause.",
        fixes: [
          ...found.flatMap(({ row }) => study.leaveOut(block, row)),
          insertion(span.end, " loss huber", "Use a robust loss"),
        ],
        dataLocation: study.locate(block, found[0].row),
      },
    ),
  ];
}

/** The chance that neighbours agree so well by luck, by the rank version of von Neumann's ratio (Bartels 1982). */
export function patternChance(sequence: Float64Array): number {
  const n = sequence.length;
  const ranks = new Float64Array(n);
  // Equal residuals are ranked at random, or their order alone would look like a trend.
  const random = seededRandom(n);
  const lots = sequence.map(random);
  ascendingOrder([sequence, lots]).forEach((place, rank) => (ranks[place] = rank));
  const quarterRatio =
    (3 * sumOfSquares(ranks.subarray(1).map((rank, i) => rank - ranks[i]))) / (n * (n * n - 1));
  // A quarter of the ratio is close to a symmetric beta variable, which maps onto Student's t.
  const freedom = (5 * n * (n + 1) * (n - 1) ** 2) / ((n - 2) * (5 * n * n - 2 * n - 9)) - 1;
  return studentTail(
    (Math.sqrt(freedom) * (0.5 - quarterRatio)) / Math.sqrt(quarterRatio * (1 - quarterRatio)),
    freedom,
  );
}

function pattern(study: Case, block: FitBlock, residuals: Float64Array, fits: number): Diagnostic[] {
  const { model } = study;
  const { numbers, groups } = columnsOf(model, sidesOf(model.graph, block).predicted);
  const rows = spreadRows(block.rowCount, PATTERN_ROWS.most);
  if (rows.length < PATTERN_ROWS.least) return [];
  const random = seededRandom(0);
  const lots = new Float64Array(rows.length).map(random);
  for (const predictor of numbers) {
    // Replicates come in random order, since a file may list them by size.
    const keys = [
      ...[...groups, predictor].map((id) => pick(block.columns.get(id) as Float64Array, rows)),
      lots,
    ];
    const chance = patternChance(pick(pick(residuals, rows), ascendingOrder(keys)));
    if (!(chance < FALSE_ALARM / numbers.length / fits)) continue;
    const odds = chance > 1e-15 ? `p = ${show(chance, 1)}` : "p < 1e-15";
    const message = `The residuals are not random: along ${clip(model.columns[predictor].name)}, they stay above or below the curve for long stretches (${odds}).`;
    const hint =
      "The model misses something in the data, or their errors are correlated. Either way the error bars are too small. Look at the plot: if the curve is far off, a better minimum may need a start near it.";
    return [study.say("warning", "residual-pattern", block.statement.right.span, message, { hint })];
  }
  return [];
}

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
  const { course, x } = study.outcome;
  const fits = study.model.blocks.filter(isFit);
  const checks = (isExact ? [] : fits).flatMap((block) => {
    const residuals = course.formulation.compiler.evaluate(block.residual, block, x);
    return [
      ...(block.loss ? [] : outliers(study, block, residuals, uncertainty)),
      ...pattern(study, block, residuals, fits.length),
    ];
  });
  return fits.length > 0
    ? [...chiSquare(study, fits[0], uncertainty), ...unheeded(study, fits, uncertainty), ...checks]
    : [];
}
