import { counted, quote } from "../../language/wording";
import { type Notice } from "../fault";
import type { Reading } from "../table";
import type { Layout } from "./layout";
import type { Row } from "./records";
import { fits } from "./shape";

const MOST_LISTED = 1000;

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

  addPreamble({ rows, top, shape, named }: Layout): void {
    const above = rows.slice(0, top.firstData);
    above.forEach(({ role, start, next }, index) => {
      const isHeader = index === top.names?.index;
      if (role === "blank" || (isHeader && !named)) return;
      const other = role === "cells" ? "title or preamble" : role;
      const reason = isHeader
        ? "header, replaced by the columns clause"
        : index === top.units?.index
          ? "units"
          : other;
      this.add(start.line, next.line - 1, reason);
    });
    const lookalikes = above.filter(
      (row, index) => fits(row, shape) && (shape.valueColumns.length > 1 || index > (top.names?.index ?? 0)),
    );
    this.report(
      lookalikes,
      "warning",
      "part of a preamble",
      "If it is data, move it below the header. A skip clause silences this.",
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
