import { quote } from "../language/wording";
import type { CategoryBuilder } from "./categories";
import { isMissing } from "./cell-kind";
import type { ColumnFormat } from "./column-format";
import { type Heading, once, textColumn, valueColumn } from "./columns";
import { sharedFloat64 } from "./shared-array";
import type { Ambiguity, BadCell, Categories, Column } from "./table";

/** With more than this, a column holds text that its sample did not show. */
const MAX_BAD_CELLS = 500_000;

/** Among words, `1.1` and `1.10` are two labels. So are two serial numbers too long for a double to tell apart. */
function holdsLabels({ badCells, values }: Column): boolean {
  return badCells.length > 0 || values.subarray(0, 1000).some((value) => value > Number.MAX_SAFE_INTEGER);
}

/** Collects the cells of one column. */
export class ColumnBuilder {
  readonly values: Float64Array;
  /** In a column of text, the cells that are not missing. */
  textCount = 0;
  private readonly badCells: BadCell[] = [];
  private ambiguity?: Ambiguity;

  /** `labels`, for a column of text, receives every cell. */
  constructor(
    readonly format: ColumnFormat,
    capacity: number,
    readonly labels?: CategoryBuilder,
  ) {
    this.values = sharedFloat64(format.type === "text" ? 0 : capacity);
  }

  set(row: number, cell: string): void {
    if (this.format.type !== "text") this.values[row] = isMissing(cell) ? NaN : this.parse(row, cell);
    else if (!isMissing(cell)) this.textCount++;
    this.labels?.add(isMissing(cell) ? undefined : cell);
  }

  /** `categorize` reads the column's texts again. It holds on to the file, so only a column of labels keeps it. */
  finish(heading: Heading, rowCount: number, categorize: () => Categories): Column {
    const { type } = this.format;
    if (type === "text") return textColumn(heading, { rowCount, count: this.textCount }, categorize);
    const cells = { type, values: this.values.subarray(0, rowCount), badCells: this.badCells };
    const column = valueColumn({ ...heading, ambiguity: heading.ambiguity ?? this.ambiguity }, cells);
    if (this.textCount <= MAX_BAD_CELLS)
      return holdsLabels(column) ? { ...column, categories: once(categorize) } : column;
    return textColumn(heading, { rowCount, count: column.count + this.textCount }, categorize);
  }

  private parse(row: number, cell: string): number {
    const value = this.format.parse(cell);
    if (value === undefined) {
      if (this.textCount++ < MAX_BAD_CELLS) this.badCells.push({ row, text: cell });
      return NaN;
    }
    const ambiguity = this.ambiguity ? undefined : this.format.ambiguity?.(cell);
    if (ambiguity)
      this.ambiguity = {
        row,
        message: `${quote(cell)} could be ${ambiguity.readings}`,
        clauses: ambiguity.clauses,
      };
    return value;
  }
}
