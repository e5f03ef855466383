// Compiles a `predict` line: which fit it reads, in which direction, and on which rows.
import type { Table } from "../../data/table";
import { ONE } from "../../graph/graph";
import type { NodeId } from "../../graph/node";
import { asColumn, columnIdsOf, hasParameters, variesByRow } from "../../graph/queries";
import { substitute } from "../../graph/rewrite";
import { findColumn } from "../../language/columns";
import { columnNeeded, reach } from "../../language/reach";
import type { DataStatement, Expression, Name, PredictStatement } from "../../language/syntax";
import { sourceOf } from "../../language/tree";
import { clip, quote, series } from "../../language/wording";
import { errorModelOf } from "../errors";
import { READING_COLUMN } from "../errors/columns";
import { effectiveVariance } from "../errors/distance";
import { type ColumnInfo, type ResidualBlock, observedOf } from "../model";
import type { PredictionRequest } from "../questions";
import { pickRows } from "../rows";
import { fail } from "./fault";
import { checkIndices } from "./index-check";
import type { Lowering, LoweringContext } from "./lowering";
import {
  type Given,
  cellsOf,
  encoded,
  forEachGroup,
  inStep,
  shownCell,
  tableGivens,
} from "./prediction-rows";
import type { FitSource } from "./row-selection";

export interface CompiledFit extends FitSource {
  readonly block: ResidualBlock;
  /** Among the model's blocks. */
  readonly index: number;
}

interface PredictionContext {
  readonly context: LoweringContext;
  readonly constants: Lowering;
  readonly fits: readonly CompiledFit[];
  readonly tables: ReadonlyMap<DataStatement, Table>;
}

/** How a fit gives the target. */
type Direction = Pick<PredictionRequest, "formula" | "unknown" | "scatter">;

/** The side that is measured, unless the fit is implicit. */
function measuredSide({ graph }: LoweringContext, block: ResidualBlock): NodeId | undefined {
  const observed = observedOf(graph, block);
  return observed !== undefined && variesByRow(graph, observed) ? observed : undefined;
}

function hasColumnsOf(
  { bindings }: LoweringContext,
  { scope }: CompiledFit,
  roots: readonly Expression[],
): boolean {
  const names = scope.table.columns.map(({ name }) => name);
  return reach(roots, bindings)
    .map(columnNeeded)
    .every((column) => !column || findColumn(names, column.text) !== undefined);
}

function scatterOf(
  { graph }: LoweringContext,
  block: ResidualBlock,
  formula: NodeId,
  target: NodeId,
): NodeId {
  const others = errorModelOf(block).uncertainColumns?.filter(({ column }) => column !== target);
  return others
    ? effectiveVariance(graph, formula, others)
    : graph.apply("div", ONE, graph.apply("mul", block.weight, block.weight));
}

/** Undefined if the fit says nothing about the target. */
function directionOf(
  context: LoweringContext,
  { block }: CompiledFit,
  target: NodeId,
): Direction | undefined {
  const { graph } = context;
  const observed = measuredSide(context, block);
  if (hasParameters(graph, target)) return { formula: target };
  const unknown = asColumn(graph, target);
  const predicted = observed === block.left ? block.right : block.left;
  const reads = (root: NodeId): boolean =>
    unknown !== undefined && columnIdsOf(graph, root).includes(unknown);
  if (target === observed && !reads(predicted)) return { formula: predicted };
  const formula = graph.apply("sub", block.left, block.right);
  if (!reads(formula)) return undefined;
  const isBackwards = observed !== undefined && !reads(observed);
  return { formula, unknown, scatter: isBackwards ? scatterOf(context, block, formula, target) : undefined };
}

function chooseFit(
  { context, fits }: PredictionContext,
  { target, at }: PredictStatement,
): CompiledFit & Direction {
  const subjects = at?.value.map(({ subject }) => subject) ?? [];
  const able = fits
    .filter((fit) => hasColumnsOf(context, fit, [target, ...subjects]))
    .flatMap((fit) => {
      const direction = directionOf(context, fit, fit.lowering.lower(target));
      return direction ? [{ ...fit, ...direction }] : [];
    });
  const name = quote(sourceOf(context.program, target.span));
  if (able.length === 0)
    fail("syntax", target.span, `No fit relates ${name} to the values that are given.`, {
      hint: "Predict the left side of a fit, a column of its formula, or a let of its parameters and columns.",
    });
  const isOwnFormula = hasParameters(context.graph, able[0].lowering.lower(target));
  if (isOwnFormula || able.length === 1) return able[0];
  // Of several fits with one column in common, the other columns that are given may tell which is meant.
  const meant = able.filter(({ block, lowering }) =>
    subjects.every((subject) =>
      columnIdsOf(context.graph, lowering.lower(subject)).every((id) => block.columns.has(id)),
    ),
  );
  if (meant.length === 1) return meant[0];
  return fail("syntax", target.span, `Several fits could predict ${name}.`, {
    hint: "Give the right side of the fit a name with let, and predict that name.",
  });
}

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

export function predictionRequest(outer: PredictionContext, statement: PredictStatement): PredictionRequest {
  const { context } = outer;
  const { graph, columnInfo, columnValues } = context;
  const { target, at, from } = statement;
  const fit = chooseFit(outer, statement);
  const { block, unknown } = fit;
  const name = clip(sourceOf(context.program, target.span));
  const measured = measuredSide(context, block) ?? block.left;
  const idsOf = (...roots: (NodeId | undefined)[]): number[] => [
    ...new Set(roots.flatMap((root) => (root === undefined ? [] : columnIdsOf(graph, root)))),
  ];
  const ids = idsOf(fit.formula, fit.scatter);
  const whole = new Map(ids.map((id) => [id, columnValues.get(id) as Float64Array]));
  const fitted = block.tableRows
    ? pickRows(whole, block.tableRows)
    : { columns: whole, rowCount: block.rowCount };

  const written = from ? fromGivens(outer, from.value, ids) : atGivens(outer, fit, statement);
  const reading = at && written.find(({ column }) => column === undefined);
  const replaced = new Map(reading ? [[measured, graph.column(READING_COLUMN)]] : []);
  const [formula, scatter] = [fit.formula, fit.scatter].map((root) =>
    root === undefined ? undefined : substitute(graph, root, replaced),
  ) as [NodeId, NodeId | undefined];
  const needed = idsOf(formula).filter((id) => id !== unknown && id !== READING_COLUMN);
  const lacking = needed.filter((id) => !written.some(({ column }) => column === columnInfo[id].name));
  const lackingNumbers = lacking
    .filter((id) => !columnInfo[id].labels)
    .map((id) => quote(columnInfo[id].name));
  if (lackingNumbers.length > 0)
    fail(
      "unknown-name",
      (at ?? from ?? statement).span,
      `To predict ${quote(name)}, the fit also needs ${series(lackingNumbers, "and")}.`,
      {
        hint: from ? "Give the table a column of that name." : "Add its value, as in at x = 1, z = 2.",
      },
    );
  const unread =
    at &&
    written.find(
      ({ column }) =>
        !ids.some((id) => id !== unknown && columnInfo[id].name === column) && column !== undefined,
    );
  if (unread)
    fail(
      "syntax",
      unread.span,
      `The prediction of ${quote(name)} does not depend on ${quote(unread.label)}.`,
    );

  const givens = forEachGroup(written, lacking, columnInfo, fitted);
  const columns = new Map<number, Float64Array>();
  for (const id of ids) {
    const given = id !== unknown && givens.find(({ column }) => column === columnInfo[id].name);
    if (given) columns.set(id, encoded(given, columnInfo[id]));
  }
  if (reading)
    columns.set(
      READING_COLUMN,
      encoded(givens[written.indexOf(reading)], { name: reading.label, spelling: "" }),
    );
  const rows = { columns, rowCount: givens[0].cells.length };
  if (unknown === undefined) checkIndices(graph, formula, rows, () => " in this prediction");
  const infoOf = ({ column }: Given): ColumnInfo | undefined =>
    columnInfo.find((info) => info.name === column);
  const labels = givens[0].cells.map((_, row) =>
    Object.fromEntries(givens.map((given) => [given.label, shownCell(given.cells[row], infoOf(given))])),
  );
  const request = { statement, name, block: fit.index, given: rows, labels, fitted };
  return { ...request, formula, unknown, scatter, reading: replaced.get(measured) ?? measured };
}
