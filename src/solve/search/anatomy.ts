// What the search knows about a formula before it tries any values.
import type { Graph, Node, NodeId } from "../../model/graph/graph";
import { withoutWeight } from "../../model/sample";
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
  private readonly selfScaling = new Set<NodeId>();
  private readonly shaped = new Set<NodeId>();

  constructor({ objective, roots, linear, box }: Terrain) {
    const graph = (this.graph = objective.compiler.graph);
    this.linear = new Set(linear.filter((slot) => !box.holds(slot)));
    const searched = (ids: readonly NodeId[]): number[] =>
      graph.slotsOf(ids).filter((slot) => !this.linear.has(slot) && !box.holds(slot));
    this.nonlinear = searched(roots).sort((a, b) => a - b);
    const kinds = new Map<string, { group: number[]; terms: NodeId[] }>();
    for (const root of roots) {
      for (const term of additiveTerms(graph, withoutWeight(graph, root))) {
        const group = searched([term]);
        const key = group.join();
        if (group.length > 0 && !kinds.get(key)?.terms.push(term)) kinds.set(key, { group, terms: [term] });
      }
    }
    this.groups = [...kinds.values()].map(({ group }) => group);
    this.amplitudes = [...kinds.values()].map(({ terms }) =>
      graph.slotsOf(terms).filter((slot) => this.linear.has(slot)),
    );
    for (const id of graph.reachable(roots)) {
      const { op, args } = graph.nodes[id];
      if (op === "column" || (op !== "parameter" && args.some((arg) => this.shaped.has(arg))))
        this.shaped.add(id);
      if (this.scalesItself(graph.nodes[id])) this.selfScaling.add(id);
    }
  }

  private scalesItself({ op, args, value }: Node): boolean {
    const does = args.map((arg) => this.selfScaling.has(arg));
    if (op === "parameter") return this.linear.has(value);
    if (op === "add" || op === "sub") return does[0] && does[1];
    return op === "select" ? does[1] || does[2] : does.some(Boolean);
  }

  slotsOf(id: NodeId): readonly number[] {
    let slots = this.slots.get(id);
    if (!slots) this.slots.set(id, (slots = this.graph.slotsOf([id])));
    return slots;
  }

  /** Whether a node follows the data's columns, and not just the group that a row is in. */
  isShaped(id: NodeId): boolean {
    return this.shaped.has(id);
  }

  /** Whether a linear parameter will give the node whatever size it needs. */
  isSelfScaling(id: NodeId): boolean {
    return this.selfScaling.has(id);
  }
}
