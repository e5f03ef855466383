// The `transpose` clause: each line of the text is a column, and starts with its name.
import { counted, quote } from "../../language/wording";
import type { ReadResult } from "../candidate";
import { type CellKind, isValue } from "../cell-kind";
import { chooseFormats } from "../column-format";
import { type Heading, headingOf } from "../columns";
import { TableFault, checkLimit } from "../fault";
import { columnOfTexts, sampleOf } from "../in-memory";
import { FIRST_ROWS } from "../table";
import { unwrapMidnights } from "../times";
import { looksLikeUnit, unitIn } from "../units";
import { markRepeats, markReplicates, nameByPosition } from "./headings";
import { IgnoredLines } from "./ignored";
import { findLayout } from "./layout";
import { type ReadOptions, describeReading } from "./read";
import { type Row, isSpaced, readRows } from "./records";
import { filledWidth } from "./shape";
import { type Cursor, type Source, countLines } from "./source";

const MAX_LABELS = 6;

/** How many cells at the start of each line are names and units: up to the last position that holds only words. */
function labelWidth(rows: readonly Row[], isNamed: boolean): number {
  const holds = (column: number, test: (kind: CellKind) => boolean): boolean =>
    rows.some(({ kinds }) => column < kinds.length && test(kinds[column]));
  const columns = Array.from({ length: MAX_LABELS }, (_, column) => column);
  const lastValue = Math.max(...rows.map(({ kinds }) => kinds.findLastIndex(isValue)));
  const lastLabel = columns.findLast(
    (column) => column < lastValue && !holds(column, isValue) && holds(column, (kind) => kind === "text"),
  );
  if (lastLabel !== undefined) return lastLabel + 1;
  const margin = Math.min(...rows.map(({ cells }) => cells.findIndex(Boolean)));
  return margin + (isNamed && !holds(margin, (kind) => kind === "text") ? 0 : 1);
}

/** The first label of each line is its name, unless only the last tells the lines apart. */
function headingsFrom(labels: readonly (readonly string[])[]): Heading[] {
  const filled = labels.map((cells) => cells.filter(Boolean));
  const distinct = (position: number): number => new Set(filled.map((cells) => cells.at(position))).size;
  const isLastName = distinct(-1) > distinct(0);
  return filled.map((cells) => {
    const [name = "", second = ""] = isLastName ? cells.slice(-1) : cells;
    const unit = looksLikeUnit(second) ? unitIn(second) : undefined;
    return unit === undefined ? headingOf(name) : { name, unit };
  });
}

function checkAligned(rows: readonly Row[]): void {
  const uneven = rows.find(({ cells }) => cells.length !== rows[0].cells.length);
  if (!uneven) return;
  const { line } = uneven.start;
  throw new TableFault({
    message: `Line ${line}, ${quote(uneven.text.trim())}, has ${counted(uneven.cells.length, "cell")}, but line ${rows[0].start.line} has ${rows[0].cells.length}.`,
    hint: "Write NA for a missing cell, and put a name that holds spaces in quotes.",
    line,
  });
}

export function readTransposed(source: Source, start: Cursor, options: ReadOptions): ReadResult {
  const layout = findLayout(source, start, { ...options, columns: undefined });
  const { header, dialect } = layout;
  const top = header.names?.index ?? header.firstData;
  checkLimit(
    countLines(source.bytes, layout.rows[top].start.offset, Infinity) / 2,
    "columns",
    "lines to transpose",
  );
  const ignored = new IgnoredLines();
  ignored.addPreamble({ ...layout, header: { firstData: top } });
  const all = readRows(source, layout.rows[top].start, Infinity, dialect);
  const labels = labelWidth(
    all.filter(({ role }) => role === "cells"),
    options.columns !== undefined,
  );
  const isData = ({ role, cells }: Row): boolean => role === "cells" && filledWidth(cells) > labels;
  const rows = all.filter(isData);
  if (rows.length === 0)
    throw new TableFault({ message: "The table has only one column, so transpose leaves no rows." });
  ignored.addFooter(all.filter((row) => !isData(row) && row.role !== "blank"));
  if (isSpaced(layout.separator)) checkAligned(rows);
  const given = options.columns ?? [];
  if (given.length > rows.length)
    throw new TableFault({
      message: `The columns clause names ${given.length} columns, but the transposed table has ${rows.length}.`,
    });
  checkLimit(rows.length, "columns", "lines to transpose");

  const rowCount = Math.max(...rows.map(({ cells }) => filledWidth(cells))) - labels;
  checkLimit(rowCount * rows.length, "cells", "cells");
  const texts = rows.map(({ cells }) =>
    Array.from({ length: rowCount }, (_, row) => cells[labels + row] ?? ""),
  );
  const formats = chooseFormats(texts.map(sampleOf), { ...options, separator: layout.separator });
  const written = headingsFrom(rows.map(({ cells }) => cells.slice(0, labels))).map((heading, index) =>
    index < given.length ? headingOf(given[index]) : heading,
  );
  const lineOf = (): number => rows[0].start.line;
  const built = markRepeats(markReplicates(written)).map((heading, index) => {
    const named = { ...heading, name: heading.name || nameByPosition(index), line: rows[index].start.line };
    return columnOfTexts(named, texts[index], formats[index], options);
  });
  const columns = unwrapMidnights(built, lineOf);
  const reading = {
    format: [...describeReading(source, layout, columns, options), "transposed"],
    firstRows: texts[0].slice(0, FIRST_ROWS).map((_, row) => texts.map((cells) => cells[row])),
    ignoredLines: ignored.list,
  };
  return { table: { rowCount, columns, lineOf, reading }, notices: ignored.notices };
}
