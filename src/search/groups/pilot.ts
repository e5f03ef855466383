// The same problem on a few of its groups, which is small enough for multistart to find the shared parameters.
import { Graph } from "../../graph/graph";
import { parameterReads, substitute, withSlots } from "../../graph/substitute";
import { Compiler } from "../../kernel/compiler";
import { BoundedProblem } from "../../methods/bounded-problem";
import { Box } from "../../methods/box";
import { groupingsOf } from "../../model/groupings";
import { type Term, isFit, observedOf } from "../../model/model";
import { Objective } from "../../model/objective";
import { FIRST_PILOT_COLUMN, pickRows } from "../../model/rows";
import { indices, median, pick } from "../../numerics/vector";
import { searchRows } from "../search-rows";
import { type Partition, rewritten } from "./partition";

/** The groups are those at these quantiles of the signal, from the strongest, since most groups of a screen may have none. */
const QUANTILES = [0.01, 0.1, 0.4];
const MOST_ROWS = 1200;

export interface Pilot {
  readonly problem: BoundedProblem;
  /** For each of its slots, the slot in the whole problem. */
  readonly slots: readonly number[];
  /** A point of the whole problem with these values. The other groups take the median of the pilot's. */
  extended(own: Float64Array, base: Float64Array): Float64Array;
}

/** The variance of the measured values in each group, times its rows. */
function signalsOf({ objective, graph }: BoundedProblem, { count, codes: byTerm }: Partition): Float64Array {
  const signals = new Float64Array(count);
  for (const [term, codes] of byTerm) {
    const side = observedOf(graph, term.block);
    const values = side === undefined ? codes : objective.compiler.evaluate(side, term);
    const [rows, sums] = [new Float64Array(count), new Float64Array(count)];
    codes.forEach((code, row) => (rows[code]++, (sums[code] += values[row])));
    codes.forEach((code, row) => (signals[code] += (values[row] - sums[code] / rows[code]) ** 2));
  }
  return signals;
}

function pilotRows(problem: BoundedProblem, partition: Partition): Term[] {
  const signals = signalsOf(problem, partition);
  const strongest = indices(partition.count).sort((a, b) => signals[b] - signals[a]);
  const chosen = QUANTILES.map(
    (quantile, k) => strongest[Math.max(k, Math.floor(quantile * partition.count))],
  );
  return problem.objective.terms.flatMap((term) => {
    const codes = partition.codes.get(term);
    if (!codes)
      return term.block && isFit(term.block) && groupingsOf(problem.graph, term).length === 0 ? term : [];
    const rows = indices(term.rowCount).filter((row) => chosen.includes(codes[row]));
    return rows.length > 0 ? { ...term, ...pickRows(term.columns, rows) } : [];
  });
}

/** The groups are chosen among those of `partition`. Other `per` columns keep the groups that these rows have. */
export function pilotOf(whole: BoundedProblem, partition: Partition): Pilot {
  const graph = Graph.copyOf(whole.graph);
  const picked = pilotRows(whole, partition);
  const families = new Map<number, { count: number; present: number[] }>();
  for (const { firsts, codes, count } of picked.flatMap((term) => groupingsOf(graph, term)))
    for (const first of firsts)
      families.set(first, {
        count,
        present: [...new Set([...(families.get(first)?.present ?? []), ...codes])].sort((a, b) => a - b),
      });
  const reads = picked.flatMap(({ node }) => parameterReads(graph, node));
  const shared = graph.slotsOf(reads.filter(({ first }) => !families.has(first)).map(({ id }) => id));
  const slots = [
    ...shared,
    ...[...families].flatMap(([first, { present }]) => present.map((code) => first + code)),
  ].sort((a, b) => a - b);

  const terms = picked.map((term) => {
    const columns = new Map(term.columns);
    const replacements = new Map(
      parameterReads(graph, term.node).map(({ id }) => [
        id,
        withSlots(graph, id, (slot) => slots.indexOf(slot)),
      ]),
    );
    for (const { firsts, codes } of groupingsOf(graph, term)) {
      for (const { id, first } of parameterReads(graph, term.node).filter((read) =>
        firsts.includes(read.first),
      )) {
        const present = families.get(first)?.present ?? [];
        const column = FIRST_PILOT_COLUMN - columns.size;
        columns.set(
          column,
          codes.map((code) => present.indexOf(code)),
        );
        replacements.set(
          id,
          graph.parameter(slots.indexOf(first + present[0]), present.length, graph.column(column)),
        );
      }
    }
    return { ...rewritten(term, (node) => substitute(graph, node, replacements)), columns };
  });
  const { settings, counter, compiler } = whole.objective;
  const objective = new Objective(
    new Compiler(graph, slots.length, settings.length, compiler.workload),
    terms,
    settings,
    counter,
  );
  const box = new Box(pick(whole.box.lower, slots), pick(whole.box.upper, slots));
  return {
    problem: new BoundedProblem(searchRows(objective, MOST_ROWS), box),
    slots,
    extended(own, base) {
      const x = base.slice();
      for (const [first, { count, present }] of families)
        x.fill(
          median(
            pick(
              own,
              present.map((code) => slots.indexOf(first + code)),
            ),
          ),
          first,
          first + count,
        );
      slots.forEach((slot, k) => (x[slot] = own[k]));
      return whole.box.clamp(x);
    },
  };
}
