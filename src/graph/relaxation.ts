import type { Graph } from "./graph";
import { type NodeId, isActive } from "./node";

/** What each way of rounding adds to its argument on average. */
const MEAN_SHIFT: Partial<Record<string, number>> = { floor: -0.5, ceil: 0.5, round: 0 };

/** The continuous relaxation of a formula: each staircase that parameters move becomes the line through its middle. */
export function withoutRounding(graph: Graph, root: NodeId): NodeId {
  const relaxed = new Map<NodeId, NodeId>();
  for (const id of graph.reachable([root], isActive)) {
    const { op, args, active } = graph.nodes[id];
    if (!active) continue;
    const operands = args.map((arg) => relaxed.get(arg) ?? arg);
    const shift = MEAN_SHIFT[op];
    if (shift !== undefined) relaxed.set(id, graph.apply("add", operands[0], graph.constant(shift)));
    else if (args.some((arg) => relaxed.has(arg))) relaxed.set(id, graph.rebuild(id, operands));
  }
  return relaxed.get(root) ?? root;
}

/** The arguments of the staircases that parameters move. */
export function roundedNodesOf(graph: Graph, root: NodeId): NodeId[] {
  return graph.reachable([root], isActive).flatMap((id) => {
    const { op, args, active, loops } = graph.nodes[id];
    return active && loops.length === 0 && op in MEAN_SHIFT ? args[0] : [];
  });
}
