import type { Diagnostic, Span } from "../language/diagnostic";
import { LineIndex } from "../language/positions";
import type { DataClauses, DataStatement } from "../language/syntax";
import { placeRemark } from "./diagnostics";
import { TableFault, checkLimit } from "./fault";
import { FileRefusal, type FileSource, type Table } from "./table";
import { decodeFile, encodeText } from "./text/encoding";
import { type ReadOptions, type ReadResult, readTable } from "./text/read";

export interface LoadedTable {
  readonly table?: Table;
  readonly diagnostics: Diagnostic[];
}

function optionsOf(clauses: DataClauses): ReadOptions {
  return {
    columns: clauses.columns?.value.map(({ text }) => text),
    skip: clauses.skip?.value,
    decimal: clauses.decimal?.value,
    separator: clauses.separator?.value,
    dates: clauses.dates?.value,
  };
}

function isZip(bytes: Uint8Array): boolean {
  return [0x50, 0x4b, 3, 4].every((byte, index) => bytes[index] === byte);
}

async function readFile(bytes: Uint8Array, clauses: DataClauses): Promise<ReadResult> {
  checkLimit(bytes.length, "fileBytes", "bytes");
  if (isZip(bytes)) {
    const { readSheet } = await import("./workbook/workbook.late");
    const sheet = readSheet(bytes, clauses.sheet?.value);
    if ("fault" in sheet) throw new TableFault(sheet.fault, sheet.code);
    const options = { ...optionsOf(clauses), separator: "\t", format: [`workbook, sheet "${sheet.name}"`] };
    const { table, notices } = readTable(encodeText(sheet.text), options);
    return { table, notices: [...sheet.notices, ...notices] };
  }
  const { source, notices } = await decodeFile(bytes, clauses.encoding?.value);
  if (clauses.sheet)
    throw new TableFault({
      message: "This file is text, so it has no sheets.",
      hint: "Remove the sheet clause.",
    });
  const result = readTable(source, optionsOf(clauses));
  return { table: result.table, notices: [...notices, ...result.notices] };
}

/** Finds a line of a table in place, or a cell on it, in the problem's text. */
function locator(text: string, body: Span, firstLine: number): (line: number, cell?: string) => Span {
  return (line, cell = "") => {
    const lines = /([^\r\n]*)(?:\r\n|\r|\n|$)/y;
    lines.lastIndex = body.start;
    for (let passed = firstLine; passed < line; passed++) lines.exec(text);
    const lineStart = lines.lastIndex;
    const content = lines.exec(text)?.[1] ?? "";
    const shown = cell !== "" && content.includes(cell) ? cell : content.trim();
    const start = lineStart + content.indexOf(shown);
    return { start, end: start + shown.length };
  };
}

function faultDiagnostic(
  error: unknown,
  statement: DataStatement,
  place: (line?: number) => [path: string | undefined, span?: Span],
): Diagnostic {
  if (error instanceof TableFault)
    return placeRemark(
      { ...error.remark, code: error.code, severity: "error" },
      statement,
      ...place(error.remark.line),
    );
  if (!(error instanceof FileRefusal)) throw error;
  const { code, message, hint } = error;
  return placeRemark({ code, message, hint, severity: "error" }, statement, undefined);
}

function loadInPlace(statement: DataStatement, text: string, body: Span): LoadedTable {
  const firstLine = new LineIndex(text.slice(0, body.start)).position(body.start).line;
  const locate = locator(text, body, firstLine);
  const place = (line?: number): [undefined, Span?] => [
    undefined,
    line === undefined ? undefined : locate(line),
  ];
  try {
    const options = { ...optionsOf(statement.clauses), firstLine, trailingComments: true };
    const { table, notices } = readTable(encodeText(text.slice(body.start, body.end)), options);
    return {
      table: { ...table, spanOf: (row, cell) => locate(table.lineOf(row), cell) },
      diagnostics: notices.map((notice) => placeRemark(notice, statement, ...place(notice.line))),
    };
  } catch (error) {
    return { diagnostics: [faultDiagnostic(error, statement, place)] };
  }
}

/** Reads the table of a `data` statement in the problem `text`. Bad input gives diagnostics and no table. */
export async function loadTable(
  statement: DataStatement,
  text: string,
  files: FileSource,
): Promise<LoadedTable> {
  if (statement.source.kind === "inline") return loadInPlace(statement, text, statement.source.body);
  const path = statement.source.value;
  try {
    const { table, notices } = await readFile(await files.read(path), statement.clauses);
    return {
      table: { ...table, path },
      diagnostics: notices.map((notice) => placeRemark(notice, statement, path)),
    };
  } catch (error) {
    return { diagnostics: [faultDiagnostic(error, statement, () => [path])] };
  }
}
