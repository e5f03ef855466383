import { Matrix } from "../../linalg/matrix";
import { type Contribution, gradientOf, hessianOf } from "../graph/derivatives";
import { type Graph, type NodeId, ZERO } from "../graph/graph";
import { roundoffOf } from "../graph/roundoff";
import { ONE_THREAD } from "../pool";
import type { Workload } from "./chunks";
import { Compiled } from "./compiled";
import type { Rows } from "./kernel";
import { schedule } from "./program";

/** A single fit, on the calling thread. */
export const ONE_FIT: Workload = { pool: ONE_THREAD, passes: 10 };

/** Compiles nodes of one graph, each of them once. */
export class Compiler {
  private readonly compiled = new Map<string, Compiled>();
  private readonly gradients = new Map<NodeId, Contribution[]>();

  constructor(
    readonly graph: Graph,
    readonly parameterCount: number,
    readonly settingCount: number,
    readonly workload = ONE_FIT,
  ) {}

  gradient(root: NodeId): Contribution[] {
    const gradient = this.gradients.get(root) ?? gradientOf(this.graph, root);
    this.gradients.set(root, gradient);
    return gradient;
  }

  value(root: NodeId): Compiled {
    return this.once(`value ${root}`, 1, () => [{ loops: [], slot: ZERO, value: root }]);
  }

  /** The derivatives by every parameter, then the value. */
  jacobian(root: NodeId): Compiled {
    const size = this.parameterCount;
    return this.once(`jacobian ${root}`, size + 1, () => [
      { loops: [], slot: this.graph.constant(size), value: root },
      ...this.gradient(root),
    ]);
  }

  /** The derivatives by the parameters in `slots` alone, then the value. */
  partialJacobian(root: NodeId, slots: readonly number[]): Compiled {
    const { graph } = this;
    const spare = slots.length + 1;
    return this.once(`partial ${root} ${slots.join()}`, spare + 1, () => {
      const places = new Array<NodeId>(this.parameterCount).fill(graph.constant(spare));
      slots.forEach((slot, place) => (places[slot] = graph.constant(place)));
      const list = graph.list(places);
      const moved = this.gradient(root).map((contribution) => {
        const { known } = graph.nodes[contribution.slot];
        return {
          ...contribution,
          slot: known === undefined ? graph.item(list, contribution.slot) : places[known],
        };
      });
      const wanted = moved.filter(({ slot }) => slot !== graph.constant(spare));
      return [{ loops: [], slot: graph.constant(slots.length), value: root }, ...wanted];
    });
  }

  /** The value times its second derivatives, to be summed over the rows. */
  curvature(root: NodeId): Compiled {
    const size = this.parameterCount;
    return this.once(`curvature ${root}`, size * size, () => hessianOf(this.graph, root, root, size), true);
  }

  roundoff(root: NodeId): Compiled {
    return this.once(`roundoff ${root}`, 1, () => [
      { loops: [], slot: ZERO, value: roundoffOf(this.graph, root) },
    ]);
  }

  /** A node's value on every row. */
  evaluate(root: NodeId, rows: Rows, inputs: Float64Array = new Float64Array(0)): Float64Array {
    return this.tabulate(this.value(root), rows, inputs).data;
  }

  /** A node's derivatives on every row, with its value as the last column. */
  differentiate(root: NodeId, rows: Rows, inputs: Float64Array): Matrix {
    return this.tabulate(this.jacobian(root), rows, inputs);
  }

  private tabulate(compiled: Compiled, rows: Rows, inputs: Float64Array): Matrix {
    const table = new Matrix(rows.rowCount, compiled.program.outputs);
    compiled.on(rows, ONE_FIT.passes).evaluate({ inputs, rows }, table, 0);
    return table;
  }

  private once(
    key: string,
    outputs: number,
    contributions: () => Contribution[],
    isSummed = false,
  ): Compiled {
    let compiled = this.compiled.get(key);
    if (!compiled) {
      const shape = { parameters: this.parameterCount, settings: this.settingCount, outputs, isSummed };
      compiled = new Compiled(schedule(this.graph, contributions(), shape));
      this.compiled.set(key, compiled);
    }
    return compiled;
  }
}
