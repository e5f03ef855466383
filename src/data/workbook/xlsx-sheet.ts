// Writes a sheet as tab-separated text, a line for each row, so that one reader finds headers and footers in both.
import { LIMITS } from "../../language/limits";
import { formatDate } from "../../result/format";
import { MILLISECONDS_PER_DAY } from "../dates";
import type { Book } from "./book";
import { visitXml } from "./xml";

export interface SheetText {
  readonly text: string;
  /** Rows that hold a number or a date. */
  readonly numberedRows: number;
}

interface Cell {
  readonly column: number;
  readonly type: string;
  readonly style: number;
  formula: boolean;
  value: string;
}

/** The last row of a sheet, and the serial number of the year 10000. */
const MAX_ROWS = 2 ** 20;
const LAST_SERIAL = 2_958_466;

function columnOf(address: string): number {
  const letters = /^[A-Z]{0,3}/.exec(address)?.[0] ?? "";
  return [...letters].reduce((column, letter) => 26 * column + parseInt(letter, 36) - 9, 0) - 1;
}

function formatDuration(days: number): string {
  const milliseconds = Math.round(days * MILLISECONDS_PER_DAY);
  const withinHour = new Date(milliseconds).toISOString().slice(13, -1).replace(".000", "");
  return `${Math.floor(milliseconds / 3_600_000)}${withinHour}`;
}

function numberText({ value, style }: Cell, book: Book): string {
  const serial = Number(value);
  const shown = serial >= 0 && serial < LAST_SERIAL ? book.styles[style] : "number";
  if (shown === "time" && serial < 400) return formatDuration(serial);
  if (shown === "time" || shown === "date") return formatDate(serial - book.epoch);
  // A fourth decimal keeps 1.234 from looking like a thousand and more, beside text with decimal commas.
  return /^-?\d{1,3}\.\d{3}$/.test(value) ? `${value}0` : value;
}

function cellText(cell: Cell, book: Book): string {
  const { type, value } = cell;
  if (value === "") return cell.formula && type !== "str" ? "formula never calculated" : "";
  if (type === "n") return numberText(cell, book);
  if (type === "b") return value === "1" ? "TRUE" : "FALSE";
  const text = (type === "s" ? (book.strings[Number(value)] ?? "#REF!") : value).replace(
    /_x000D_|[\r\n\t]+/g,
    " ",
  );
  return text.includes('"') ? `"${text.replaceAll('"', '""')}"` : text;
}

/** `undefined` where the text would be past the limit, as when a long string is used in many cells. */
export function sheetText(part: Uint8Array | undefined, book: Book): SheetText | undefined {
  const rows = new Map<number, { line: string; width: number }>();
  let [row, size, numberedRows, numbered] = [0, 0, 0, false];
  let cells: string[] = [];
  let cell: Cell | undefined;
  visitXml(part, {
    open(tag, { r, t = "n", s = "0" }) {
      if (tag === "row") [row, cells, cell, numbered] = [r ? Number(r) : row + 1, [], undefined, false];
      if (tag === "f" && cell) cell.formula = true;
      if (tag !== "c") return;
      cell = {
        column: r ? columnOf(r) : (cell?.column ?? -1) + 1,
        type: t,
        style: Number(s),
        formula: false,
        value: "",
      };
    },
    close(tag, text) {
      if (size > LIMITS.workbookBytes) return;
      if ((tag === "v" || tag === "t") && cell) cell.value += text;
      if (tag === "row" && cells.length > 0) {
        rows.set(row, { line: cells.join("\t"), width: cells.length });
        numberedRows += numbered ? 1 : 0;
        size += cells.length;
      }
      const shown = tag === "c" && cell ? cellText(cell, book) : "";
      if (!cell || shown === "") return;
      cells[cell.column] = shown;
      numbered ||= /^[-+]?\d/.test(shown);
      size += shown.length;
    },
  });
  let [height, width] = [0, 0];
  for (const [number, content] of rows)
    [height, width] = [Math.max(height, number), Math.max(width, content.width)];
  if (size + rows.size * width > LIMITS.workbookBytes || !(height <= MAX_ROWS)) return undefined;
  const lines = Array.from({ length: height }, (_, index) => {
    const content = rows.get(index + 1);
    return content ? content.line + "\t".repeat(width - content.width) : "";
  });
  return { text: lines.join("\n"), numberedRows };
}
