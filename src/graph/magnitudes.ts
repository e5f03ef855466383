// Dimensional analysis by orders of magnitude. The logarithm of a node's size is linear in those of the parameters; terms
// that are added are of one size, and the argument of a function such as `exp` is of size 1. The sizes that meet these
// conditions best, by least squares, follow any change in the units of the data.
import { cholesky, solveFactored } from "../numerics/cholesky";
import { Matrix } from "../numerics/matrix";
import { addScaled, dot, unitVector } from "../numerics/vector";
import type { Graph } from "./graph";
import { type NodeId, isActive } from "./node";
import { COMPARISONS } from "./operations";

/** A size that no condition decides is 1. */
const RIDGE = 1e-6;
const MOST_PARAMETERS = 100;

const POWERS: Partial<Record<string, readonly number[]>> = {
  neg: [1],
  abs: [1],
  sum: [1],
  sqrt: [1 / 2],
  cbrt: [1 / 3],
  mul: [1, 1],
  scale: [1, 1],
  div: [1, -1],
};
/** Their operands are of one size, which is also theirs. */
const ALIKE: ReadonlySet<string> = new Set(["add", "sub", "min", "max", "hypot", "mod", "select"]);
const LOGARITHMS: ReadonlySet<string> = new Set(["log", "log2", "log10"]);

/** Coefficients of the parameters' logarithms, then a constant. Undefined for a zero, which suits any size. */
type Form = Float64Array | undefined;

/** The typical size of each node that depends on parameters. `sizeOf` gives that of a node that does not. */
export function magnitudesOf(
  graph: Graph,
  roots: readonly NodeId[],
  sizeOf: (id: NodeId) => number,
): Map<NodeId, number> {
  const { nodes } = graph;
  const active = graph.reachable(roots, isActive).filter((id) => nodes[id].active);
  const parameters = active.filter((id) => nodes[id].op === "parameter");
  const count = parameters.length;
  if (count > MOST_PARAMETERS) return new Map();
  const one = new Float64Array(count + 1);
  const normal = new Matrix(count, count).shifted(RIDGE);
  const right = new Float64Array(count);
  const forms = new Map<NodeId, Form>();

  const formOf = (id: NodeId): Form => {
    if (nodes[id].active) return forms.get(id);
    const logarithm = nodes[id].loops.length > 0 ? 0 : Math.log(sizeOf(id));
    return Number.isFinite(logarithm) ? one.with(count, logarithm) : undefined;
  };
  const equate = (a: Form, b: Form): Form => {
    if (!a || !b) return a ?? b;
    const gap = addScaled(a, -1, b);
    for (let j = 0; j < count; j++) {
      right[j] -= gap[j] * gap[count];
      for (let i = 0; i < count && gap[j] !== 0; i++) normal.set(i, j, normal.get(i, j) + gap[i] * gap[j]);
    }
    return a.map((part, k) => (part + b[k]) / 2);
  };
  const product = (factors: readonly NodeId[], powers: readonly number[]): Form =>
    factors
      .map(formOf)
      .reduce<Form>((total, form, k) => total && form && addScaled(total, powers[k], form), one);
  const derive = (id: NodeId): Form => {
    const { op, args } = nodes[id];
    if (op === "parameter") return unitVector(count + 1, parameters.indexOf(id));
    const powers = POWERS[op];
    if (powers) return product(args, powers);
    if (op === "pow") {
      const { known } = nodes[args[1]];
      if (known === undefined) equate(formOf(args[1]), one);
      return nodes[args[1]].varying ? one : product([args[0]], [known ?? 1]);
    }
    const operands = op === "select" ? args.slice(1) : args;
    if (op === "sub" && args.every((arg) => LOGARITHMS.has(nodes[arg].op))) {
      equate(formOf(nodes[args[0]].args[0]), formOf(nodes[args[1]].args[0]));
      return one;
    }
    if (ALIKE.has(op)) return operands.map(formOf).reduce(equate);
    if (COMPARISONS.has(op) || op === "atan2") operands.map(formOf).reduce(equate);
    else if (args.length === 1 && op !== "sign" && !LOGARITHMS.has(op)) equate(formOf(args[0]), one);
    return one;
  };
  for (const id of active) forms.set(id, derive(id));

  const factor = cholesky(normal);
  const logarithms = Float64Array.of(...(factor ? solveFactored(factor, right) : right.fill(0)), 1);
  return new Map(active.map((id) => [id, Math.exp(dot(forms.get(id) ?? one, logarithms))]));
}
