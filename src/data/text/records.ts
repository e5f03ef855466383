// Splits lines into cells. A record is one line, unless a quoted cell runs on.
import Papa from "papaparse";
import { type CellKind, isValue, kindOf } from "../cell-kind";
import { splitQuantity } from "../quantities";
import { type Cursor, type Source, readLine } from "./source";

/** Any run of spaces and tabs. */
export const SPACES = " ";
/** A tab, or two spaces or more: cells may then hold single spaces. */
export const WIDE_SPACES = "  ";
/** Like `SPACES`, but not the one between a date and its time. */
export const SPACES_AROUND_TIMESTAMPS = "spaces around timestamps";
export const ONE_COLUMN = "";

export interface Dialect {
  readonly separator: string;
  /** Whether `#` after a space ends any line, as it does in a `.lsq` file. */
  readonly trailingComments?: boolean;
  /** Whether the comment sign that starts a line is part of a label, as in `#7`. */
  readonly hasSignedLabel?: (line: string) => boolean;
  /** Further marks of a missing cell. */
  readonly missing?: readonly (string | number)[];
  /** For each column in which every cell has the same unit, that unit. */
  readonly units?: readonly (string | undefined)[];
}

export interface TextRecord {
  readonly start: Cursor;
  readonly next: Cursor;
  /** A rule is a line such as `-----`. */
  readonly role: "cells" | "comment" | "blank" | "rule";
  readonly sign?: string;
  /** Without the comment sign, as are the cells. */
  readonly text: string;
  readonly cells: readonly string[];
}

export interface Row extends TextRecord {
  readonly kinds: readonly CellKind[];
}

const MAX_LINES_IN_A_CELL = 30;
const SHEET_ERROR = String.raw`N/A|DIV/0!|VALUE!|REF!|NAME\?|NUM!|NULL!`;
const COMMENT_SIGN = new RegExp(
  String.raw`^\s*(?:#+(?!#|${SHEET_ERROR}|(?<=###)[,;\t])|//|%+(?=\s+[^\s\d.+-]))`,
);
const TRAILING_COMMENT = new RegExp(String.raw`\s#(?!${SHEET_ERROR})`);
const RULE = /^(?=.*[-=_*`]{3})[-=_*`+|:,;\s]+$/;

const quotedOr = (bare: string): RegExp =>
  new RegExp(String.raw`"((?:[^"]|""){0,1000})"(?![^ \t])|${bare}`, "g");
const SPACED_CELLS: Readonly<Record<string, RegExp>> = {
  [SPACES]: quotedOr(String.raw`[^ \t]+`),
  [WIDE_SPACES]: quotedOr(String.raw`[^ \t]+(?: [^ \t]+){0,1000}`),
  [SPACES_AROUND_TIMESTAMPS]: quotedOr(String.raw`(?:\d+[-/.]\d+[-/.]\d+ (?=\d+:))?[^ \t]+`),
};

/** With the spaces before it. */
export function commentSign(line: string): string | undefined {
  return COMMENT_SIGN.exec(line)?.[0];
}

/** A cell that the `missing` clause lists becomes `NA`. Numbers are compared later, by value. */
export function markMissing(cell: string, { missing }: Dialect): string {
  return missing?.includes(cell) && cell !== "" ? "NA" : cell;
}

export function isSpaced(separator: string): boolean {
  return Object.hasOwn(SPACED_CELLS, separator);
}

/** Also drops the NULs that pad fixed-width exports, and the end-of-file mark of DOS. */
export function cleanCell(cell: string): string {
  if (!/[^ -~]/.test(cell)) return cell.trim();
  return cell.replaceAll("\0", "").replaceAll("\x1a", "").replaceAll("\u200b", "").trim().normalize();
}

function splitAtSpaces(text: string, separator: string): string[] {
  return Array.from(
    text.matchAll(SPACED_CELLS[separator]),
    ([whole, inner]) => inner?.replaceAll('""', '"') ?? whole,
  );
}

/** `undefined` where a quotation is still open at the end. */
function splitQuoted(text: string, separator: string): string[] | undefined {
  const delimiter = separator === ONE_COLUMN ? "\x1f" : separator;
  const tight = text.split(delimiter).map((part) => part.replace(/^ +"/, '"'));
  const { data, errors } = Papa.parse<string[]>(tight.join(delimiter).trimEnd(), {
    delimiter,
    newline: "\r",
  });
  if (errors.some(({ code }) => code === "InvalidQuotes")) return splitPlainly(text, separator);
  return errors.length > 0 ? undefined : data[0];
}

function splitPlainly(text: string, separator: string): string[] {
  return separator === ONE_COLUMN ? [text] : text.split(separator);
}

function split(text: string, separator: string): string[] | undefined {
  if (isSpaced(separator)) return splitAtSpaces(text, separator);
  return text.includes('"') ? splitQuoted(text, separator) : splitPlainly(text, separator);
}

export function splitLine(text: string, separator: string): string[] {
  return (split(text, separator) ?? splitPlainly(text, separator)).map(cleanCell);
}

function valuePattern(text: string, separator: string): string {
  return splitPlainly(text, separator)
    .flatMap((cell, index) => (isValue(kindOf(cleanCell(cell))) ? [index] : []))
    .join();
}

/** Follows an open quotation, but never over a line that is a row itself: a stray quote must not swallow rows. */
function readMultilineRecord(
  source: Source,
  first: string,
  from: Cursor,
  separator: string,
): [string[], Cursor] | undefined {
  const pattern = valuePattern(first, separator);
  let [text, cursor] = [first, from];
  while (cursor.line < from.line + MAX_LINES_IN_A_CELL && cursor.offset < source.bytes.length) {
    const line = readLine(source, cursor);
    if (pattern !== "" && valuePattern(line.text, separator) === pattern) return undefined;
    [text, cursor] = [`${text}\n${line.text}`, line.next];
    const cells = line.text.includes('"') ? splitQuoted(text, separator) : undefined;
    if (cells)
      return cells.some((cell) => /^\s*"/.test(cell) && cell.includes("\n")) ? undefined : [cells, cursor];
  }
  return undefined;
}

function withoutTrailingComment(line: string): string {
  const afterQuotes = line.lastIndexOf('"') + 1;
  const comment = line.slice(afterQuotes).search(TRAILING_COMMENT);
  return comment < 0 ? line : line.slice(0, afterQuotes + comment);
}

export function readRecord(source: Source, start: Cursor, dialect: Dialect): TextRecord {
  const { separator } = dialect;
  const { text: line, next } = readLine(source, start);
  if (RULE.test(line)) return { start, next, role: "rule", text: line, cells: [] };
  const sign = commentSign(line);
  if (sign !== undefined && !dialect.hasSignedLabel?.(line)) {
    const text = line.slice(sign.length);
    return { start, next, role: "comment", sign: sign.trim(), text, cells: splitLine(text, separator) };
  }
  const text = dialect.trailingComments && sign === undefined ? withoutTrailingComment(line) : line;
  const whole = split(text, separator);
  const [parts, end] = whole
    ? [whole, next]
    : (readMultilineRecord(source, text, next, separator) ?? [splitPlainly(text, separator), next]);
  const cells = parts.map((part) => markMissing(cleanCell(part), dialect));
  return { start, next: end, role: cells.some((cell) => cell !== "") ? "cells" : "blank", text, cells };
}

export function classify(record: TextRecord, { units }: Dialect): Row {
  const kinds = record.cells.map((cell, column): CellKind => {
    const unit = units?.[column];
    return unit !== undefined && splitQuantity(cell)?.unit === unit ? "number" : kindOf(cell);
  });
  return { ...record, kinds };
}

/** The records that start before the offset `end`. Of a run of blank lines only the first is kept. */
export function readRows(source: Source, start: Cursor, end: number, dialect: Dialect): Row[] {
  const rows: Row[] = [];
  for (let cursor = start; cursor.offset < Math.min(end, source.bytes.length);) {
    const record = readRecord(source, cursor, dialect);
    if (record.role !== "blank" || rows.at(-1)?.role !== "blank") rows.push(classify(record, dialect));
    cursor = record.next;
  }
  return rows;
}
