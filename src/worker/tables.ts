import { type LoadedTable, loadTable } from "../data/load";
import { FileRefusal, type FileSource } from "../data/table";
import type { Diagnostic, Span } from "../language/diagnostic";
import type { DataStatement } from "../language/syntax";
import type { DataFiles, OpenedFile } from "./protocol";

interface Entry {
  /** The `data` statement, whose clauses decide how the file is read. */
  readonly spelling: string;
  readonly version: string;
  /** Where the statement stood, and so what the spans of the diagnostics are measured from. */
  readonly start: number;
  readonly loaded: LoadedTable;
}

const MOST_TABLES = 16;
const MOST_CELLS = 20_000_000;

/** Parsed tables, so that typing in a problem does not parse its data again. */
export class TableCache {
  /** The most recently used comes first. */
  private entries: Entry[] = [];

  async load(statement: DataStatement, text: string, files: DataFiles): Promise<LoadedTable> {
    const { source, span } = statement;
    if (source.kind === "inline") return loadTable(statement, text, asFileSource(files));
    const spelling = text.slice(span.start, span.end);
    const candidates = this.entries.filter((entry) => entry.spelling === spelling);
    const file = await files.open(
      source.value,
      candidates.map(({ version }) => version),
    );
    const entry = candidates.find(({ version }) => version === file.version) ?? {
      spelling,
      version: file.version,
      start: span.start,
      loaded: await loadTable(statement, text, { read: async () => bytesOf(file) }),
    };
    this.keep(entry);
    return moved(entry.loaded, span.start - entry.start);
  }

  private keep(newest: Entry): void {
    let cells = 0;
    const all = [newest, ...this.entries.filter((entry) => entry !== newest)];
    this.entries = all.slice(0, MOST_TABLES).filter((entry) => {
      const { table } = entry.loaded;
      cells += table ? table.rowCount * table.columns.length : 0;
      return entry === newest || cells <= MOST_CELLS;
    });
  }
}

export function asFileSource(files: DataFiles): FileSource {
  return { read: async (path) => bytesOf(await files.open(path, [])) };
}

function bytesOf(file: OpenedFile): Uint8Array {
  if (file.kind === "read") return file.bytes;
  if (file.kind === "unchanged") throw new Error("A file was called unchanged, but is not in the cache.");
  throw new FileRefusal(file.refusal.message, file.refusal.code, file.refusal.hint);
}

function moved({ table, diagnostics, select }: LoadedTable, distance: number): LoadedTable {
  return {
    table,
    diagnostics: diagnostics.map((found) => shifted(found, distance)),
    select: select && ((columns) => moved(select(columns), distance)),
  };
}

function shifted(diagnostic: Diagnostic, distance: number): Diagnostic {
  const move = ({ start, end }: Span): Span => ({ start: start + distance, end: end + distance });
  const fixes = diagnostic.fixes?.map((fix) => ({
    ...fix,
    edits: fix.edits.map((edit) => ({ ...edit, span: move(edit.span) })),
  }));
  return { ...diagnostic, span: move(diagnostic.span), ...(fixes && { fixes }) };
}
