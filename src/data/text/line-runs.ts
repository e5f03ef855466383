// A quick pass over the bytes that finds the runs of lines that hold numbers. Between two runs a new table may begin.
import { CARRIAGE_RETURN, type Cursor, LINE_FEED, startOfNextLine } from "./source";

/** Consecutive lines that hold numbers. Each end is the start of the line after the last. */
export interface LineRun {
  readonly start: Cursor;
  readonly end: Cursor;
  /** The lines that are most surely rows. In a run whose lines start with numbers, those at its ends with labels are not. */
  readonly rowsStart: Cursor;
  readonly rowsEnd: Cursor;
  readonly rowCount: number;
  /** Whether those lines start with a label. */
  readonly isLabelled: boolean;
}

/** With more labelled lines than this for each that starts with a number, the run is one of labelled rows. */
const MAX_LABELLED_RATIO = 20;

enum Kind {
  Blank,
  Text,
  Numbers,
  Labelled,
}

function byteSet(characters: string): Uint8Array {
  const set = new Uint8Array(256);
  for (const character of characters) set[character.charCodeAt(0)] = 1;
  return set;
}

const DIGITS = byteSet("0123456789");
const SIGNS = byteSet("+-.");
const BETWEEN_CELLS = byteSet(' \t,;|"');
const COMMENT_SIGNS = byteSet("#%/");
const SPACE = 32;
const CLOSING_BRACKET = 41;

function startsNumber(bytes: Uint8Array, at: number): boolean {
  const isUnicodeMinus = bytes[at] === 0xe2 && bytes[at + 1] === 0x88 && bytes[at + 2] === 0x92;
  let first = isUnicodeMinus ? at + 3 : at;
  while (first < at + 2 && SIGNS[bytes[first]]) first++;
  return DIGITS[bytes[first]] === 1;
}

/** Among tabs, commas or semicolons, the digits in `Sample 1` are part of a name. */
function holdsNumber(bytes: Uint8Array, start: number, end: number): boolean {
  let [isDelimited, atCellStart, afterSpace] = [false, false, false];
  for (let at = start + 1; at < end; at++) {
    const byte = bytes[at];
    if (BETWEEN_CELLS[byte]) {
      if (byte !== SPACE) isDelimited = atCellStart = true;
    } else if (atCellStart || bytes[at - 1] === SPACE) {
      const isNumber = startsNumber(bytes, at);
      if (isNumber && atCellStart) return true;
      afterSpace ||= isNumber;
      atCellStart = false;
    }
  }
  return afterSpace && !isDelimited;
}

/** Such as `2)`, which numbers the steps of a method. */
function startsListItem(bytes: Uint8Array, start: number): boolean {
  let at = start;
  while (DIGITS[bytes[at]]) at++;
  return bytes[at] === CLOSING_BRACKET;
}

function kindOf(bytes: Uint8Array, start: number, end: number): Kind {
  let at = start;
  while (at < end && BETWEEN_CELLS[bytes[at]]) at++;
  if (at === end) return Kind.Blank;
  if (startsNumber(bytes, at) && !startsListItem(bytes, at)) return Kind.Numbers;
  return !COMMENT_SIGNS[bytes[at]] && holdsNumber(bytes, at, end) ? Kind.Labelled : Kind.Text;
}

/** Finds line ends with `indexOf`, which is much faster than a loop over the bytes. */
class LineEnds {
  private feed = -1;
  private carriage = -1;

  constructor(private readonly bytes: Uint8Array) {}

  after(offset: number): number {
    if (this.feed < offset) this.feed = this.find(LINE_FEED, offset);
    if (this.carriage < offset) this.carriage = this.find(CARRIAGE_RETURN, offset);
    return Math.min(this.feed, this.carriage);
  }

  /** Up to this offset, every line ends in a line feed alone. */
  nextCarriageReturn(): number {
    return this.carriage;
  }

  /** Whether an empty line, or nothing, follows the line at `offset`. */
  isDoubled(offset: number): boolean {
    const next = this.bytes[startOfNextLine(this.bytes, this.after(offset))];
    return next === undefined || next === LINE_FEED || next === CARRIAGE_RETURN;
  }

  private find(byte: number, start: number): number {
    const at = this.bytes.indexOf(byte, start);
    return at < 0 ? this.bytes.length : at;
  }
}

class RunBuilder {
  /** Kept as plain numbers, since they change on every line. */
  endLine = 0;
  adjoiningLines = 0;
  private endOffset = 0;
  private numbersEndLine = 0;
  private numbersEndOffset = 0;
  private numbersStart?: Cursor;
  private numberRows = 0;
  private labelledRows = 0;

  constructor(private readonly start: Cursor) {}

  add(kind: Kind, offset: number, line: number, next: number): void {
    this.adjoiningLines = this.endLine === line ? this.adjoiningLines + 1 : 1;
    this.endOffset = next;
    this.endLine = line + 1;
    if (kind === Kind.Labelled) {
      this.labelledRows++;
      return;
    }
    if (this.numberRows++ === 0) this.numbersStart = { offset, line };
    this.numbersEndOffset = next;
    this.numbersEndLine = line + 1;
  }

  /** Takes the further lines that start with a digit, in a tight loop, since most of a large file is such lines. */
  addPlainLines(bytes: Uint8Array, lineEnds: LineEnds): Cursor {
    const stop = lineEnds.nextCarriageReturn();
    let [offset, count] = [this.endOffset, 0];
    for (; DIGITS[bytes[offset]] === 1; count++) {
      const feed = bytes.indexOf(LINE_FEED, offset);
      if (feed < 0 || feed > stop) break;
      offset = feed + 1;
    }
    this.adjoiningLines += count;
    this.numberRows += count;
    this.numbersEndOffset = this.endOffset = offset;
    this.numbersEndLine = this.endLine += count;
    return { offset, line: this.endLine };
  }

  finish(): LineRun {
    const { start, numbersStart, numberRows, labelledRows } = this;
    const end = { offset: this.endOffset, line: this.endLine };
    const isFew = numberRows === 1 ? labelledRows > 1 : labelledRows > MAX_LABELLED_RATIO * numberRows;
    if (!numbersStart || isFew)
      return {
        start,
        end,
        rowsStart: start,
        rowsEnd: end,
        rowCount: numberRows + labelledRows,
        isLabelled: true,
      };
    const rowsEnd = { offset: this.numbersEndOffset, line: this.numbersEndLine };
    return { start, end, rowsStart: numbersStart, rowsEnd, rowCount: numberRows, isLabelled: false };
  }
}

/** Calls `visit` with each run in turn. Returns the end of the text. */
export function visitRuns(bytes: Uint8Array, from: Cursor, visit: (run: LineRun) => void): Cursor {
  let { offset, line } = from;
  let run: RunBuilder | undefined;
  const lineEnds = new LineEnds(bytes);
  for (; offset < bytes.length; line++) {
    const end = lineEnds.after(offset);
    const next = startOfNextLine(bytes, end);
    const kind = kindOf(bytes, offset, end);
    // Some files have a blank line after every row.
    const isSpacing =
      kind === Kind.Blank && run?.endLine === line && run.adjoiningLines === 1 && lineEnds.isDoubled(next);
    if (kind >= Kind.Numbers) (run ??= new RunBuilder({ offset, line })).add(kind, offset, line, next);
    else if (run && !isSpacing) {
      visit(run.finish());
      run = undefined;
    }
    if (run && kind === Kind.Numbers && lineEnds.nextCarriageReturn() > next) {
      const after = run.addPlainLines(bytes, lineEnds);
      [offset, line] = [after.offset, after.line - 1];
    } else offset = next;
  }
  if (run) visit(run.finish());
  return { offset, line };
}
