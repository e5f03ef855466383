import { LIMITS } from "../../language/limits";
import { writeText } from "../../language/parse/lexer";
import { series } from "../../language/wording";
import type { Notice, Remark } from "../fault";
import { unpackPart, unpacksPastLimit } from "./archive";
import { type Book, type SheetEntry, readBook } from "./book";
import { sheetText } from "./sheet";

/** A fault is returned and not thrown, because this bundle would have an error class of its own. */
export type SheetResult =
  | { readonly name: string; readonly text: string; readonly notices: Notice[] }
  | { readonly fault: Remark; readonly code: "data-format" | "limit" };

const TOO_LARGE: SheetResult = {
  code: "limit",
  fault: {
    message: `The workbook unpacks to more than ${LIMITS.workbookBytes / 1e6} MB, which is the limit.`,
    hint: "Save the sheet as CSV.",
  },
};
const UNREADABLE: SheetResult = {
  code: "data-format",
  fault: {
    message: "This file is damaged, or is an archive but no .xlsx workbook.",
    hint: "Save the table as .xlsx or CSV.",
  },
};

function choiceOf(sheets: readonly SheetEntry[]): { names: string; clauses: string[] } {
  const names = sheets.map(({ name }) => writeText(name));
  return { names: series(names, "and"), clauses: names.slice(0, 10).map((name) => `sheet ${name}`) };
}

function namedSheet(archive: Uint8Array, book: Book, wanted: string): SheetResult {
  const fold = (name: string): string => name.trim().normalize().toLowerCase();
  const entry =
    book.sheets.find(({ name }) => name === wanted) ??
    book.sheets.find(({ name }) => fold(name) === fold(wanted));
  if (!entry) {
    const { names, clauses } = choiceOf(book.sheets);
    return {
      code: "data-format",
      fault: {
        message: `The workbook has no sheet ${writeText(wanted)}.`,
        hint: `It has ${names}.`,
        clauses,
      },
    };
  }
  const sheet = sheetText(unpackPart(archive, entry.path), book);
  return sheet ? { name: entry.name, text: sheet.text, notices: [] } : TOO_LARGE;
}

function choiceNotices(chosen: SheetEntry, sheets: readonly SheetEntry[]): Notice[] {
  if (sheets.length === 1) return [];
  const { names, clauses } = choiceOf(sheets);
  const message = `The workbook has the sheets ${names}; ${writeText(chosen.name)} was read.`;
  return [
    {
      code: "data-format",
      severity: "info",
      message,
      hint: `To choose, add a clause such as ${clauses[0]}.`,
      clauses,
    },
  ];
}

/** The first visible sheet with two rows of numbers, which passes over a cover sheet; else the first. */
function firstSheet(archive: Uint8Array, book: Book): SheetResult {
  const visible = book.sheets.filter(({ hidden }) => !hidden);
  for (const entry of visible) {
    const sheet = sheetText(unpackPart(archive, entry.path), book);
    if (!sheet) return TOO_LARGE;
    if (sheet.numberedRows >= 2)
      return { name: entry.name, text: sheet.text, notices: choiceNotices(entry, visible) };
  }
  return namedSheet(archive, book, (visible[0] ?? book.sheets[0]).name);
}

export function readSheet(archive: Uint8Array, wanted: string | undefined): SheetResult {
  try {
    if (unpacksPastLimit(archive)) return TOO_LARGE;
    const book = readBook(archive);
    if (book.sheets.length === 0) return UNREADABLE;
    return wanted === undefined ? firstSheet(archive, book) : namedSheet(archive, book, wanted);
  } catch {
    return UNREADABLE;
  }
}
