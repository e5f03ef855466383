// With `per`, the chance that one start suits every group is tiny. So a group that fits badly is searched for on its own rows.
import { sumOfSquares } from "../../linalg/vector";
import type { Objective } from "../../model/objective";
import { pickRows } from "../../model/rows";
import { withoutWeight } from "../../model/sample";
import { groupReads } from "../../model/structure";
import type { Terrain } from "../terrain";
import { serialCorrelation } from "./search-rows";

/** A group is in doubt if its residuals show a pattern, or their mean square is this many times the best group's. */
const DOUBT = { correlation: 2.5, meanSquare: 5 };

interface Group {
  readonly rows: Objective;
  readonly slots: Set<number>;
}

/** The rows and the own parameters of each group. Parameters that are `per` the same column share a group. */
export function groupsOf({ objective }: Terrain): Group[] {
  const { graph } = objective.compiler;
  return objective.terms.flatMap((term) => {
    const reads = groupReads(graph, term);
    if (reads.length === 0) return [];
    const rowsBySlots = new Map<string, number[]>();
    for (let row = 0; row < term.rowCount; row++) {
      const key = reads.map(({ first, codes }) => first + codes[row]).join();
      if (!rowsBySlots.get(key)?.push(row)) rowsBySlots.set(key, [row]);
    }
    return [...rowsBySlots].map(([key, rows]) => ({
      // Groups are compared by their scatter, which a sample's weights would distort.
      rows: objective.withTerms([
        { ...term, node: withoutWeight(graph, term.node), ...pickRows(term.columns, rows) },
      ]),
      slots: new Set(key.split(",").map(Number)),
    }));
  });
}

/** For each group that x seems to fit badly, its rows and its own parameters. */
export function doubtfulGroups(
  terrain: Terrain,
  x: Float64Array,
): { rows: Objective; slots: ReadonlySet<number> }[] {
  const groups = groupsOf(terrain)
    .filter(({ slots }) => [...slots].some((slot) => !terrain.linear.includes(slot)))
    .map(({ rows, slots }) => {
      const residuals = rows.residuals(x);
      return {
        rows,
        slots,
        meanSquare: sumOfSquares(residuals) / rows.count,
        correlation: serialCorrelation(residuals),
      };
    });
  const least = Math.min(...groups.map(({ meanSquare }) => meanSquare));
  const exact = terrain.objective.roundoff(x) ** 2;
  return groups.filter(
    ({ meanSquare, correlation }) =>
      meanSquare > exact && (meanSquare > DOUBT.meanSquare * least || correlation > DOUBT.correlation),
  );
}
