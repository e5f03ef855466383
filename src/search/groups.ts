import type { BoundedProblem } from "../methods/bounded-problem";
import { groupingsOf } from "../model/groupings";
import type { Objective } from "../model/objective";
import { pickRows } from "../model/rows";

export interface Group {
  readonly rows: Objective;
  readonly slots: Set<number>;
}

/** The rows and the own parameters of each value of each `per` column. */
export function groupsOf({ objective }: BoundedProblem): Group[] {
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
