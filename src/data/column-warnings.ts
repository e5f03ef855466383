// Columns that were read as written, but may not mean what they say.
import { letterTest } from "../language/letters";
import { fold } from "../language/spelling";
import { quote } from "../language/wording";
import { formatDate } from "../result/format";
import { SERIAL_OF_1970 } from "./dates";
import type { Notice } from "./fault";
import { stackClause, writtenNames } from "./stack";
import type { Column, Table } from "./table";

/** The years 1990 to 2049, as a spreadsheet counts days. */
const LIKELY_SERIALS = [32_874, 54_789];

/** Customary in loggers and in the SCPI standard for instruments. */
const ERROR_CODES = new Set([-999, -999.9, -999.25, -999.99, -9999, -99_999, 9.9e37, -9.9e37, 9.91e37]);

const namesDates = letterTest((L) => `(?<![${L}])(date|day|datum|datetime|timestamp)(?![${L}])`, "i");

function serialDates({ name, values }: Column): Notice[] {
  if (!namesDates(name)) return [];
  const first = values.find((value) => !Number.isNaN(value));
  if (first === undefined || values.some((value) => value < LIKELY_SERIALS[0] || value > LIKELY_SERIALS[1]))
    return [];
  const message = `Column ${name} was read as plain numbers, but ${first} may be a spreadsheet's way of writing ${formatDate(first - SERIAL_OF_1970)}.`;
  const hint = `If so, format the cells as dates, or subtract ${SERIAL_OF_1970} before comparing them with dates.`;
  return [{ code: "data-format", severity: "info", message, hint }];
}

function similarLabels(column: Column): Notice[] {
  if (column.type !== "text") return [];
  const spellings = new Map<string, string>();
  for (const label of column.categories().labels) {
    // A dot between digits is a decimal point.
    const key = label
      .normalize("NFKC")
      .toLowerCase()
      .replace(/(?<!\d)\.(?!\d)|\.$/g, "");
    const earlier = spellings.get(key);
    if (earlier !== undefined) {
      const message = `In column ${column.name}, ${quote(earlier)} and ${quote(label)} count as different groups.`;
      const hint = "If they are one group, spell them in the same way.";
      return [{ code: "data-format", severity: "warning", message, hint }];
    }
    spellings.set(key, label);
  }
  return [];
}

/** A warning needs a value that is both a known code and far from all other values. */
function errorCodes({ name, type, values }: Column): Notice[] {
  if (type !== "number") return [];
  let [code, largest] = [0, 0];
  for (let row = 0; row < values.length; row++) {
    const size = Math.abs(values[row]);
    if (size <= largest || Number.isNaN(size)) continue;
    if (ERROR_CODES.has(values[row])) code = values[row];
    else largest = size;
  }
  if (largest === 0 || Math.abs(code) < 3 * largest) return [];
  const clause = `missing ${code}`;
  const message = `Column ${name} holds the value ${code}, which instruments often write for a failed reading. It was read as a number.`;
  const hint = `If it marks a missing value, add ${clause} to the data line.`;
  return [{ code: "data-format", severity: "warning", message, hint, clauses: [clause] }];
}

/** The clause that stacks the replicates of a table. */
export function replicateClause(table: Table): string {
  const groups = table.columns.flatMap(({ group }) => group ?? []);
  const first = table.columns.findIndex(({ name, group }) => group !== undefined || groups.includes(name));
  const isKept = (column: Column): boolean =>
    column.type !== "number" || table.columns.indexOf(column) < Math.max(first, 1);
  const isFree = (name: string): boolean =>
    !table.columns.some((column) => isKept(column) && fold(column.name) === name);
  return stackClause(
    isFree("y") ? "y" : "stacked",
    isFree("group") ? "group" : "source",
    writtenNames(table, isKept),
  );
}

function replicates(column: Column, table: Table): Notice[] {
  const others = table.columns.filter(({ group, isUnnamed }) => isUnnamed && group === column.name);
  if (others.length === 0 || column.type !== "number") return [];
  const clause = replicateClause(table);
  const message = `${column.name} means only the first of ${others.length + 1} columns. The others have no header, and may be its replicates.`;
  const hint = `To use them all, add ${clause} to the data line. If they are not replicates, give them names.`;
  return [{ code: "data-format", severity: "warning", message, hint, clauses: [clause] }];
}

/** A total below the rows is a footer. One among them, or with more words to it, is read as a row. */
function totals({ name }: Column, sample: readonly string[]): Notice[] {
  const label = sample.find((text) => /^((grand |sub-?)?totals?|sum|mean|average)\b/i.test(text));
  if (label === undefined) return [];
  const message = `The rows that have ${quote(label)} in column ${name} were read as data.`;
  const hint =
    "If they only summarise other rows, start their lines with #, or leave them out with a where clause.";
  return [{ code: "data-format", severity: /total$/i.test(label) ? "warning" : "info", message, hint }];
}

/** What is said of a column whether or not it is used. */
export function columnWarnings(column: Column, sample: readonly string[]): Notice[] {
  if (column.type === "text") return totals(column, sample);
  return column.type === "number" ? serialDates(column) : [];
}

/** What is said of a column only if a fit uses it. */
export function usedColumnWarnings(column: Column, table: Table): Notice[] {
  return [
    ...(column.notices ?? []),
    ...similarLabels(column),
    ...errorCodes(column),
    ...replicates(column, table),
  ];
}
