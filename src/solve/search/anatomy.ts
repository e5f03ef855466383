// What the search knows about a formula before it tries any values.
import type { Graph, NodeId } from "../../model/graph/graph";
import { additiveTerms } from "../../model/structure";
import type { Terrain } from "../terrain";

export class Anatomy {
  readonly graph: Graph;
  /** The slots that have to be searched for. */
  readonly nonlinear: readonly number[];
  /** For each term that the model adds up, its nonlinear slots in order of appearance. */
  readonly groups: readonly (readonly number[])[];
  /** For each group, the linear slots of its terms. */
  readonly amplitudes: readonly (readonly number[])[];
  private readonly linear: ReadonlySet<number>;
  private readonly slots = new Map<NodeId, readonly number[]>();
  private readonly shaped = new Set<NodeId>();

  constructor({ objective, roots, linear }: Terrain) {
    const graph = (this.graph = objective.compiler.graph);
    this.linear = new Set(linear);
    const searched = (ids: readonly NodeId[]): number[] =>
      graph.slotsOf(ids).filter((slot) => !this.linear.has(slot));
    this.nonlinear = searched(roots).sort((a, b) => a - b);
    const terms = roots.flatMap((root) => additiveTerms(graph, root));
    const groups = terms.map((term) => searched([term]));
    this.groups = [
      ...new Map(groups.filter(({ length }) => length > 0).map((group) => [group.join(), group])).values(),
    ];
    this.amplitudes = this.groups.map((group) =>
      graph
        .slotsOf(terms.filter((_, k) => groups[k].join() === group.join()))
        .filter((slot) => this.linear.has(slot)),
    );
    for (const id of graph.reachable(roots)) {
      const { op, args } = graph.nodes[id];
      if (op === "column" || (op !== "parameter" && args.some((arg) => this.shaped.has(arg))))
        this.shaped.add(id);
    }
  }

  slotsOf(id: NodeId): readonly number[] {
    const slots = this.slots.get(id) ?? this.graph.slotsOf([id]);
    this.slots.set(id, slots);
    return slots;
  }

  /** Whether a node follows the data's columns, and not just the group that a row is in. */
  isShaped(id: NodeId): boolean {
    return this.shaped.has(id);
  }

  /** Whether a linear parameter will give the node whatever size it needs. */
  isSelfScaling(id: NodeId): boolean {
    return this.slotsOf(id).some((slot) => this.linear.has(slot));
  }
}
