import { LIMITS } from "../../language/limits";
import { checkLimit } from "../fault";

export const LINE_FEED = 10;
export const CARRIAGE_RETURN = 13;

/** Text kept as bytes, in an encoding that agrees with ASCII on digits, separators and line ends. */
export interface Source {
  readonly bytes: Uint8Array;
  /** The encoding that the file had; absent for text that was never a file. */
  readonly encoding?: string;
  /** Whether a byte below 128 may be the second half of a character, so that only whole lines can be split. */
  readonly doubleByte?: boolean;
  decode(start: number, end: number): string;
  /** Other bytes in the same encoding. */
  withBytes(bytes: Uint8Array): Source;
}

/** The start of a line. */
export interface Cursor {
  readonly offset: number;
  readonly line: number;
}

export function endOfLine(bytes: Uint8Array, start: number): number {
  const last = Math.min(bytes.length, start + LIMITS.lineBytes + 1);
  let end = start;
  while (end < last && bytes[end] !== LINE_FEED && bytes[end] !== CARRIAGE_RETURN) end++;
  checkLimit(end - start, "lineBytes", "bytes in one line");
  return end;
}

/** Steps over the line end at `end`. */
export function startOfNextLine(bytes: Uint8Array, end: number): number {
  return bytes[end] === CARRIAGE_RETURN && bytes[end + 1] === LINE_FEED ? end + 2 : end + 1;
}

export function readLine(source: Source, { offset, line }: Cursor): { text: string; next: Cursor } {
  const end = endOfLine(source.bytes, offset);

  return {
    text: source.decode(offset, end),
    next: { offset: startOfNextLine(source.bytes, end), line: line + 1 },
  };
}

export function skipLines(bytes: Uint8Array, from: Cursor, count: number): Cursor {
  let { offset, line } = from;
  for (; line < from.line + count && offset < bytes.length; line++)
    offset = startOfNextLine(bytes, endOfLine(bytes, offset));
  return { offset, line };
}

/** The start of the line `count` lines above `from`, but not before `earliest`. */
export function linesBefore(bytes: Uint8Array, from: Cursor, count: number, earliest: Cursor): Cursor {
  if (from.line - count <= earliest.line) return earliest;
  let { offset } = from;
  for (let passed = 0; passed < count; passed++) {
    offset -= bytes[offset - 1] === LINE_FEED && bytes[offset - 2] === CARRIAGE_RETURN ? 2 : 1;
    while (offset > 0 && bytes[offset - 1] !== LINE_FEED && bytes[offset - 1] !== CARRIAGE_RETURN) offset--;
  }
  return { offset, line: from.line - count };
}

export function upTo(source: Source, end: number): Source {
  return source.withBytes(source.bytes.subarray(0, end));
}

/** Stops counting once past `most`. */
export function countLines(bytes: Uint8Array, start: number, most: number): number {
  const last = bytes[bytes.length - 1];
  let count = last === LINE_FEED || last === CARRIAGE_RETURN ? 0 : 1;
  for (const lineEnd of [LINE_FEED, CARRIAGE_RETURN]) {
    for (
      let at = bytes.indexOf(lineEnd, start);
      at >= 0 && count <= most;
      at = bytes.indexOf(lineEnd, at + 1)
    )
      if (lineEnd === LINE_FEED || bytes[at + 1] !== LINE_FEED) count++;
  }
  return count;
}

/** The offset of the first of the last `count` lines that hold more than spaces and separators. */
export function startOfLastLines(bytes: Uint8Array, count: number): number {
  const filler = new Set(Array.from(" \t,;", (character) => character.charCodeAt(0)));
  let found = 0;
  let filled = false;
  for (let at = bytes.length - 1; at >= 0; at--) {
    if (bytes[at] !== LINE_FEED && bytes[at] !== CARRIAGE_RETURN) filled ||= !filler.has(bytes[at]);
    else if (filled && ++found === count) return at + 1;
    else filled = false;
  }
  return 0;
}
