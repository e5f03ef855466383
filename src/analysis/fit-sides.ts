// Which side of a fit is the measurement, and which columns the other side follows.
import type { Expression } from "../language/syntax";
import type { Graph, NodeId } from "../model/graph/graph";
import type { Compiler } from "../model/kernel/compiler";
import type { Rows } from "../model/kernel/kernel";
import { type FitBlock, type Model, observedOf } from "../model/model";

export interface Sides {
  readonly observed: NodeId;
  readonly observedText: Expression;
  readonly predicted: NodeId;
  /** Both sides have parameters, or neither has a column, so none is a measurement. */
  readonly isImplicit: boolean;
}

export function sidesOf(graph: Graph, block: FitBlock): Sides {
  const [{ nodes }, { left, right, statement }] = [graph, block];
  const isReversed = observedOf(graph, block) === right;
  const [observed, predicted] = isReversed ? [right, left] : [left, right];
  const isImplicit = nodes[observed].active || !nodes[observed].varying;
  return { observed, predicted, observedText: isReversed ? statement.right : statement.left, isImplicit };
}

/** The ids of the columns that a node depends on: those that hold numbers, and those that tell groups apart. */
export function columnsOf({ graph, columns }: Model, root: NodeId): { numbers: number[]; groups: number[] } {
  const nodes = graph.reachable([root], (node) => node.varying).map((id) => graph.nodes[id]);
  const ids = nodes.filter(({ op }) => op === "column").map(({ value }) => value);
  return { numbers: ids.filter((id) => !columns[id].labels), groups: ids.filter((id) => columns[id].labels) };
}

/** A node's value on each row. A bare column is not copied, so the result must not be changed. */
export function valuesOn(compiler: Compiler, id: NodeId, rows: Rows, x: Float64Array): Float64Array {
  const { op, value } = compiler.graph.nodes[id];
  return (op === "column" && rows.columns.get(value)) || compiler.evaluate(id, rows, x);
}
