// An implicit formula can lower its residuals by answering less to the data, as a circle does by shrinking. The fit by
// distances from the curve cannot.
import { ONE } from "../../graph/graph";
import { hasParameters } from "../../graph/queries";
import { columnDerivative } from "../../graph/column-derivative";
import type { Diagnostic, Fix } from "../../language/diagnostic";
import { sourceOf } from "../../language/tree";
import { insertion, replacement, series } from "../../language/wording";
import { descend } from "../../methods/lm/descend";
import { PlainEvaluator } from "../../methods/lm/evaluator";
import { distancesFrom } from "../../model/errors/distance";
import type { FitBlock } from "../../model/model";
import { pickRows, spreadRows } from "../../model/rows";
import { columnsOf, sidesOf } from "../fit-sides";
import type { Uncertainty } from "../statistics/uncertainty";
import { COMPARISON_FIT, notableShift } from "./bias";
import type { DiagnosisContext } from "./context";

/** A slope follows the parameters if it changes by this fraction on one of so many rows when they move by their errors. */
const STEADY = { change: 1e-9, rows: 64 };

/** The columns that may be measured. None if one column enters as the measurement of an ordinary fit does. */
function measuredColumns(
  context: DiagnosisContext,
  block: FitBlock,
  formula: number,
  uncertainty: Uncertainty,
): number[] {
  const { model, compiler, x } = context.solution;
  const { graph } = model;
  const { observed, predicted, isImplicit } = sidesOf(graph, block);
  const candidates = columnsOf(model, isImplicit ? formula : observed).numbers;
  if (!isImplicit && candidates.some((id) => !columnsOf(model, predicted).numbers.includes(id))) return [];
  const rows = pickRows(block.columns, spreadRows(block.rowCount, STEADY.rows));
  // Unequal fractions keep the changes of two parameters from cancelling.
  const moved = x.map((value, slot) => value + (uncertainty.stderrOf(slot) || 0) / (slot + Math.SQRT2));
  const isSteady = (id: number): boolean => {
    const slope = columnDerivative(graph, formula, graph.column(id));
    const [here, there] = [x, moved].map((at) => compiler.evaluate(slope, rows, at));
    return (
      here.some((value) => value !== 0) &&
      here.every((value, row) => !(Math.abs(there[row] - value) > STEADY.change * Math.abs(value)))
    );
  };
  return candidates.some(isSteady) ? [] : candidates;
}

function fixOf(
  { source }: DiagnosisContext,
  { statement }: FitBlock,
  names: readonly string[],
): { clause: string; fix: Fix } {
  const { sigma, weight, span } = statement;
  const written = sigma ?? weight;
  const text = written ? sourceOf(source.program, written.value.span) : "1";
  const clause = `errors ${names.map((name) => `${name} ± ${weight ? `1/sqrt(${text})` : text}`).join(", ")} relative`;
  const title = "Fit by distances from the curve";
  return {
    clause,
    fix: written ? replacement(written.span, clause, title) : insertion(span.end, ` ${clause}`, title),
  };
}

export function implicitFit(
  context: DiagnosisContext,
  block: FitBlock,
  uncertainty: Uncertainty,
): Diagnostic[] {
  const { model, problem, box, x } = context.solution;
  const { graph } = model;
  if (hasParameters(graph, block.weight)) return [];
  const formula = graph.apply("sub", block.left, block.right);
  const ids = measuredColumns(context, block, formula, uncertainty);
  if (ids.length === 0) return [];
  const sigma = graph.apply("div", ONE, block.weight);
  const { residual } = distancesFrom(
    graph,
    formula,
    ids.map((id) => ({ column: graph.column(id), sigma })),
  );
  const terms = problem.objective.terms.map((term) =>
    term.block === block ? { ...term, node: residual } : term,
  );
  const byDistances = descend(new PlainEvaluator(problem.objective.withTerms(terms)), box, x, COMPARISON_FIT);
  const shift = notableShift(context, uncertainty, byDistances.x);
  if (!shift) return [];
  const names = ids.map((id) => model.columns[id].spelling);
  const { clause, fix } = fixOf(context, block, names);
  const { left, right } = block.statement;
  const message = `The parameters change how strongly this formula answers to ${series(names, "and")}, which biases the fit. A fit by distances from the curve would ${shift}.`;
  const hint = `Say which columns are measured, and how well, with a clause such as ${clause}.`;
  return [
    context.diagnostic(
      "warning",
      "implicit-fit",
      { start: block.statement.span.start, end: Math.max(left.span.end, right.span.end) },
      message,
      { hint, fixes: [fix] },
    ),
  ];
}
