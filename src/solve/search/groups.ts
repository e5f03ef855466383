// With `per`, the chance that one start suits every group is tiny. So a group that fits badly is searched for on its own rows.
import { sumOfSquares } from "../../linalg/vector";
import type { Objective } from "../../model/objective";
import { pickRows } from "../../model/rows";
import { withoutWeight } from "../../model/sample";
import { groupingsOf } from "../../model/structure";
import type { Terrain } from "../terrain";
import { serialCorrelation } from "./search-rows";

/** A group is in doubt if its residuals show a pattern, or their mean square is this many times the best group's. */
const DOUBT = { correlation: 2.5, meanSquare: 5 };

interface Group {
  readonly rows: Objective;
  readonly slots: Set<number>;
}

/** The rows and the own parameters of each value of each `per` column. */
export function groupsOf({ objective }: Terrain): Group[] {
  return objective.terms.flatMap((term) =>
    groupingsOf(objective.compiler.graph, term).flatMap(({ codes, firsts }) => {
      const rowsByCode = new Map<number, number[]>();
      codes.forEach((code, row) => rowsByCode.get(code)?.push(row) ?? rowsByCode.set(code, [row]));
      return [...rowsByCode].map(([code, rows]) => ({
        rows: objective.withTerms([{ ...term, ...pickRows(term.columns, rows) }]),
        slots: new Set(firsts.map((first) => first + code)),
      }));
    }),
  );
}

/** For each group that x seems to fit badly, its rows and its own parameters. */
export function doubtfulGroups(
  terrain: Terrain,
  x: Float64Array,
): { rows: Objective; slots: ReadonlySet<number> }[] {
  const groups = groupsOf(terrain)
    .filter(({ slots }) => [...slots].some((slot) => !terrain.linear.includes(slot)))
    .map(({ rows, slots }) => {
      // Groups are compared by their scatter, which a sample's weights would distort.
      const bare = rows.terms.map((term) => ({
        ...term,
        node: withoutWeight(rows.compiler.graph, term.node),
      }));
      const residuals = rows.withTerms(bare).residuals(x);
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
