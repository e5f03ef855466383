// Goes through the rows of data, from the first to the footer.
import { counted, quote } from "../../language/wording";
import { TableFault } from "../fault";
import { findFooter } from "./footer";
import type { Layout } from "./layout";
import { type Row, type TextRecord, isSpaced, readRecord, readRows } from "./records";
import { filledWidth } from "./shape";
import { type Cursor, type Source, startOfLastLines } from "./source";

export interface BodyVisitor {
  /** May read whole lines from `cursor` on that start before `end`; returns where it stopped. */
  plainLines?(cursor: Cursor, end: number): Cursor;
  row(cells: readonly string[], record: TextRecord): void;
  ignored?(record: TextRecord, reason: string): void;
}

/** A footer is looked for in this many last lines. */
const TAIL_LINES = 100;

function raggedFault(record: TextRecord, width: number, hint: string): TableFault {
  const { line } = record.start;
  const cells = counted(filledWidth(record.cells), "cell");
  return new TableFault({
    message: `Line ${line}, ${quote(record.text.trim())}, has ${cells}, but the table has ${counted(width, "column")}.`,
    hint,
    line,
  });
}

/** With spaces between cells, only the last column can be empty or hold spaces, and only if it is text. */
function spacedCells(record: TextRecord, { shape }: Layout, width: number): readonly string[] {
  const comment = record.cells.findIndex((cell, column) => column >= width && cell.startsWith("#"));
  const cells = comment < 0 ? record.cells : record.cells.slice(0, comment);
  if (cells.length < shape.valueWidth)
    throw raggedFault(
      record,
      width,
      "With spaces between cells, it is not clear which cell is missing. Write NA in its place.",
    );
  if (cells.length <= width) return cells;
  if (shape.valueWidth < width && !/^[-+.]?\d/.test(cells[width - 1]))
    return [...cells.slice(0, width - 1), cells.slice(width - 1).join(" ")];
  throw raggedFault(record, width, "Put a cell that holds spaces in quotes.");
}

function cellsOf(record: TextRecord, layout: Layout, width: number): readonly string[] {
  if (isSpaced(layout.separator)) return spacedCells(record, layout, width);
  if (filledWidth(record.cells) <= width) return record.cells;
  const hint =
    layout.separator === ","
      ? "A comma within a number or a text splits the cell. Write a decimal point, or put the cell in quotes."
      : "Remove the extra cells, or give their column a name in the header.";
  throw raggedFault(record, width, hint);
}

/** Returns the rows of the footer. */
export function visitBody(source: Source, layout: Layout, width: number, visitor: BodyVisitor): Row[] {
  const { rows, header, dialect, shape } = layout;
  const headerTexts = [header.names, header.units].flatMap((headerLine) =>
    headerLine ? [rows[headerLine.index].text] : [],
  );
  const visit = (record: TextRecord): void => {
    if (record.role === "blank") return;
    if (record.role !== "cells") visitor.ignored?.(record, record.role);
    else if (headerTexts.includes(record.text)) visitor.ignored?.(record, "repeated header");
    else visitor.row(cellsOf(record, layout, width), record);
  };
  const tailStart = startOfLastLines(source.bytes, TAIL_LINES);
  let cursor = rows[header.firstData]?.start ?? rows[rows.length - 1].next;
  while (cursor.offset < tailStart) {
    cursor = visitor.plainLines?.(cursor, tailStart) ?? cursor;
    if (cursor.offset >= tailStart) break;
    const record = readRecord(source, cursor, dialect);
    visit(record);
    cursor = record.next;
  }
  const tail = readRows(source, cursor, Infinity, dialect);
  const footerStart = findFooter(tail, shape);
  tail.slice(0, footerStart).forEach(visit);
  return tail.slice(footerStart).filter(({ role }) => role !== "blank");
}
