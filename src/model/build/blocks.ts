// Compiles one fit, equation or penalty to a block of residuals.
import { LIMITS } from "../../language/limits";
import type { EquationStatement, FitStatement, PenaltyStatement } from "../../language/syntax";
import { markDelicate } from "../graph/delicate";
import { type NodeId, ONE, ZERO } from "../graph/graph";
import type { Columns } from "../kernel/kernel";
import { type Block, tableRowOf } from "../model";
import { pickRows } from "../rows";
import { fail } from "./fault";
import { checkIndices } from "./index-check";
import type { Lowering, LoweringContext } from "./lowering";
import type { FitSource } from "./row-selection";
import { addColumn } from "./site";

function columnsUsed({ graph, columnValues }: LoweringContext, root: NodeId): Columns {
  const columns = graph
    .reachable([root], (node) => node.varying)
    .filter((id) => graph.nodes[id].op === "column");
  return new Map(
    columns.map((id) => [graph.nodes[id].value, columnValues.get(graph.nodes[id].value) as Float64Array]),
  );
}

function lossOf({ loss }: FitStatement, lowering: Lowering): Block["loss"] {
  if (!loss?.value.scale) return loss && { name: loss.value.name };
  const { value: scale } = lowering.constant(loss.value.scale, "The scale of a loss");
  if (!(scale > 0 && scale < Infinity))
    fail("syntax", loss.value.scale.span, "The scale of a loss must be positive and finite.");
  return { name: loss.value.name, scale };
}

export function fitBlock(
  context: LoweringContext,
  { fit, site, lowering }: FitSource,
  tableRows: Uint32Array | undefined,
): Block {
  const { graph } = context;
  const [left, right] = [lowering.lower(fit.left), lowering.lower(fit.right)];
  const clause = fit.sigma ?? fit.weight;
  const scaling = clause ? lowering.lower(clause.value) : ONE;
  graph.origin = { span: (clause ?? fit).span };
  const weight = fit.weight ? graph.apply("sqrt", scaling) : graph.apply("div", ONE, scaling);
  graph.origin = { span: fit.span };
  const residual = graph.apply("mul", graph.apply("sub", left, right), weight);
  markDelicate(graph, residual);
  const columns = columnsUsed(context, residual);
  const rows = tableRows ? pickRows(columns, tableRows) : { columns, rowCount: site.table.rowCount };
  const block = {
    statement: fit,
    left,
    right,
    weight,
    residual,
    ...rows,
    tableRows,
    loss: lossOf(fit, lowering),
  };
  checkIndices(graph, residual, block, (row) => ` on row ${tableRowOf(block, row) + 1}`);
  return block;
}

/** The members of a family are its rows, and its index is a column. */
export function familyBlock(
  context: LoweringContext,
  lowering: Lowering,
  statement: EquationStatement | PenaltyStatement,
): Block {
  const { graph } = context;
  const { over } = statement;
  const { first, count } = over
    ? lowering.range(over.range, LIMITS.residuals, "residual")
    : { first: 1, count: 1 };
  const name = over?.variable.text ?? "";
  const members = new Float64Array(count).map((_, k) => first + k);
  const locals = new Map(
    over ? [[over.variable, addColumn(context, { name, spelling: name }, members)]] : [],
  );
  const left = lowering.lower(statement.kind === "equation" ? statement.left : statement.value, locals);
  const right = statement.kind === "equation" ? lowering.lower(statement.right, locals) : ZERO;
  graph.origin = { span: statement.span };
  const residual = graph.apply("sub", left, right);
  markDelicate(graph, residual);
  const block = {
    statement,
    left,
    right,
    weight: ONE,
    residual,
    columns: columnsUsed(context, residual),
    rowCount: count,
  };
  checkIndices(graph, residual, block, (row) => (over ? ` at ${name} = ${first + row}` : ""));
  return block;
}
