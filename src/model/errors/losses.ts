// A loss s²·ρ((r/s)²) is the square of r·√(ρ(z)/z) with z = (r/s)², so a robust fit is plain least squares in
// that transformed residual, with exact derivatives. ρ is as SciPy defines it; Tukey's is (1 − (1 − z)³)/3 up to z = 1.
import { type Graph, ONE } from "../../graph/graph";
import type { NodeId } from "../../graph/node";
import type { LossName } from "../../language/syntax";
import { polynomial } from "./polynomial";

interface Loss {
  /** ρ(z)/z */
  shrinkage(graph: Graph, z: NodeId): NodeId;
  /** The value at which ρ stays from z = 1 on, if it does. */
  readonly ceiling?: number;
  /** ρ′(z): the weight that a row has in the end. */
  weight(z: number): number;
  /** The default scale, in standard deviations: it costs 5% of efficiency on normal errors. */
  readonly tuning: number;
}

export const LOSSES: Readonly<Record<LossName, Loss>> = {
  huber: {
    shrinkage: (g, z) =>
      g.apply(
        "select",
        g.apply("atMost", z, ONE),
        ONE,
        g.apply("div", polynomial(g, g.apply("sqrt", z), [-1, 2]), z),
      ),
    weight: (z) => 1 / Math.sqrt(Math.max(z, 1)),
    tuning: 1.345,
  },
  soft_l1: {
    shrinkage: (g, z) =>
      g.apply("div", g.constant(2), g.apply("add", ONE, g.apply("sqrt", g.apply("add", ONE, z)))),
    weight: (z) => 1 / Math.sqrt(1 + z),
    tuning: 1.287,
  },
  cauchy: {
    // The series keeps the derivatives accurate where the quotient's would cancel.
    shrinkage: (g, z) =>
      g.apply(
        "select",
        g.apply("less", z, g.constant(1e-4)),
        polynomial(g, z, [1, -1 / 2, 1 / 3, -1 / 4]),
        g.apply("div", g.apply("log1p", z), z),
      ),
    weight: (z) => 1 / (1 + z),
    tuning: 2.385,
  },
  tukey: {
    shrinkage: (g, z) => polynomial(g, z, [1, -1, 1 / 3]),
    ceiling: 1 / 3,
    weight: (z) => Math.max(0, 1 - z) ** 2,
    tuning: 4.685,
  },
};

export function robustResidual(graph: Graph, name: LossName, residual: NodeId, scale: NodeId): NodeId {
  const ratio = graph.apply("div", residual, scale);
  const z = graph.apply("mul", ratio, ratio);
  const { shrinkage, ceiling } = LOSSES[name];
  const soft = graph.apply("mul", residual, graph.apply("sqrt", shrinkage(graph, z)));
  if (ceiling === undefined) return soft;
  // Written as a constant, a row beyond the ceiling has a derivative of exactly zero.
  return graph.apply(
    "select",
    graph.apply("less", z, ONE),
    soft,
    graph.apply("mul", scale, graph.constant(Math.sqrt(ceiling))),
  );
}
