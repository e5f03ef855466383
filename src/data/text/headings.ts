import { writeName } from "../../language/parse/lexer";
import { counted, quote } from "../../language/wording";
import { isValue } from "../cell-kind";
import { type Heading, headingOf } from "../columns";
import { type Notice, TableFault, checkLimit } from "../fault";
import type { Layout } from "./layout";
import { ONE_COLUMN, isSpaced } from "./records";
import { filledWidth, isSetting, matchesShape } from "./shape";
import { unitIn } from "../units";

/** The name is empty for a column that has none. */
export interface Headings {
  readonly headings: readonly Heading[];
  readonly notices: Notice[];
}

const MAX_NAMES_IN_HINT = 6;
const REPLICATE = /^(y|r|rep|replicate|run|trial|#)?[ ._]?\d+$/i;

function columnsClause(names: readonly string[]): string {
  return `columns ${names.map((name) => writeName(name)).join(", ")}`;
}

export function nameByPosition(column: number): string {
  return `column${column + 1}`;
}

function noHeaderFault({ rows, header, shape }: Layout, firstLine: number): TableFault {
  const first = rows[header.firstData];
  const width = Math.max(filledWidth(first.cells), shape.valueWidth);
  const names =
    width === 2 ? ["x", "y"] : Array.from({ length: width }, (_, column) => nameByPosition(column));
  const above = rows.slice(0, header.firstData).findLast(({ role }) => role === "cells");
  const message = above
    ? `The rows have ${counted(width, "cell")}, but line ${above.start.line}, ${quote(above.text.trim())}, does not name as many columns.`
    : `The table has no header: line ${first.start.line} already holds data.`;
  const hints = [
    `Name the columns on the data line, as in ${columnsClause(names.slice(0, MAX_NAMES_IN_HINT))}.`,
  ];
  const clauses = [columnsClause(names)];
  const data = rows.slice(header.firstData).filter(({ role }) => role === "cells");
  const labels = new Set(data.map(({ cells, kinds }) => (kinds[0] === "text" ? cells[0] : "")));
  if (width > 2 && data.length > 1 && labels.size === data.length && !labels.has("")) {
    hints.push("If each line holds one quantity, add transpose.");
    clauses.push("transpose");
  }
  if (width > 2 && data.length > 1 && !isValue(first.kinds[0])) {
    const clause = `header ${first.start.line - firstLine + 1}`;
    hints.push(`If the numbers on line ${first.start.line} are names, add ${clause}.`);
    clauses.push(clause);
  }
  return new TableFault({
    message,
    hint: hints.join(" "),
    line: (above ?? first).start.line,
    clauses,
  });
}

function checkHeaderWidth(layout: Layout, firstLine: number): void {
  const { rows, header, shape, separator } = layout;
  if (!header.names) throw noHeaderFault(layout, firstLine);
  const { index, cells } = header.names;
  const widest = Math.max(
    ...rows
      .slice(header.firstData)
      .filter((row) => matchesShape(row, shape))
      .map((row) => row.cells.length),
  );
  if (isSpaced(separator) && cells.length > widest) {
    const { line } = rows[index].start;
    throw new TableFault({
      message: `The header on line ${line} has ${counted(cells.length, "name")}, but the rows have ${counted(widest, "cell")}.`,
      hint: "Put names that hold spaces in quotes, or name the columns on the data line, as in columns x, y.",
      line,
    });
  }
}

/** Neither of two columns with one name may be used until they are told apart. */
export function markRepeats(headings: readonly Heading[]): Heading[] {
  const seen = new Map<string, number>();
  const distinct = headings.map(({ name }, column) => {
    seen.set(name, (seen.get(name) ?? 0) + 1);
    return name === "" ? nameByPosition(column) : seen.get(name) === 1 ? name : `${name}_${seen.get(name)}`;
  });
  const clauses = [columnsClause(distinct)];
  return headings.map((heading) => {
    const count = seen.get(heading.name) ?? 0;
    if (heading.name === "" || count === 1) return heading;
    return {
      ...heading,
      group: heading.group ?? heading.name,
      ambiguity: { message: `${count} columns have this name`, clauses },
    };
  });
}

/** A column with a blank header is a replicate of the one before. */
export function markReplicates(headings: readonly Heading[]): Heading[] {
  let group: string | undefined;
  return headings.map((heading, column) => {
    if (heading.name === "") return { ...heading, isUnnamed: true, group };
    group = column > 0 ? (heading.group ?? heading.name) : undefined;
    return heading;
  });
}

/**
 * The headings of the header line. Where names repeat, a line of groups above completes them:
 * `mean` under `Control` becomes `Control mean`.
 */
function writtenNames({ rows, header, separator }: Layout): Heading[] {
  if (!header.names) return [];
  const names = header.names.cells.map((name) => name.replace(/\s*\n\s*/g, " "));
  const above = rows[header.names.index - 1];
  const hasGroups =
    above?.role === "cells" &&
    !isSpaced(separator) &&
    !isSetting(above) &&
    above.cells.filter(Boolean).length > 1;
  if (!hasGroups) return names.map(headingOf);
  const counts = new Map<string, number>();
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
  const repeats = names.some((name) => name !== "" && counts.get(name) !== 1);
  const firstNamed = names.findIndex(Boolean);
  let group = "";
  return names.map((name, column) => {
    // A column that belongs to no group may have its name in the upper line alone.
    if (repeats && column < firstNamed && above.cells[column] && above.cells[column + 1])
      return headingOf(above.cells[column]);
    group = above.cells[column] || group;
    if (name === "" || counts.get(name) === 1 || group === "") return headingOf(name);
    return { ...headingOf(`${group} ${name}`), ...(REPLICATE.test(name) && { group }) };
  });
}

/** Empty columns at the left, as of an indented table, take none of the names of a `columns` clause. */
function marginOf({ rows, header, shape, sampledRows }: Layout): number {
  const filled = [...rows.slice(header.names?.index ?? header.firstData), ...sampledRows].filter(
    ({ role }) => role === "cells",
  );
  const margins = filled.map(({ cells }) => cells.findIndex((cell) => cell !== ""));
  return Math.min(shape.valueColumns[0], ...margins);
}

function checkClause({ rows, header, separator }: Layout, given: readonly string[], width: number): void {
  const {
    text,
    start: { line },
  } = rows[header.firstData];
  if (given.length > width)
    throw new TableFault({
      message: `The columns clause names ${given.length} columns, but line ${line}, ${quote(text.trim())}, has ${counted(width, "cell")}.`,
      line,
    });
  if (separator === ONE_COLUMN && !header.names && /^\s*-?\d+( \d{3})+\s*$/.test(text))
    throw new TableFault({
      message: `Line ${line}, ${quote(text.trim())}, could be one number or several.`,
      line,
      clauses: ["separator space"],
    });
}

function swapNotices(layout: Layout, written: readonly string[], given: readonly string[]): Notice[] {
  const lower = written.map((name) => name.toLowerCase());
  const moved = given.findIndex(
    (name, column) => lower[column] !== name.toLowerCase() && lower.includes(name.toLowerCase()),
  );
  if (moved < 0 || !layout.header.names) return [];
  return [
    {
      code: "data-format",
      severity: "warning",
      message: `The columns clause gives the name ${given[moved]} to the column headed ${quote(written[moved] ?? "")}, though another is headed ${given[moved]}.`,
      hint: "The clause names columns by position. Remove it to use the names in the header.",
      line: layout.rows[layout.header.names.index].start.line,
    },
  ];
}

export function nameColumns(layout: Layout, given: readonly string[] | undefined, firstLine = 1): Headings {
  const { header, shape } = layout;
  if (!given) checkHeaderWidth(layout, firstLine);
  const written = writtenNames(layout);
  // Without a clause, the header says how wide the table is, and a wider row is an error.
  const width = Math.max(written.length, given ? shape.width : shape.valueWidth);
  checkLimit(width, "columns", "columns");
  const margin = given ? marginOf(layout) : 0;
  if (given) checkClause(layout, given, width - margin);
  const headings = Array.from({ length: width }, (_, column): Heading => {
    const { name: own = "", group, unit: ownUnit } = written[column] ?? {};
    const below = header.units?.cells[column] ?? "";
    const unit = (below === own ? undefined : unitIn(below)) ?? ownUnit;
    const name = given?.[column - margin] ?? own;
    return {
      ...(unit === undefined ? headingOf(name) : { name, unit }),
      ...(name === own && group && { group }),
    };
  });
  return {
    headings: markRepeats(given ? headings : markReplicates(headings)),
    notices: swapNotices(
      layout,
      written.slice(margin).map(({ name }) => name),
      given ?? [],
    ),
  };
}
