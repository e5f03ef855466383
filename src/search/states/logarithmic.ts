// A problem in coordinates that suit rates: x = c·sinh(u) is the logarithm of a parameter well above c, and passes through zero.
import type { NodeId } from "../../graph/node";
import { asExternal } from "../../graph/queries";
import { rewrite, withOperands } from "../../graph/rewrite";
import { slotFamilies } from "../../graph/structure";
import { type StateFunction, isStateFunction } from "../../kernel/external/ode/system";
import { BoundedProblem } from "../../methods/bounded-problem";
import { Box } from "../../methods/box";
import type { Accuracy } from "../../numerics/ode/problem";
import { indices } from "../../numerics/vector";

/** c against the typical size of a parameter: far below it where the bounds fix the sign, and near it where they do not. */
const LINEAR_BELOW = { oneSign: 1e-5, eitherSign: 0.03 };
/** No descent goes further above the typical size than this factor. */
const REACH = 1e8;

export class LogarithmicCoordinates {
  /** For each slot c; or 0 for a linear parameter, which stays as it is so that it can be eliminated. */
  private readonly widths: Float64Array;
  private readonly box: Box;

  constructor(
    private readonly problem: BoundedProblem,
    typicalSizes: Float64Array,
  ) {
    const { graph, roots, box, linear } = problem;
    const kept = slotFamilies(graph, roots)
      .filter((slots) => slots.every((slot) => linear.includes(slot)))
      .flat();
    const hasOneSign = (slot: number): boolean => box.lower[slot] >= 0 || box.upper[slot] <= 0;
    this.widths = typicalSizes.map((size, slot) =>
      kept.includes(slot) ? 0 : size * (hasOneSign(slot) ? LINEAR_BELOW.oneSign : LINEAR_BELOW.eitherSign),
    );
    const furthest = (sign: number): Float64Array =>
      this.toSearch(
        box.clamp(typicalSizes.map((size, slot) => sign * (kept.includes(slot) ? Infinity : REACH * size))),
      );
    this.box = new Box(furthest(-1), furthest(1));
  }

  toSearch(x: Float64Array): Float64Array {
    return x.map((value, slot) => (this.widths[slot] > 0 ? Math.asinh(value / this.widths[slot]) : value));
  }

  toModel(u: Float64Array): Float64Array {
    return this.problem.box.clamp(
      u.map((value, slot) => (this.widths[slot] > 0 ? this.widths[slot] * Math.sinh(value) : value)),
    );
  }

  /** The problem in these coordinates, integrated to that accuracy. */
  problemAt(accuracyOf: (fn: StateFunction) => Accuracy): BoundedProblem {
    const { graph, objective, roots } = this.problem;
    const variants = new Map<StateFunction, StateFunction>();
    const nodes = rewrite(graph, roots, (id, args) => {
      const fn = asExternal(graph, id);
      if (!isStateFunction(fn))
        return graph.nodes[id].op === "parameter" ? this.parameter(id) : withOperands(graph, id, args);
      const variant = variants.get(fn) ?? { ...fn, accuracy: accuracyOf(fn) };
      variants.set(fn, variant);
      return graph.external(variant, args, graph.externals[graph.nodes[id].value].output);
    });
    return new BoundedProblem(
      objective.withTerms(objective.terms.map((term, k) => ({ ...term, node: nodes[k] }))),
      this.box,
    );
  }

  private parameter(id: NodeId): NodeId {
    const { graph } = this.problem;
    const { value: first, size, args } = graph.nodes[id];
    if (this.widths[first] === 0) return id;
    const widths = indices(size).map((k) => graph.constant(this.widths[first + k]));
    const width = widths.every((node) => node === widths[0])
      ? widths[0]
      : graph.item(graph.list(widths), args[0]);
    return graph.apply("mul", width, graph.apply("sinh", id));
  }
}
