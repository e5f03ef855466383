import { counted, quote } from "../../language/wording";
import { holdsNumber } from "../cell-kind";
import { type Notice } from "../fault";
import type { Reading } from "../table";
import type { HeaderLine } from "./header-lines";
import type { Layout } from "./layout";
import type { Row } from "./records";
import { matchesShape } from "./shape";

const MAX_LISTED = 1000;

function reasonAbove({ rows, header, named }: Layout, index: number): string | undefined {
  const { role } = rows[index];
  if (index === header.names?.index) return named ? "header, replaced by the columns clause" : undefined;
  if (index === header.units?.index) return "units";
  if (role === "blank") return undefined;
  if (role === "cells" && header.names && index > header.names.index) return "below the header";
  return role === "cells" ? "title or preamble" : role;
}

/** Whether the line directly above the data could be a row that is malformed beyond recognition. */
function mayBeRow(row: Row, { rows, header, named }: Layout): boolean {
  const isHeaderLine = (headerLine?: HeaderLine): boolean =>
    headerLine !== undefined && rows[headerLine.index] === row;
  if (row.role !== "cells" || isHeaderLine(header.units) || (isHeaderLine(header.names) && !named))
    return false;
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
    else if (this.ranges.length < MAX_LISTED || reason === "footer")
      this.ranges.push({ first, last, reason });
    else if (previous) Object.assign(previous, { last, reason: "comments among the rows" });
  }

  addPreamble(layout: Layout): void {
    const { rows, header, shape } = layout;
    const above = rows.slice(0, header.firstData);
    above.forEach(({ start, next }, index) => {
      const reason = reasonAbove(layout, index);
      if (reason) this.add(start.line, next.line - 1, reason);
    });
    // Settings such as "Gain, 3" look like rows of a label and a value, so that alone is not worth a warning.
    const possibleRows = above.filter((row, index) =>
      index === header.firstData - 1
        ? mayBeRow(row, layout)
        : matchesShape(row, shape) &&
          (shape.valueColumns.length > 1 || layout.named || index > (header.names?.index ?? 0)),
    );
    this.report(
      possibleRows,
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
      "If it is data, correct it. If it is not, start the line with # to remove this message.",
    );
  }

  private report(rows: readonly Row[], severity: Notice["severity"], role: string, hint: string): void {
    if (rows.length === 0) return;
    const { line } = rows[0].start;
    const others = rows.length > 1 ? `, with ${counted(rows.length - 1, "more line")}` : "";
    const message = `Line ${line}, ${quote(rows[0].text.trim())}, was read as ${role} and left out${others}.`;
    this.notices.push({ code: "rows-skipped", severity, message, hint, line });
  }
}
