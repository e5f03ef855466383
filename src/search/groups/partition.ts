// The groups of one `per` column, across all the fits that use its parameters.
import { Graph } from "../../graph/graph";
import type { NodeId } from "../../graph/node";
import { variesByRow } from "../../graph/queries";
import { parameterReads, substitute, withSumsUnrolled } from "../../graph/substitute";
import type { BoundedProblem } from "../../methods/bounded-problem";
import { mapBlockNodes } from "../../model/block-nodes";
import { groupingsOf } from "../../model/groupings";
import { ONE_ROW, type Term } from "../../model/model";
import { FIRST_GROUP_COLUMN, pickRows } from "../../model/rows";
import { ascendingOrder } from "../../numerics/order";
import { sortKeys } from "../search-rows";
import type { GroupSetup, GroupedTerm } from "./group-job";

/** A longer sum over a vector of parameters is not written out, and its groups are then not searched alone. */
const MOST_UNROLLED = 200;

export interface Partition {
  readonly count: number;
  /** A group's own slots are these plus its number. */
  readonly firsts: number[];
  /** The terms that have these groups, each with the group of every row. */
  readonly codes: Map<Term, Float64Array>;
}

export function partitionsOf({ objective, graph }: BoundedProblem): Partition[] {
  const partitions: Partition[] = [];
  for (const term of objective.terms) {
    for (const { codes, count, firsts } of groupingsOf(graph, term)) {
      const known = partitions.find((other) => firsts.some((first) => other.firsts.includes(first)));
      known?.firsts.push(...firsts.filter((first) => !known.firsts.includes(first)));
      if (known) known.codes.set(term, codes);
      else partitions.push({ count, firsts, codes: new Map([[term, codes]]) });
    }
  }
  return partitions;
}

/** The term with all its formulas rewritten. */
export function rewritten<Own extends Term>(term: Own, rewrite: (node: NodeId) => NodeId): Own {
  return { ...term, node: rewrite(term.node), block: term.block && mapBlockNodes(term.block, rewrite) };
}

/** The terms with their rows in the order of the groups, and within each group in the order of the predictors. */
export function groupedTerms(graph: Graph, { codes: byTerm, count }: Partition): GroupedTerm[] {
  return [...byTerm].map(([term, codes]) => {
    const offsets = new Int32Array(count + 1);
    for (const code of codes) offsets[code + 1]++;
    for (let group = 0; group < count; group++) offsets[group + 1] += offsets[group];
    return { ...term, ...pickRows(term.columns, ascendingOrder([codes, ...sortKeys(graph, term)])), offsets };
  });
}

/**
 * The formulas of one group, whose own parameters have the slots from 0 on. The others take their values in x, as constants
 * or, where they are `per` another column, as columns. Undefined if a parameter is read in a loop.
 */
export function oneGroupFormulas(
  { objective, graph: original }: BoundedProblem,
  firsts: readonly number[],
  terms: readonly GroupedTerm[],
  x: Float64Array,
): Pick<GroupSetup, "graph" | "terms"> | undefined {
  const { compiler } = objective;
  const unrolled = terms.map((term) =>
    rewritten(term, (node) => withSumsUnrolled(original, node, MOST_UNROLLED)),
  );
  if (unrolled.some(({ node }) => parameterReads(original, node).some(({ isInLoop }) => isInLoop)))
    return undefined;
  const graph = Graph.copyOf(original);
  const own = unrolled.map((term) => {
    const columns = new Map(term.columns);
    const replacementOf = (id: NodeId, first: number): NodeId => {
      if (!variesByRow(graph, id)) return graph.constant(compiler.evaluate(id, ONE_ROW, x)[0]);
      if (firsts.includes(first)) return graph.parameter(firsts.indexOf(first));
      const column = FIRST_GROUP_COLUMN - columns.size;
      columns.set(column, compiler.evaluate(id, term, x));
      return graph.column(column);
    };
    const replacements = new Map(
      parameterReads(graph, term.node).map(({ id, first }) => [id, replacementOf(id, first)]),
    );
    return { ...rewritten(term, (node) => substitute(graph, node, replacements)), columns };
  });
  return { graph, terms: own };
}
