// The cells of one sheet of an .xlsx file (ECMA-376).
import { formatDate } from "../../result/format";
import type { TextStream } from "./archive";
import { Grid, type SheetText, durationText, numberText, wordsText } from "./sheet-text";
import type { Book } from "./xlsx-book";
import { visitXml } from "./xml";

interface Cell {
  readonly column: number;
  readonly type: string;
  readonly style: number;
  formula: boolean;
  /** The text of `<v>`, and that of `<is>`. Some programs write both. */
  value: string;
  inline: string;
}

/** The serial number of the year 10000. */
const LAST_SERIAL = 2_958_466;
/** A time of day with a greater serial number has a date too. */
const FIRST_DATED_SERIAL = 400;
const [CAPITAL_A, CAPITAL_Z] = [65, 90];

function columnOf(address: string): number {
  let column = 0;
  for (let at = 0; at < 3; at++) {
    const letter = address.charCodeAt(at);
    if (!(letter >= CAPITAL_A && letter <= CAPITAL_Z)) break;
    column = 26 * column + letter - CAPITAL_A + 1;
  }
  return column - 1;
}

function serialText({ value, style }: Cell, book: Book): string {
  const shown = book.styles[style] ?? "number";
  const serial = shown === "number" ? NaN : Number(value);
  if (!(Math.abs(serial) < LAST_SERIAL)) return numberText(value);
  if (shown === "duration" || (shown === "time" && serial < FIRST_DATED_SERIAL)) return durationText(serial);
  return serial < 0 ? numberText(value) : formatDate(serial - book.epoch);
}

function cellText(cell: Cell, book: Book): string {
  const { type, value, inline } = cell;
  if (inline !== "" && (type === "inlineStr" || value === "")) return wordsText(inline);
  if (value === "") return cell.formula && type !== "str" ? "formula never calculated" : "";
  if (type === "n") return serialText(cell, book);
  if (type === "b") return value === "1" ? "TRUE" : "FALSE";
  return wordsText(type === "s" ? (book.strings[Number(value)] ?? "#REF!") : value);
}

export function readXlsxSheet(part: TextStream, book: Book): SheetText {
  const grid = new Grid();
  let row = 0;
  let cells: string[] = [];
  let cell: Cell | undefined;
  let isPhonetic = false;
  visitXml(part, {
    open(tag, attributes) {
      const { r } = attributes;
      if (tag === "c") {
        const column = r ? columnOf(r) : (cell?.column ?? -1) + 1;
        const style = Number(attributes.s ?? 0);
        cell = { column, type: attributes.t ?? "n", style, formula: false, value: "", inline: "" };
      } else if (tag === "row") [row, cells, cell] = [r ? Number(r) : row + 1, [], undefined];
      else if (tag === "f" && cell) cell.formula = true;
      else if (tag === "rPh") isPhonetic = true;
      else if (tag === "mergeCell") {
        const [, start, first, last] = /^([A-Z]+)(\d+):[A-Z]+(\d+)$/.exec(attributes.ref ?? "") ?? [];
        if (start) grid.fillDown(columnOf(start), Number(first) - 1, Number(last) - 1);
      }
    },
    close(tag, text) {
      if (tag === "row") grid.setRow(row - 1, cells);
      else if (tag === "rPh") isPhonetic = false;
      else if (!cell) return;
      else if (tag === "v") cell.value = text.trim();
      else if (tag === "t" && !isPhonetic) cell.inline += text;
      else if (tag === "c") cells[cell.column] = cellText(cell, book);
    },
  });
  return grid.toText();
}
