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
const WIDEST = 110;

export interface Output extends Terminal {
  /** Resolves once the text has been handed on, so that a large document never piles up in memory. */
  write(chunks: Iterable<string>): Promise<void>;
}

/** A reader such as `head` may leave early. That is no fault, and the exit status still tells of the runs. */
export function ignoreClosedPipe(stream: NodeJS.WriteStream): void {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code === "EPIPE" || error.code === "ECONNRESET") return;
    if (stream !== process.stderr) process.stderr.write(`lsq: Cannot write the output: ${error.message}\n`);
    process.exit(2);
  });
}

export function outputTo(name: "stdout" | "stderr", columns = WIDEST): Output {
  const coloured = isatty(name === "stdout" ? 1 : 2) && !process.env.NO_COLOR && process.env.TERM !== "dumb";
  let stream: NodeJS.WriteStream | undefined;
  let closed = false;
  return {
    width: Math.max(40, Math.min(WIDEST, columns || WIDEST)),
    paint: (style, text) =>
      coloured && text ? `\x1b[${CODES[style][0]}m${text}\x1b[${CODES[style][1]}m` : text,
    async write(chunks) {
      if (!stream) ignoreClosedPipe((stream = process[name]));
      for (const chunk of chunks) {
        if (closed) return;
        closed = await new Promise<boolean>((done) => stream?.write(chunk, (error) => done(Boolean(error))));
      }
    },
  };
}
