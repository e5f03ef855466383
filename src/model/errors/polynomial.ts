import type { Graph } from "../../graph/graph";
import type { NodeId } from "../../graph/node";

/** c₀ + c₁z + c₂z² + … */
export function polynomial(graph: Graph, z: NodeId, coefficients: readonly number[]): NodeId {
  return coefficients
    .map((c) => graph.constant(c))
    .reduceRight((higher, c) => graph.apply("add", c, graph.apply("mul", z, higher)));
}
