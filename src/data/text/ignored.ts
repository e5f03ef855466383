import { counted, quote } from "../../language/wording";
import { holdsNumber } from "../cell-kind";
import { type Notice } from "../fault";
import type { Reading } from "../table";
import type { Caption } from "./header";
import type { Layout } from "./layout";
import type { Row } from "./records";
import { fits } from "./shape";

const MOST_LISTED = 1000;

function reasonAbove({ rows, top, named }: Layout, index: number): string | undefined {
  const { role } = rows[index];
  if (index === top.names?.index) return named ? "header, replaced by the columns clause" : undefined;
  if (index === top.units?.index) return "units";
  if (role === "blank") return undefined;
  return role === "cells" ? "title or preamble" : role;
}

/** Whether the line directly above the data could be a row that is spoilt beyond recognition. */
function isSuspect(row: Row, { rows, top, named }: Layout): boolean {
  const isCaption = (caption?: Caption): boolean => caption !== undefined && rows[caption.index] === row;
  if (row.role !== "cells" || isCaption(top.units) || (isCaption(top.names) && !named)) return false;
  return holdsNumber(row.text) || (row.cells.length > 1 && new Set(row.cells).size === 1);
}

/** The account of the lines that hold no row, so that none is dropped in silence. */
export class IgnoredLines {
  readonly notices: Notice[] = [];
  private readonly ranges: { first: number; last: number; reason: string }[] = [];

  get list(): Reading["ignoredLines"] {
    return this.ranges;
  }

  add(first: number, last: number, reason: string): void {
    const previous = this.ranges.at(-1);
    if (previous?.reason === reason && previous.last + 1 === first) previous.last = last;
    else if (this.ranges.length < MOST_LISTED || reason === "footer")
      this.ranges.push({ first, last, reason });
    else if (previous) Object.assign(previous, { last, reason: "comments among the rows" });
  }

  addPreamble(layout: Layout): void {
    const { rows, top, shape } = layout;
    const above = rows.slice(0, top.firstData);
    above.forEach(({ start, next }, index) => {
      const reason = reasonAbove(layout, index);
      if (reason) this.add(start.line, next.line - 1, reason);
    });
    // Settings such as "Gain, 3" look like rows of a label and a value, so that alone is not worth a warning.
    const lookalikes = above.filter((row, index) =>
      index === top.firstData - 1
        ? isSuspect(row, layout)
        : fits(row, shape) &&
          (shape.valueColumns.length > 1 || layout.named || index > (top.names?.index ?? 0)),
    );
    this.report(
      lookalikes,
      "warning",
      "a heading or a preamble",
      "If it is data, correct it or move it below the header. If not, start it with #, or add a skip clause.",
    );
  }

  addFooter(footer: readonly Row[]): void {
    for (const { start, next } of footer) this.add(start.line, next.line - 1, "footer");
    const lines = footer.filter(({ role }) => role === "cells");
    const severity = lines.some(({ text }) => /\d/.test(text)) ? "warning" : "info";
    this.report(
      lines,
      severity,
      "a footer",
      "If it is data, correct it. Starting the line with # silences this.",
    );
  }

  private report(rows: readonly Row[], severity: Notice["severity"], role: string, hint: string): void {
    if (rows.length === 0) return;
    const { line } = rows[0].start;
    const others = rows.length > 1 ? `, with ${counted(rows.length - 1, "more line")}` : "";
    const message = `Line ${line}, ${quote(rows[0].text.trim())}, was taken for ${role} and left out${others}.`;
    this.notices.push({ code: "rows-skipped", severity, message, hint, line });
  }
}
