// The tables that a text holds, each with the part of the text from which it is read.
import { clip, counted, quote } from "../../language/wording";
import { type Candidate, type ReadResult, pickBlock } from "../candidate";
import { type Notice, TableFault } from "../fault";
import type { Reading } from "../table";
import { type Block, namesOf } from "./block";
import { type BlockGroup, groupBlocks, joiningNotices } from "./block-groups";
import { findBlocks } from "./find-blocks";
import { type ReadOptions, readTable } from "./read";
import { type Cursor, LINE_FEED, type Source, linesBefore, readLine, skipLines, upTo } from "./source";
import { readTransposed } from "./transpose";

export interface TextOptions extends ReadOptions {
  readonly skip?: number;
  /** The clause's value, which counts from the first line of the table's text. */
  readonly header?: number;
  readonly block?: number;
  readonly transpose?: boolean;
}

type Range = readonly [start: Cursor, end: Cursor];
type Ignored = Reading["ignoredLines"][number];

/** Up to so many lines above and below the only table are read with it, as its preamble and its footer. */
const MAX_PREAMBLE_LINES = 200;
const MAX_FOOTER_LINES = 60;

/** Keeps the ranges and empties the lines between them, so that every line keeps its number. */
function excerpt(source: Source, ranges: readonly Range[]): Source {
  const end = ranges[ranges.length - 1][1].offset;
  if (ranges.length === 1) return upTo(source, end);
  const bytes = new Uint8Array(end + ranges.length);
  let at = 0;
  ranges.forEach(([start, stop], index) => {
    const from = index === 0 ? 0 : start.offset;
    if (index > 0) {
      // After a carriage return, the first line feed only completes that line end.
      const blanks = start.line - ranges[index - 1][1].line + (bytes[at - 1] === LINE_FEED ? 0 : 1);
      bytes.fill(LINE_FEED, at, (at += blanks));
    }
    const part = source.bytes.subarray(from, stop.offset);
    bytes.set(part, at);
    at += part.length;
  });
  return source.withBytes(bytes.subarray(0, at));
}

function isDigit(byte: number): boolean {
  return byte >= 0x30 && byte <= 0x39;
}

function ignored(first: number, end: number, reason: string): Ignored[] {
  return first < end ? [{ first, last: end - 1, reason }] : [];
}

function summaryOf(block: Block): string {
  const title = block.titles.at(-1);
  const names = block.continues ? undefined : namesOf(block)?.filter(Boolean).join(", ");
  const content = names ?? (title && quote(title.text.trim()));
  return `line ${block.firstData.line}${content ? `: ${clip(content)}` : ""}`;
}

/** A row of words among transposed rows is no header, so only a blank line or another width divides them. */
function transposedBlocks(blocks: readonly Block[]): Block[] {
  const merged: Block[] = [];
  for (const block of blocks) {
    const last = merged.at(-1);
    const { rows, shape } = block.layout;
    const adjoins = last?.layout.shape.width === shape.width && !rows.some(({ role }) => role === "blank");
    if (last && adjoins)
      merged[merged.length - 1] = { ...last, end: block.end, rowCount: last.rowCount + block.rowCount };
    else merged.push({ ...block, continues: undefined });
  }
  return merged;
}

class TextTables {
  private readonly options: TextOptions;
  private readonly start: Cursor;
  private readonly end: Cursor;
  private readonly blocks: readonly Block[];
  private readonly groups: readonly BlockGroup[];
  /** The blocks of tables count first, so that a list of settings shifts no number. */
  private readonly numbers = new Map<Block, number>();

  constructor(
    private readonly source: Source,
    given: TextOptions,
  ) {
    const { skip = 0, firstLine = 1, header } = given;
    const top = { offset: 0, line: firstLine };
    const body = skipLines(source.bytes, top, skip);
    if (skip > 0 && body.offset >= source.bytes.length)
      throw new TableFault({
        message: `Nothing is left after skip ${skip}: there are only ${counted(body.line - firstLine, "line")}.`,
      });
    if (header && header <= skip)
      throw new TableFault({
        message: `The header clause names line ${header}, which skip ${skip} leaves out.`,
        hint: "Remove the skip clause. The lines above the header are left out in any case.",
      });
    const separator = given.separator ?? /^"?sep=(.)"?\s*$/i.exec(readLine(source, body).text)?.[1];
    this.options = { ...given, separator, headerLine: header && header + firstLine - 1 };
    this.start = body;
    const { blocks, end } = findBlocks(source, body, this.options);
    this.end = end;
    this.blocks = given.transpose ? transposedBlocks(blocks) : blocks;
    this.groups = groupBlocks(this.blocks, !given.transpose);
    for (const rank of ["table", "minor"]) {
      const ranked = this.groups.flatMap((group) => (group.rank === rank ? group.blocks : []));
      for (const block of ranked.sort((a, b) => a.rowsStart.offset - b.rowsStart.offset))
        this.numbers.set(block, this.numbers.size + 1);
    }
  }

  list(): readonly Candidate[] {
    const { block, headerLine } = this.options;
    if (this.numbers.size === 0) {
      const read = (): ReadResult => this.readRanges([[this.start, this.end]], {});
      return pickBlock([{ block: 1, summary: "", width: 0, rowCount: 0, read }], block);
    }
    if (block)
      return pickBlock(
        [...this.numbers.keys()].map((one) => this.candidate([one])),
        block,
      );
    const tables = this.groups.filter(({ rank }) => rank === "table");
    const minors = this.groups.filter(({ rank }) => rank === "minor").sort((a, b) => b.rowCount - a.rowCount);
    const all = [...tables, ...minors];
    if (!headerLine) return all.map(({ blocks, rank }) => this.candidate(blocks, rank === "minor"));
    const below = all
      .map(({ blocks }) => blocks.filter(({ end }) => end.line > headerLine + 1))
      .filter(({ length }) => length > 0);
    const headed = below.find(([first]) => first.rowCount > 1 && first.firstData.line === headerLine + 1);
    const nearest = headed ?? below[0];
    return [
      nearest
        ? this.candidate(nearest)
        : {
            block: 1,
            summary: "",
            width: 0,
            rowCount: 0,
            read: () => this.readRanges([[this.start, this.end]], {}),
          },
    ];
  }

  private candidate(blocks: readonly Block[], isMinor?: boolean): Candidate {
    const [first] = blocks;
    const { width, valueWidth, valueColumns } = first.layout.shape;
    return {
      block: this.numbers.get(first) ?? 0,
      summary: summaryOf(first),
      names: this.options.transpose ? first.firstRows.map(({ cells }) => cells[0]) : namesOf(first),
      width: first.firstRows.some(({ cells }) => cells[width - 1])
        ? width
        : Math.max(valueWidth, valueColumns.length),
      rowCount: blocks.reduce((sum, { rowCount }) => sum + rowCount, 0),
      isMinor,
      isUncertain: first.isUncertain,
      read: () => this.read(blocks),
    };
  }

  private startOf(owner: Block): Cursor {
    const { headerLine = Infinity } = this.options;
    const first = this.groups.find(({ rank, describesNext }) => rank === "table" || describesNext);
    const isFirst = !first || owner.rowsStart.offset <= first.blocks[0].rowsStart.offset;
    if (isFirst && owner.start.line - this.start.line <= MAX_PREAMBLE_LINES) return this.start;
    return linesBefore(
      this.source.bytes,
      owner.start,
      Math.max(0, owner.start.line - headerLine),
      this.start,
    );
  }

  private read(blocks: readonly Block[]): ReadResult {
    const [first] = blocks;
    const owner = first.continues ?? first;
    const ranges: Range[] = [[this.startOf(owner), owner === first ? first.end : owner.firstData]];
    for (const block of owner === first ? blocks.slice(1) : blocks) {
      const [start, end] = ranges[ranges.length - 1];
      // The reader itself passes over comments and a repeated header.
      const isPlain =
        block.continues &&
        block.start.offset === end.offset &&
        !this.options.headerLine &&
        block.titles.every(({ role }) => role === "comment");
      if (isPlain) ranges[ranges.length - 1] = [start, block.end];
      else ranges.push([block.firstData, block.end]);
    }
    const last = blocks[blocks.length - 1];
    if (last === this.blocks.at(-1) && this.end.line - last.end.line <= MAX_FOOTER_LINES)
      ranges[ranges.length - 1] = [ranges[ranges.length - 1][0], this.end];
    // With nothing else in the text, all of it shows what a row looks like.
    const rowsStart =
      owner === this.blocks[0] && owner.start.offset === this.start.offset ? undefined : owner.rowsStart;
    const earlier: Block | undefined = this.blocks[this.blocks.indexOf(owner) - 1];
    const earlierRowsEnd = earlier && earlier.end.offset <= owner.start.offset ? earlier.end : undefined;
    const { table, notices } = this.readRanges(ranges, { rowsStart, earlierRowsEnd });
    const joining = joiningNotices(blocks, (block) => this.numbers.get(block) ?? 0);
    return {
      table,
      notices: [...joining, ...notices, ...this.footerNotices(last, ranges[ranges.length - 1][1])],
    };
  }

  /** The lines below a table are reported, unless they only lead to the next table. */
  private footerNotices(last: Block, end: Cursor): Notice[] {
    const tables = new Set(this.groups.flatMap(({ blocks, rank }) => (rank === "table" ? blocks : [])));
    const later = this.blocks.slice(this.blocks.indexOf(last) + 1);
    const next = later.findIndex((block) => tables.has(block));
    const dropped = next < 0 ? end : later.slice(0, next).find(({ isLabelled }) => !isLabelled)?.firstData;
    if (!dropped || end.offset >= this.end.offset) return [];
    let line = { start: dropped, ...readLine(this.source, dropped) };
    while (!/[^\s,;]/.test(line.text) && line.next.offset < this.end.offset)
      line = { start: line.next, ...readLine(this.source, line.next) };
    if (!/[^\s,;]/.test(line.text)) return [];
    return [
      {
        code: "rows-skipped",
        severity: this.source.bytes.subarray(dropped.offset).some(isDigit) ? "warning" : "info",
        message: `Line ${line.start.line}, ${quote(line.text.trim())}, and the lines that follow it were left out, because they do not continue the table.`,
        hint: "If they are data, give them the same columns as the rows above.",
        line: line.start.line,
      },
    ];
  }

  private readRanges(
    ranges: readonly Range[],
    known: Pick<ReadOptions, "rowsStart" | "earlierRowsEnd">,
  ): ReadResult {
    const [[start]] = ranges;
    const [, end] = ranges[ranges.length - 1];
    const read = this.options.transpose ? readTransposed : readTable;
    const options = { ...this.options, ...known, lineCount: end.line - start.line };
    const { table, notices } = read(excerpt(this.source, ranges), start, options);
    const ignoredLines = [
      ...ignored(this.options.firstLine ?? 1, this.start.line, "skip clause"),
      ...ignored(this.start.line, start.line, "above the table"),
      ...ranges
        .slice(1)
        .flatMap(([from], index) => ignored(ranges[index][1].line, from.line, "between blocks"))
        .slice(0, 1000),
      ...table.reading.ignoredLines,
      ...ignored(end.line, this.end.line, "below the table"),
    ].sort((a, b) => a.first - b.first);
    return { table: { ...table, reading: { ...table.reading, ignoredLines } }, notices };
  }
}

/** The likeliest come first. Throws a `TableFault` for a clause that does not suit the text. */
export function textCandidates(source: Source, options: TextOptions): readonly Candidate[] {
  return new TextTables(source, options).list();
}
