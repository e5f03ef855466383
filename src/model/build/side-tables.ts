// Reads the tables of curves and jumps.
import { cellFault } from "../../data/cells";
import type { Column, Table } from "../../data/table";
import type { Diagnostic } from "../../language/diagnostic";
import type { Resolution } from "../../language/resolution";
import type { DataStatement, Name, Statement } from "../../language/syntax";
import { keywordSpan } from "../../language/tree";
import { counted, series } from "../../language/wording";
import { indices } from "../../numerics/vector";
import { ModelFault } from "./fault";

const LISTED_ROWS = 5;

/** The table of a curve or a jump, if the name is one of its columns. */
export function tableOfColumn(bindings: Resolution["bindings"], name: Name): DataStatement | undefined {
  const binding = bindings.get(name);
  return binding?.kind === "column" ? binding.table : undefined;
}

/** The rows that have a cell in all the columns. The others get a warning. */
export function completeRows(
  statement: Statement,
  data: DataStatement,
  table: Table,
  { numbers, labels }: { numbers: readonly Column[]; labels: readonly Column[] },
  warnings: Diagnostic[],
): number[] {
  for (const column of numbers) {
    const fault = cellFault(table, column, data, () => true);
    if (fault) throw new ModelFault(fault);
  }
  const cells = [
    ...numbers.map(({ values }) => values),
    ...labels.map((column) => column.categories().codes),
  ];
  const isComplete = (row: number): boolean => cells.every((values) => Number.isFinite(values[row]));
  const lacking = indices(table.rowCount).filter((row) => !isComplete(row));
  const span = keywordSpan(statement);
  if (lacking.length > 0 && !warnings.some((known) => known.span.start === span.start)) {
    const listed = series(
      lacking.map((row) => `row ${row + 1}`),
      "and",
      LISTED_ROWS,
    );
    warnings.push({
      code: "rows-skipped",
      severity: "warning",
      span,
      message: `The ${statement.kind} leaves out ${counted(lacking.length, "row")} with a missing cell: ${listed}.`,
      dataLocation:
        table.path === undefined ? undefined : { path: table.path, line: table.lineOf(lacking[0]) },
    });
  }
  return indices(table.rowCount).filter(isComplete);
}
