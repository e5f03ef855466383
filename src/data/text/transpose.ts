// The `transpose` clause: each line of the text is a column, and starts with its name.
import { counted, quote } from "../../language/wording";
import type { ReadResult } from "../candidate";
import { isValue } from "../cell-kind";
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

/** How many cells at the start of each line are names and units. */
function labelWidth(rows: readonly Row[], isNamed: boolean): number {
  const firstValues = rows.map(({ kinds }) => kinds.findIndex(isValue)).filter((column) => column >= 0);
  const width = Math.min(...firstValues);
  return width === 0 && (!isNamed || rows.some(({ kinds }) => kinds[0] === "text")) ? 1 : width;
}

function headingFrom(labels: readonly string[]): Heading {
  const [name = "", second = ""] = labels.filter(Boolean);
  const unit = looksLikeUnit(second) ? unitIn(second) : undefined;
  return unit === undefined ? headingOf(name) : { name, unit };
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
  const written = rows.map(({ cells }, index) =>
    index < given.length ? headingOf(given[index]) : headingFrom(cells.slice(0, labels)),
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
