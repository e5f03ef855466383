import { writeSync } from "node:fs";
import type { Monitor } from "../engine/solve";
import { printable } from "../report/printable";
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

/** One line on the terminal's standard error. It is written directly, since a solve leaves no turn for a stream. */
export function progressLine(columns: number, cancelled: () => boolean): ProgressLine {
  let [title, label, due, shown] = ["", "", 0, false];
  const write = (text: string): void => {
    try {
      writeSync(2, text);
    } catch {
      // A terminal that is busy or gone must not end the solve.
    }
  };
  const show = (describe: () => string): void => {
    if (performance.now() < due) return;
    [due, shown] = [performance.now() + EVERY_MS, true];
    write(CLEAR_LINE + printable(`${label}: ${describe()} (${title})`).slice(0, (columns || 80) - 1));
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
