import { counted, quote } from "../../language/wording";
import type { ColumnBuilder } from "../column-builder";
import type { Notice } from "../fault";
import { FIRST_ROWS } from "../table";
import type { BodyVisitor } from "./body";
import type { IgnoredLines } from "./ignored";
import type { Layout } from "./layout";
import { LineMap } from "./line-map";
import { type PlainLineReader, plainReaderFor } from "./plain-lines";
import type { TextRecord } from "./records";
import { mayBeSignedRow } from "./signed-labels";
import type { Cursor, Source } from "./source";

const MAX_SIGNED_ROWS = 1000;

/** Fills the columns as the body is visited. */
export class RowCollector implements BodyVisitor {
  rowCount = 0;
  readonly firstRows: (readonly string[])[] = [];
  readonly lines = new LineMap();
  /** Comments that have the form of rows. */
  readonly signedRows: TextRecord[] = [];
  private short?: { readonly first: TextRecord; count: number };

  private readonly plainReader?: PlainLineReader;

  constructor(
    source: Source,
    private readonly layout: Layout,
    private readonly builders: readonly ColumnBuilder[],
    private readonly ignoredLines?: IgnoredLines,
  ) {
    this.plainReader = plainReaderFor(source, layout.dialect, builders);
  }

  plainLines(cursor: Cursor, end: number): Cursor {
    const { plainReader, rowCount } = this;
    if (!plainReader || rowCount < FIRST_ROWS) return cursor;
    let { offset } = cursor;
    let row = rowCount;
    for (let next; offset < end && (next = plainReader.read(offset, row)) >= 0; row++) offset = next;
    if (row > rowCount) this.lines.note(rowCount, cursor.line);
    this.rowCount = row;
    return { offset, line: cursor.line + row - rowCount };
  }

  row(cells: readonly string[], record: TextRecord): void {
    const row = this.rowCount++;
    this.lines.note(row, record.start.line);
    this.builders.forEach((builder, column) => builder.set(row, cells[column] ?? ""));
    if (row < FIRST_ROWS) this.firstRows.push(cells);
    if (cells.length < this.layout.shape.valueWidth) (this.short ??= { first: record, count: 0 }).count++;
  }

  ignored(record: TextRecord, reason: string): void {
    this.ignoredLines?.add(record.start.line, record.next.line - 1, reason);
    if (this.signedRows.length < MAX_SIGNED_ROWS && mayBeSignedRow(record, this.layout.shape))
      this.signedRows.push(record);
  }

  /** If the cell that a short row lacks is not its last, the others stand in the wrong columns. */
  notices(): Notice[] {
    if (!this.short) return [];
    const { first, count } = this.short;
    const { line } = first.start;
    const others = count > 1 ? ` So do ${counted(count - 1, "more line")}.` : "";
    const message = `Line ${line}, ${quote(first.text.trim())}, has only ${counted(first.cells.length, "cell")}; the last ones were read as missing.${others}`;
    const hint =
      "Check that its cells stand in the right columns. Write NA for a missing cell to remove this warning.";
    return [{ code: "data-format", severity: "warning", message, hint, line }];
  }
}
