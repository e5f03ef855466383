// Divides a text into blocks, each with its own header or title. A division needs evidence. Without it, a line of
// text among rows stays a malformed row and gives an error, so that a typing error never cuts a table short.
import { isValue } from "../cell-kind";
import {
  type Block,
  type Gap,
  differsInWidth,
  endsSettings,
  headerEvidence,
  headerRows,
  isAsWide,
  looksLikeSettings,
  namesOf,
  restarts,
  sharesName,
} from "./block";
import { type Layout, type LayoutOptions, tryLayout } from "./layout";
import { type LineRun, visitRuns } from "./line-runs";
import { type Row, readRows } from "./records";
import { matchesShape } from "./shape";
import { type Cursor, type Source, linesBefore, skipLines, upTo } from "./source";

/** A header is looked for in this many lines above the rows, and a title in this many. */
const HEADER_LINES = 12;
const TITLE_LINES = 30;
const FIRST_ROWS = 8;
/** Bounds the work on a text in which words and numbers alternate. Further lines of text then count as rows. */
const MAX_LAYOUTS = 3000;

function isFilled({ role }: Row): boolean {
  return role === "cells" || role === "comment";
}

class BlockFinder {
  readonly blocks: Block[] = [];
  private layoutsLeft = MAX_LAYOUTS;
  /** The end of the last run, and that of the last one that holds more than settings. */
  private previousEnd: Cursor;
  private tableEnd: Cursor;

  constructor(
    private readonly source: Source,
    start: Cursor,
    private readonly options: LayoutOptions,
  ) {
    this.previousEnd = this.tableEnd = start;
  }

  add(run: LineRun): void {
    const block = this.blocks.at(-1);
    const next = block ? this.follow(block, run) : this.blockAt(run);
    if (next) this.blocks.push(next);
    this.previousEnd = run.rowsEnd;
    const last = next ?? block;
    if (last && last.rowCount > 1 && !looksLikeSettings(last)) this.tableEnd = last.end;
  }

  /** The run as a block of its own. */
  private blockAt(run: LineRun, separator = this.options.separator): Block | undefined {
    if (this.layoutsLeft-- <= 0) return undefined;
    const { source } = this;
    const { rowsStart, rowCount, isLabelled } = run;
    const start = linesBefore(source.bytes, run.start, HEADER_LINES, this.previousEnd);
    const end = Math.min(skipLines(source.bytes, rowsStart, FIRST_ROWS).offset, run.rowsEnd.offset);
    const options = { ...this.options, separator, columns: undefined, headerLine: undefined, rowsStart };
    const layout = tryLayout(upTo(source, end), start, options);
    if (!layout) return undefined;
    const { rows, header, shape } = layout;
    const firstRows = rows.slice(header.firstData).filter((row) => matchesShape(row, shape));
    const firstData = rows[header.firstData]?.start ?? rowsStart;
    const isRow = (row: Row): boolean =>
      row.role === "cells" && row.start.offset >= Math.max(firstData.offset, rowsStart.offset);
    const headerOffsets = headerRows({ layout }).map((row) => row.start.offset);
    const titles = readRows(
      source,
      linesBefore(source.bytes, firstData, TITLE_LINES, this.tableEnd),
      firstData.offset,
      layout.dialect,
    ).filter((row) => isFilled(row) && !headerOffsets.includes(row.start.offset));
    return {
      start,
      firstData,
      rowsStart,
      end: this.endOf(run, layout),
      rowCount,
      isLabelled,
      layout,
      firstRows,
      isRegular: firstRows.length >= Math.min(rows.filter(isRow).length, 3),
      titles,
    };
  }

  /** Labelled lines after the rows stay with them if they are as wide, since they may be malformed rows. */
  private endOf({ rowsEnd, end }: LineRun, { dialect, shape }: Layout): Cursor {
    const [after] =
      rowsEnd.offset < end.offset ? readRows(this.source, rowsEnd, rowsEnd.offset + 1, dialect) : [];
    return after && isAsWide(after, shape) ? end : rowsEnd;
  }

  private gapBefore({ rowsStart, rowsEnd }: LineRun, { end, layout: { dialect } }: Block): Gap {
    const { source } = this;
    const rowsRead = Math.min(skipLines(source.bytes, rowsStart, 2).offset, rowsEnd.offset);
    return {
      lines: readRows(
        source,
        linesBefore(source.bytes, rowsStart, HEADER_LINES, end),
        rowsStart.offset,
        dialect,
      ),
      rows: readRows(source, rowsStart, rowsRead, dialect),
    };
  }

  /** One or two rows may suggest the wrong separator, which then makes them differ from the rows that follow. */
  private wasSplitWrongly({ rowsStart, layout, firstRows }: Block, { layout: later }: Block): boolean {
    if (firstRows.length > 2 || layout.separator === later.separator) return false;
    const [row] = readRows(this.source, rowsStart, rowsStart.offset + 1, later.dialect);
    return later.shape.width > 1 && isAsWide(row, later.shape) && matchesShape(row, later.shape);
  }

  /** Returns a new block, or else adds the run to `block`, or passes over it as settings. */
  private follow(block: Block, run: LineRun): Block | undefined {
    const gap = this.gapBefore(run, block);
    const { shape } = block.layout;
    const header = headerRows(block);
    const isRepeat = (row: Row): boolean => header.some(({ text }) => text === row.text);
    const titles = gap.lines.filter((row) => isFilled(row) && !isRepeat(row) && !matchesShape(row, shape));
    const hasText = titles.some(({ role }) => role === "cells");
    const isRestart = restarts(block, gap.rows[0]);
    const hasBlank = gap.lines.some(({ role }) => role === "blank");
    const comments = header[0]?.role === "comment" ? titles : [];
    const mayBeHeader = ({ cells }: Row): boolean => hasBlank || isRestart || sharesName(block, cells);
    const isAlike = shape.width > 1 && isAsWide(gap.rows[0], shape) && matchesShape(gap.rows[0], shape);
    const isOtherKind = block.isLabelled !== run.isLabelled;
    // Some preambles have one number on each line, and end in a comment such as #DATA.
    const endsList = shape.width === 1 && titles.length > 0 && !matchesShape(gap.rows[0], shape);
    const mayDiffer =
      hasText ||
      endsList ||
      header[0]?.kinds.some(isValue) ||
      comments.some(mayBeHeader) ||
      looksLikeSettings(block) ||
      !isAsWide(gap.rows[0], shape);

    const next = mayDiffer ? this.blockAt(run, isAlike ? block.layout.separator : undefined) : undefined;
    if (next && (hasText || !this.wasSplitWrongly(block, next))) {
      const evidence = headerEvidence(block, next, gap);
      if (evidence) return { ...next, isUncertain: evidence === "uncertain" };
      const isSetApart = hasText || isOtherKind || endsList || !namesOf(block) || looksLikeSettings(block);
      if ((differsInWidth(block, next) && isSetApart) || endsSettings(block, next)) return next;
      if (isOtherKind && hasText && run.isLabelled && looksLikeSettings(next)) return undefined;
      if (isOtherKind && hasText && run.rowCount > 1) return next;
    }
    // A comment that could be a header starts a block even so, and the user is told that the blocks were joined.
    const isTitled = hasBlank && comments.length > 0 && next !== undefined && namesOf(next) !== undefined;
    const end = this.endOf(run, block.layout);
    if (gap.lines.some(isRepeat) || isRestart || isTitled) {
      const { rowsStart, rowCount } = run;
      const above = gap.lines.findLastIndex((row) => !matchesShape(row, shape));
      const firstData = gap.lines[above + 1]?.start ?? rowsStart;
      const continues = block.continues ?? block;
      return {
        ...block,
        start: block.end,
        firstData,
        rowsStart,
        end,
        rowCount,
        firstRows: gap.rows,
        titles,
        continues,
        isUncertain: false,
      };
    }
    block.end = end;
    block.rowCount += run.rowCount;
    return undefined;
  }
}

/** There are no blocks in a text with only one run of numbers, which is the usual case and needs no closer look. */
export function findBlocks(
  source: Source,
  start: Cursor,
  options: LayoutOptions,
): { blocks: Block[]; end: Cursor } {
  const finder = new BlockFinder(source, start, options);
  let first: LineRun | undefined;
  let count = 0;
  const end = visitRuns(source.bytes, start, (run) => {
    first ??= run;
    if (++count === 2) finder.add(first);
    if (count >= 2) finder.add(run);
  });
  return { blocks: finder.blocks, end };
}
