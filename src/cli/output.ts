import { writeSync } from "node:fs";
import { isatty } from "node:tty";
import type { Terminal } from "../report/terminal";

const CODES = {
  bold: [1, 22],
  dim: [2, 22],
  red: [31, 39],
  green: [32, 39],
  yellow: [33, 39],
  blue: [34, 39],
} as const;
const MAX_COLUMNS = 110;

export interface Output extends Terminal {
  /** Resolves once the text has been handed on, so that a large document never piles up in memory. */
  write(chunks: Iterable<string>): Promise<void>;
}

/** A reader such as `head` may leave early. That is no error, and the exit status still tells of the runs. */
export function ignoreClosedPipe(stream: NodeJS.WriteStream): void {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code === "EPIPE" || error.code === "ECONNRESET") return;
    if (stream !== process.stderr) process.stderr.write(`lsq: Cannot write the output: ${error.message}\n`);
    process.exit(2);
  });
}

/** Returns the bytes that could not be written at once. A stream then waits with them, or reports the error. */
function tryWriteSync(descriptor: number, text: string): Uint8Array {
  let rest = Buffer.from(text);
  try {
    while (rest.length > 0) rest = rest.subarray(writeSync(descriptor, rest));
  } catch {
    // The stream meets the same error.
  }
  return rest;
}

/** A file or a pipe is written to directly for as long as that works, since setting up a stream takes milliseconds. */
export function outputTo(name: "stdout" | "stderr", columns = MAX_COLUMNS): Output {
  const descriptor = name === "stdout" ? 1 : 2;
  const atTerminal = isatty(descriptor);
  const coloured = atTerminal && !process.env.NO_COLOR && process.env.TERM !== "dumb";
  let stream: NodeJS.WriteStream | undefined;
  let closed = false;
  return {
    width: Math.max(40, Math.min(MAX_COLUMNS, columns || MAX_COLUMNS)),
    paint: (style, text) =>
      coloured && text ? `\x1b[${CODES[style][0]}m${text}\x1b[${CODES[style][1]}m` : text,
    async write(chunks) {
      for (const chunk of chunks) {
        if (closed) return;
        const rest = atTerminal || stream ? chunk : tryWriteSync(descriptor, chunk);
        if (rest.length === 0) continue;
        if (!stream) ignoreClosedPipe((stream = process[name]));
        closed = await new Promise<boolean>((done) => stream?.write(rest, (error) => done(Boolean(error))));
      }
    },
  };
}
