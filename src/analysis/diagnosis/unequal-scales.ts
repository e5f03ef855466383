// Several fits with no weights add their squares as they are, so the one with the largest numbers decides alone.
import type { Diagnostic } from "../../language/diagnostic";
import { writeNumber } from "../../language/edits";
import { keywordSpan } from "../../language/tree";
import { insertion } from "../../language/wording";
import { errorModelOf } from "../../model/errors";
import type { FitBlock } from "../../model/model";
import { norm } from "../../numerics/vector";
import { sidesOf, valuesOn } from "../fit-sides";
import { type DiagnosisContext, show } from "./context";

/** At this ratio, the smaller fit has a ten-thousandth of the say. */
const UNEQUAL = 100;

export function unequalScales(context: DiagnosisContext, fits: readonly FitBlock[]): Diagnostic[] {
  const { compiler, x } = context.solution;
  const isBare = (fit: FitBlock): boolean =>
    !fit.statement.sigma && !fit.statement.weight && errorModelOf(fit).isLeastSquares;
  if (fits.length < 2 || !fits.every(isBare)) return [];
  const sized = fits
    .map((fit) => ({ fit, sides: sidesOf(context.model.graph, fit) }))
    .filter(({ sides }) => !sides.isImplicit)
    .map(({ fit, sides }) => ({
      statement: fit.statement,
      text: context.textOf(sides.observedText.span),
      size: norm(valuesOn(compiler, sides.observed, fit, x)) / Math.sqrt(fit.rowCount),
    }))
    .filter(({ size }) => size > 0)
    .sort((a, b) => a.size - b.size);
  const [least, most] = [sized[0], sized[sized.length - 1]];
  if (sized.length < 2 || most.size < UNEQUAL * least.size) return [];
  const edits = sized.flatMap(
    ({ statement, size }) => insertion(statement.span.end, ` weight 1/${writeNumber(size, 2)}^2`).edits,
  );
  const message = `${most.text} is about ${show(most.size / least.size, 2)} times as large as ${least.text}, and neither has a weight, so this fit has almost no influence on the result.`;
  return [
    context.diagnostic("info", "unequal-scales", keywordSpan(least.statement), message, {
      hint: "Give each fit its sigma, or a weight of one over the square of its typical error.",
      fixes: [{ title: "Weigh each fit by the size of its data", edits }],
    }),
  ];
}
