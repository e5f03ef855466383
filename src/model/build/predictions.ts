// Compiles a `predict` line to a formula, and the rows on which it is evaluated or solved.
import type { Table } from "../../data/table";
import type { NodeId } from "../../graph/node";
import { columnIdsOf } from "../../graph/queries";
import { substitute } from "../../graph/rewrite";
import type { Rows } from "../../kernel/kernel";
import type { DataStatement, Name, PredictStatement } from "../../language/syntax";
import { sourceOf } from "../../language/tree";
import { clip, quote, series } from "../../language/wording";
import { READING_COLUMN } from "../errors/columns";
import type { PredictionRequest } from "../questions";
import { pickRows } from "../rows";
import { fail } from "./fault";
import { checkIndices } from "./index-check";
import type { LoweringContext } from "./lowering";
import { forEachGroup, isConstantInGroups } from "./prediction-groups";
import { type Given, cellsOf, encoded, inStep, shownCell, tableGivens } from "./prediction-rows";
import {
  type CompiledFit,
  type Direction,
  type PredictionContext,
  chooseFit,
  measuredSide,
} from "./prediction-source";

function atGivens(
  { context, constants }: PredictionContext,
  fit: CompiledFit,
  { at }: PredictStatement,
): Given[] {
  const givens = (at?.value ?? []).map(({ subject, value }): Given => {
    const given = {
      label: clip(sourceOf(context.program, subject.span)),
      cells: cellsOf(constants, value),
      span: value.span,
    };
    if (subject.kind === "name" && context.bindings.get(subject)?.kind === "column")
      return { ...given, column: fit.scope.find(subject).name };
    if (fit.lowering.lower(subject) === measuredSide(context, fit.block)) return given;
    return fail(
      "syntax",
      subject.span,
      `${quote(given.label)} is neither a column nor the measured side of the fit.`,
    );
  });
  givens.forEach(({ label, column, span }, k) => {
    if (givens.findIndex((other) => other.column === column) < k)
      fail("syntax", span, `${quote(label)} is given twice.`);
  });
  return inStep(givens);
}

function fromGivens({ context, tables }: PredictionContext, from: Name, ids: readonly number[]): Given[] {
  const binding = context.bindings.get(from);
  const statement = (binding?.kind === "table" ? binding.statement : undefined) as DataStatement;
  const read = ids.map((id) => context.columnInfo[id]);
  return tableGivens(tables.get(statement) as Table, statement, from.span, read);
}

function idsIn({ graph }: LoweringContext, ...roots: (NodeId | undefined)[]): number[] {
  return [...new Set(roots.flatMap((root) => (root === undefined ? [] : columnIdsOf(graph, root))))];
}

/** What is given, with the groups that it leaves open. `needed` are the columns without which there is no prediction. */
function completed(
  { columnInfo, program }: LoweringContext,
  { scope, block, unknown }: CompiledFit & Direction,
  statement: PredictStatement,
  { written, fitted, needed }: { written: readonly Given[]; fitted: Rows; needed: readonly number[] },
): readonly Given[] {
  const { at, from, target } = statement;
  const name = quote(sourceOf(program, target.span));
  const open = needed
    .map((id) => ({ id, info: columnInfo[id] }))
    .filter(({ info }) => !written.some(({ column }) => column === info.name));
  const lacking = open.filter(({ info }) => !info.labels).map(({ info }) => quote(info.name));
  if (lacking.length > 0)
    fail(
      "unknown-name",
      (at ?? from ?? statement).span,
      `To predict ${name}, the fit also needs ${series(lacking, "and")}.`,
      {
        hint: from ? "Give the table a column of that name." : "Add its value, as in at x = 1, z = 2.",
      },
    );
  const groups = { block, fitted, open };
  const { columns } = scope.table;
  // An experiment is no column of the table, but stands for several.
  const hasExperiments = open.some(({ info }) => !columns.some((column) => column.name === info.name));
  const read = [...fitted.columns.keys()].filter((id) => id !== unknown).map((id) => columnInfo[id]);
  const selectors = written.flatMap((given) => {
    const column = columns.find((own) => own.name === (given.column ?? given.label));
    const uses = read.filter((info) => info.name === given.column);
    const selects =
      uses.length > 0
        ? uses.some(({ labels }) => labels)
        : column && hasExperiments && isConstantInGroups(groups, column);
    if (at && given.column !== undefined && uses.length === 0 && !selects)
      fail("syntax", given.span, `The prediction of ${name} does not depend on ${quote(given.label)}.`);
    return column && selects ? [{ given, column }] : [];
  });
  return forEachGroup(written, groups, selectors);
}

export function predictionRequest(outer: PredictionContext, statement: PredictStatement): PredictionRequest {
  const { context } = outer;
  const { graph, columnInfo, columnValues } = context;
  const { target, at, from } = statement;
  const fit = chooseFit(outer, statement);
  const { block, unknown } = fit;
  const ids = idsIn(context, fit.formula, fit.scatter);
  const whole = new Map(ids.map((id) => [id, columnValues.get(id) as Float64Array]));
  const fitted = block.tableRows
    ? pickRows(whole, block.tableRows)
    : { columns: whole, rowCount: block.rowCount };
  const written = from ? fromGivens(outer, from.value, ids) : atGivens(outer, fit, statement);

  // A measured side that is a formula, such as dead/total, may be given as a whole.
  const measured = measuredSide(context, block) ?? block.left;
  const readingPlace = at ? written.findIndex(({ column }) => column === undefined) : -1;
  const reading = readingPlace < 0 ? measured : graph.column(READING_COLUMN);
  const withReading = (root: NodeId): NodeId => substitute(graph, root, new Map([[measured, reading]]));
  const formula = withReading(fit.formula);
  const needed = idsIn(context, formula).filter((id) => id !== unknown && id !== READING_COLUMN);
  const givens = completed(context, fit, statement, { written, fitted, needed });

  const columns = new Map<number, Float64Array>();
  for (const id of ids) {
    const own = id !== unknown && givens.find(({ column }) => column === columnInfo[id].name);
    if (own) columns.set(id, encoded(own, columnInfo[id]));
  }
  if (readingPlace >= 0)
    columns.set(
      READING_COLUMN,
      encoded(givens[readingPlace], { name: givens[readingPlace].label, spelling: "" }),
    );
  const given = { columns, rowCount: givens[0].cells.length };
  if (unknown === undefined) checkIndices(graph, formula, given, () => " in this prediction");
  const infos = givens.map(({ column }) => columnInfo.find(({ name }) => name === column));
  return {
    statement,
    name: clip(sourceOf(context.program, target.span)),
    block: fit.index,
    given,
    labels: givens[0].cells.map((_, row) =>
      Object.fromEntries(givens.map(({ label, cells }, k) => [label, shownCell(cells[row], infos[k])])),
    ),
    fitted,
    formula,
    unknown,
    scatter: fit.scatter === undefined ? undefined : withReading(fit.scatter),
    reading,
  };
}
