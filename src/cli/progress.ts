import { WriteStream } from "node:tty";
import type { Monitor } from "../engine/solve";
import { printable } from "../report/printable";
import { widthOf } from "../report/terminal";
import { formatNumber, groupDigits } from "../result/format";

/** A quick solve shows no progress at all. */
const FIRST_AFTER_MS = 400;
const EVERY_MS = 100;
const CLEAR_LINE = "\r\x1b[K";

export interface ProgressLine extends Monitor {
  begin(title: string): void;
  clear(): void;
}

export const NO_PROGRESS: ProgressLine = {
  cancelled: () => false,
  begin: () => undefined,
  clear: () => undefined,
};

/** Cuts by columns, since a line that wraps cannot be cleared. */
function truncate(text: string, columns: number): string {
  const characters = [...text].slice(0, columns);
  while (widthOf(characters.join("")) > columns) characters.pop();
  return characters.join("");
}

/** One line on the terminal's standard error. */
export function progressLine(columns: number, cancelled: () => boolean): ProgressLine {
  let [title, label, due, shown] = ["", "", 0, false];
  let stream: WriteStream | undefined;
  // A worker's `process.stderr` waits for the event loop, which a solve blocks. Bytes written to the descriptor
  // would be shown by Windows in the console's legacy code page. A terminal stream of its own avoids both.
  const write = (text: string): void => {
    try {
      (stream ??= new WriteStream(2).on("error", () => undefined)).write(text);
    } catch {
      // A terminal that is busy or closed must not end the solve.
    }
  };
  const show = (describe: () => string): void => {
    if (performance.now() < due) return;
    [due, shown] = [performance.now() + EVERY_MS, true];
    write(CLEAR_LINE + truncate(printable(`${label}: ${describe()} (${title})`), (columns || 80) - 1));
  };
  return {
    cancelled,
    begin: (text) => void ([title, due] = [text, performance.now() + FIRST_AFTER_MS]),
    runStarted: (outline) => void (label = outline.method),
    iteration: ({ iteration, rss }) =>
      show(
        () =>
          `iteration ${groupDigits(iteration)}, sum of squares ${rss === null ? "not finite" : formatNumber(rss)}`,
      ),
    progress: ({ task, done, total }) => show(() => `${task}, ${groupDigits(done)} of ${groupDigits(total)}`),
    clear() {
      if (shown) write(CLEAR_LINE);
      shown = false;
    },
  };
}
