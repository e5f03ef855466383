// Finds where the data begin and which line names the columns. A line that could be a malformed row of data is
// always taken for one, so that it gives an error and does not vanish as a title, a header or a row of units.
import { matchingColumns } from "../../language/columns";
import { quote } from "../../language/wording";
import { holdsNumber, isValue, looksMistyped } from "../cell-kind";
import { TableFault } from "../fault";
import { looksLikeUnit } from "../units";
import {
  type Head,
  type HeaderLine,
  alignedCells,
  countsColumns,
  headerLineAt,
  isMalformedRow,
  isNumberedHeader,
  namesAll,
  namesInOneCell,
  unitShare,
} from "./header-lines";
import { filledWidth, matchesShape, resemblesData } from "./shape";

/** Indices are into the rows of the file's head. */
export interface Header {
  readonly firstData: number;
  readonly names?: HeaderLine;
  readonly units?: HeaderLine;
}

/** How many lines of other text may stand between a header and its data. */
const MAX_NOTES = 2;
const MAX_HEADER_LINES = 5;

function headerLineAbove(head: Head, below: HeaderLine, firstData: number): HeaderLine | undefined {
  const { rows } = head;
  const index = below.index - (rows[below.index - 1]?.role === "rule" ? 2 : 1);
  if (index < 0 || rows[index].role !== rows[below.index].role) return undefined;
  const headerLine = headerLineAt(head, index, firstData);
  return headerLine && namesAll(headerLine, head.shape) ? headerLine : undefined;
}

/** How many different names a line has for the columns of values. */
function nameCount({ cells }: HeaderLine, { shape }: Head): number {
  const words = shape.valueColumns.map((column) => cells[column]);
  return new Set(words.filter((word) => !looksLikeUnit(word) && !/^[-+.\d]/.test(word))).size;
}

/** Loggers write names, then units, then lines that say how each column was processed, in which words repeat. */
function tallHeader(head: Head, lowest: HeaderLine, firstData: number): Header | undefined {
  const lines = [lowest];
  while (lines.length < MAX_HEADER_LINES && lowest.index >= lines.length) {
    const index = lowest.index - lines.length;
    const line =
      head.rows[index].role === head.rows[lowest.index].role && headerLineAt(head, index, firstData);
    if (!line) break;
    lines.push(line);
  }
  const words = head.shape.valueColumns.map((column) => lowest.cells[column]);
  if (namesAll(lowest, head.shape) && new Set(words).size === words.length) return undefined;
  const names = lines.reduce((best, line) =>
    namesAll(line, head.shape) && nameCount(line, head) > nameCount(best, head) ? line : best,
  );
  const position = lines.indexOf(names);
  const units = lines
    .slice(1, position)
    .findLast((line) => line.cells.some((cell) => cell !== "" && looksLikeUnit(cell)));
  return units && { firstData, names, units };
}

/** Decides between names over units, a title over names, and names over a malformed row. */
function headerFrom(head: Head, lowest: HeaderLine, firstData: number): Header {
  const above = headerLineAbove(head, lowest, firstData);
  const tall = tallHeader(head, lowest, firstData);
  if (tall && !head.rows[lowest.index].kinds.some(isValue)) return tall;
  if (!above) return { firstData, names: lowest };
  if (isMalformedRow(head, lowest)) return headerFrom(head, above, lowest.index);
  const share = unitShare(lowest, head.shape);
  const repeatsItself = new Set(above.cells.filter(Boolean)).size < above.cells.filter(Boolean).length;
  const mayBeSetting = head.shape.width === 2 && headerLineAbove(head, above, firstData) !== undefined;
  const hasSymbol = lowest.cells.some((cell) => /^\p{L}$/u.test(cell) && !looksLikeUnit(cell));
  const mayBeNames = repeatsItself || mayBeSetting || hasSymbol;
  const isUnits = share === 1 || (share >= 0.5 && share > unitShare(above, head.shape) && !mayBeNames);
  if (isUnits) return { firstData, names: above, units: lowest };
  // Loggers write names, then units, then a row that says how each column was processed.
  const highest = unitShare(above, head.shape) === 1 ? headerLineAbove(head, above, firstData) : undefined;
  return highest ? { firstData, names: highest, units: above } : { firstData, names: lowest };
}

/** A line of units reads as a comment if it starts with `#`, the unit of a count. */
function withCommentedUnits({ rows, shape }: Head, header: Header): Header {
  const { names, units, firstData } = header;
  if (!names || units || names.index + 2 !== firstData) return header;
  const index = names.index + 1;
  const { role, cells } = rows[index];
  const margin = names.cells.findIndex(Boolean);
  if (role !== "comment" || cells[0] !== "" || margin + cells.length !== names.cells.length) return header;
  const line = {
    index,
    cells: [...names.cells.slice(0, margin), ...cells.map((cell) => cell.replace(/^#+$/, ""))],
  };
  return unitShare(line, shape) >= 0.5 ? { ...header, units: line } : header;
}

/** Whether a line holds settings, and the true header is the line of words and numbers below it. */
function isAboveHeader(head: Head, line: HeaderLine, below: number, start: number): boolean {
  if (namesAll(line, head.shape)) return false;
  if (countsColumns(head, below)) return true;
  const { cells, kinds } = head.rows[below];
  if (below === start || head.named || !isNumberedHeader(head.rows[below])) return false;
  const words = head.shape.valueColumns.filter((column) => kinds[column] === "text" && cells[column] !== "");
  return words.some((column) => line.cells[column] === "") || line.cells.some((cell) => cell.endsWith(":"));
}

/** Walks up from a sure row of data, over doubtful ones, to a header. */
function headerAbove(head: Head, start: number, earliest = 0): Header {
  const { rows, shape, named } = head;
  let firstData = start;
  let adjoining = start;
  let commented: HeaderLine | undefined;
  for (let index = start - 1, notes = 0; index >= 0 && notes <= MAX_NOTES; index--) {
    const row = rows[index];
    if (row.start.offset < earliest) break;
    if (resemblesData(row, shape)) {
      if (notes > 0) break;
      if (adjoining === index + 1 || !isNumberedHeader(row)) adjoining = index;
      firstData = index;
      continue;
    }
    const headerLine = headerLineAt(head, index, firstData);
    if (row.role === "comment")
      commented ??= headerLine && namesAll(headerLine, shape) ? headerLine : undefined;
    else if (headerLine && isAboveHeader(head, headerLine, firstData, start)) break;
    else if (headerLine && !(commented && rows[index + 1].role === "blank"))
      return withCommentedUnits(head, headerFrom(head, headerLine, firstData));
    else if (row.role === "cells") notes++;
  }
  if (commented && commented.index < adjoining) return headerFrom(head, commented, adjoining);
  const isNumbered = !named && adjoining < start && isNumberedHeader(rows[adjoining]);
  const isKnown =
    !named && head.knownNames?.some((name) => matchingColumns(rows[adjoining].cells, name).length > 0);
  if (isNumbered || isKnown || countsColumns(head, adjoining))
    return { firstData: adjoining + 1, names: { index: adjoining, cells: rows[adjoining].cells } };
  return { firstData: adjoining, names: named ? undefined : namesInOneCell(head, adjoining - 1) };
}

/** The runs of certain rows that lines of text divide. */
function dataRunsOf({ rows, shape }: Head): { start: number; length: number }[] {
  const runs: { start: number; length: number }[] = [];
  let open = false;
  rows.forEach((row, index) => {
    if (matchesShape(row, shape)) {
      if (!open) runs.push({ start: index, length: 0 });
      runs[runs.length - 1].length++;
      open = true;
    } else if (row.role === "cells" && !resemblesData(row, shape)) open = false;
  });
  return runs;
}

/** The header that a `header` clause names. The lines below it are part of it as long as they start with a word. */
export function statedHeader(head: Head, line: number): Header | undefined {
  const { rows, shape } = head;
  const index = rows.findIndex(({ start, next }) => start.line <= line && line < next.line);
  if (index < 0 || rows[index].cells.length === 0 || rows[index].role === "blank") {
    const text = index < 0 || rows[index].role === "blank" ? "is empty" : `reads ${quote(rows[index].text)}`;
    throw new TableFault({ message: `The header clause names a line that ${text}.`, line });
  }
  const [column] = shape.valueColumns;
  const firstData = rows.findIndex(
    (row, at) =>
      at > index &&
      resemblesData(row, shape) &&
      (row.kinds[column] !== "text" || looksMistyped(row.cells[column])),
  );
  if (firstData < 0) return undefined;
  const below = index + 1 < firstData ? headerLineAt(head, index + 1, firstData) : undefined;
  return {
    firstData,
    names: namesInOneCell(head, index) ?? { index, cells: alignedCells(head, index, firstData) },
    units: below && unitShare(below, shape) >= 0.5 ? below : undefined,
  };
}

/** The header of the rows that start at a known offset. */
export function headerOfRows(head: Head, offset: number, earliest = 0): Header | undefined {
  const start = head.rows.findIndex((row) => row.start.offset >= offset && matchesShape(row, head.shape));
  return start < 0 ? undefined : headerAbove(head, start, earliest);
}

/** `undefined` where the head holds no row of data. */
export function findHeader(head: Head): Header | undefined {
  const runs = dataRunsOf(head);
  if (runs.length === 0) return undefined;
  const first = headerAbove(head, runs[0].start);
  const longest = runs.reduce((best, run) => (run.length > best.length ? run : best));
  if (longest === runs[0]) return first;
  // The first run may be settings with numbers in them, above the real table.
  const later = headerAbove(head, longest.start);
  const mayBeRow = (cell: string): boolean =>
    head.shape.valueColumns.length === 1 ? holdsNumber(cell) : looksMistyped(cell);
  if (
    !later.names ||
    later.names.cells.some(mayBeRow) ||
    later.names.cells.join() === first.names?.cells.join()
  )
    return first;
  const setApart = head.rows[later.names.index - 1]?.role === "blank";
  const likeSettings =
    head.shape.valueColumns.join() === "1" && filledWidth(head.rows[runs[0].start].cells) === 2;
  return (first.names ? setApart || likeSettings : !head.named || likeSettings) ? later : first;
}
