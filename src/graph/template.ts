// Formulas that differ only in their numbers and in which parameters they read have one template.
import type { Graph } from "./graph";
import { type NodeId, isOperation } from "./node";
import type { Operation } from "./operations";

type Step =
  { readonly op: Operation; readonly args: readonly number[] } | { readonly op: "number" | "parameter" };

export interface Instance {
  /** The same text for all formulas of one template. */
  readonly signature: string;
  /** In an order of evaluation. Operands are places in this list. */
  readonly steps: readonly Step[];
  /** For each step that is a number, its value; for each that is a parameter, its slot. */
  readonly leaves: readonly number[];
}

/** Undefined for a formula with columns, loops, lists or external functions. */
export function instanceOf(graph: Graph, root: NodeId): Instance | undefined {
  const [steps, leaves]: [Step[], number[]] = [[], []];
  const places = new Map<NodeId, number>();
  const add = (step: Step, leaf = 0): number => leaves.push(leaf) && steps.push(step) - 1;
  // Depth first, since the ids depend on which earlier formula first used a node.
  for (const pending = [root]; pending.length > 0;) {
    const id = pending[pending.length - 1];
    const { op, args, value } = graph.nodes[id];
    const missing = args.find((arg) => graph.nodes[arg].known === undefined && !places.has(arg));
    if (missing !== undefined) pending.push(missing);
    else if (op === "parameter" && args.length === 0) places.set(pending.pop() as NodeId, add({ op }, value));
    else if (isOperation(op)) {
      const operands = args.map((arg) => places.get(arg) ?? add({ op: "number" }, graph.nodes[arg].known));
      places.set(pending.pop() as NodeId, add({ op, args: operands }));
    } else return undefined;
  }
  return { signature: JSON.stringify(steps), steps, leaves };
}

/** One formula for all the instances of a template, a row for each. `columnOf` makes a column of what differs among them. */
export function templateOf(
  graph: Graph,
  instances: readonly Instance[],
  parameterCount: number,
  columnOf: (values: Float64Array) => NodeId,
): NodeId {
  const nodes: NodeId[] = [];
  instances[0].steps.forEach((step, k) => {
    if ("args" in step) return nodes.push(graph.apply(step.op, ...step.args.map((place) => nodes[place])));
    const values = Float64Array.from(instances, ({ leaves }) => leaves[k]);
    const leaf = values.every((value) => value === values[0]) ? graph.constant(values[0]) : columnOf(values);
    return nodes.push(step.op === "number" ? leaf : graph.parameter(0, parameterCount, leaf));
  });
  return nodes[nodes.length - 1];
}
