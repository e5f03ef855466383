// The tables of iteration counts in the 1995 and 1982 papers, solved again from the examples.
import { readFileSync } from "node:fs";
import { loadProblem } from "../../src/engine/load";
import { solveProblem } from "../../src/engine/solve";
import { diskFiles } from "../../src/node/files";

const EXAMPLES = "examples/papers";

interface PrintedRow {
  readonly example: string;
  /** The row's own start, and for example 1 of 1995 its y3. */
  readonly start?: string;
  readonly y3?: number;
  readonly printed: readonly number[];
}

export interface ComparedRow extends PrintedRow {
  /** NaN where a run did not converge. */
  readonly ours: readonly number[];
}

const rowsOf = (
  example: string,
  y3: number | undefined,
  counts: readonly [string, ...number[]][],
): PrintedRow[] => counts.map(([start, ...printed]) => ({ example, y3, start, printed }));

export const TABLE_1995 = {
  methods: ["newton", "gauss-newton", "two-step", "midpoint"],
  rows: [
    ...rowsOf("1995-exponential", 8, [
      ["3", 19, 11, 7, 7],
      ["2", 13, 8, 5, 2],
      ["0.6", 1, 2, 1, 2],
    ]),
    ...rowsOf("1995-exponential", 3, [
      ["3", 11, 8, 7, 7],
      ["2", 15, 8, 6, 5],
      ["0.5", 9, 5, 4, 4],
      ["0", 5, 2, 2, 4],
    ]),
    ...rowsOf("1995-exponential", -1, [
      ["3", 11, 8, 7, 7],
      ["2", 16, 8, 6, 5],
      ["1", 11, 5, 4, 4],
      ["0", 2, 2, 2, 2],
    ]),
    ...rowsOf("1995-exponential-line", undefined, [
      ["[2, 1]", 8, 6, 3, 5],
      ["[1, 2]", 8, 6, 3, 4],
      ["[1, 1]", 6, 5, 3, 3],
      ["[0.5, 0.5]", 3, 3, 2, 3],
      ["[-1, -1]", 4, 6, 4, 4],
      ["[0, 0]", 4, 3, 3, 4],
    ]),
    ...rowsOf("1995-rosenbrock", undefined, [
      ["[-1.2, 1, -1.2, 1]", 15, 15, 8, 7],
      ["[-1, 2, -1, 2]", 13, 14, 7, 11],
      ["[-2, 4, -2, 4]", 26, 27, 8, 23],
      ["[0, 0, 0, 0]", 11, 11, 7, 12],
    ]),
    ...rowsOf("1995-powell", undefined, [
      ["[3, -1, 0, 1]", 16, 12, 7, 11],
      ["[10, 10, 10, 10]", 18, 14, 10, 11],
      ["[0, -4, -3, -2]", 16, 12, 7, 12],
      ["[2, -2, -1, 0]", 16, 13, 9, 12],
    ]),
  ],
};

export const TABLE_1982 = {
  methods: ["shift = none", "shift = initial", "shift = current"],
  rows: [
    { example: "1982-zero-residual", printed: [6, 6, 6] },
    { example: "1982-three-circles", printed: [8, 18, 8] },
  ],
};

export async function compare(rows: readonly PrintedRow[]): Promise<ComparedRow[]> {
  const compared: ComparedRow[] = [];
  for (const row of rows) {
    let text = readFileSync(`${EXAMPLES}/${row.example}.lsq`, "utf8");
    if (row.start !== undefined) text = text.replace(/^(param \S+ =).*/m, `$1 ${row.start}`);
    if (row.y3 !== undefined) text = text.replace(/^let y3 =.*/m, `let y3 = ${row.y3}`);
    const { runs } = await solveProblem(await loadProblem({ file: row.example, text }, diskFiles(EXAMPLES)));
    compared.push({
      ...row,
      ours: runs.map(({ status, iterations }) => (status === "converged" ? iterations : NaN)),
    });
  }
  return compared;
}

export function totals(rows: readonly ComparedRow[], which: "ours" | "printed"): number[] {
  return rows[0].printed.map((_, column) => rows.reduce((sum, row) => sum + row[which][column], 0));
}
