import { Archive } from "./archive";
import { readOds } from "./ods";
import { readPrism } from "./prism";
import { type Refusal, TooLarge, type WorkbookSheet } from "./sheet-text";
import { readBook } from "./xlsx-book";
import { readXlsxSheet } from "./xlsx-sheet";

const NO_WORKBOOK: Refusal = {
  code: "data-format",
  refusal: {
    message: "This file is damaged, or is an archive but not an .xlsx or .ods workbook.",
    hint: "Save the table as .xlsx, .ods or CSV. From Prism, save it as .pzfx.",
  },
};
const NO_PRISM_TABLE: Refusal = {
  code: "data-format",
  refusal: {
    message: "This Prism file is damaged, or has no table of data.",
    hint: "Export the table as CSV.",
  },
};

function guarded<Value>(work: () => Value, otherwise: Refusal): Value | Refusal {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof TooLarge)) return otherwise;
    return { code: "limit", refusal: { message: error.message, hint: "Save the table as CSV." } };
  }
}

function guardedSheets(open: () => WorkbookSheet[], otherwise: Refusal): WorkbookSheet[] | Refusal {
  const sheets = guarded(open, otherwise);
  if (!Array.isArray(sheets)) return sheets;
  return sheets.length === 0
    ? otherwise
    : sheets.map((sheet) => ({ ...sheet, read: () => guarded(sheet.read, otherwise) }));
}

function sheetsOf(archive: Archive): WorkbookSheet[] {
  if (archive.has("content.xml")) return readOds(archive.text("content.xml"));
  const book = readBook(archive);
  return book.sheets.map(({ name, path, hidden }) => ({
    name,
    isHidden: hidden,
    read: () => readXlsxSheet(archive.text(path), book),
  }));
}

export function openWorkbook(bytes: Uint8Array): WorkbookSheet[] | Refusal {
  return guardedSheets(() => sheetsOf(new Archive(bytes)), NO_WORKBOOK);
}

export function openPrism(xml: string): WorkbookSheet[] | Refusal {
  return guardedSheets(() => readPrism(xml), NO_PRISM_TABLE);
}
