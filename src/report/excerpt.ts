// A diagnostic as compilers print it: the place, the message, and the line with its fault underlined.
import type { ReportedDiagnostic } from "../result/result";
import { printable } from "./printable";
import { type Terminal, widthOf, wrap } from "./terminal";

const SEVERITY_STYLES = { error: "red", warning: "yellow", info: "blue" } as const;
const CONTEXT_BEFORE = 30;

/** The part of a long line that shows the fault, split at the fault's ends. */
function excerptOf(line: string, start: number, end: number, room: number): [string, string, string] {
  const from = line.length > room && start > CONTEXT_BEFORE ? start - CONTEXT_BEFORE : 0;
  const to = from + room;
  const before = (from > 0 ? "…" : "") + line.slice(from, start);
  return [
    before,
    line.slice(start, Math.min(end, to)),
    line.slice(Math.min(end, to), to) + (to < line.length ? "…" : ""),
  ];
}

function sourceLines(
  { range: { start, end }, severity }: ReportedDiagnostic,
  line: string,
  terminal: Terminal,
): string[] {
  if (line.trim() === "") return [];
  const number = `  ${start.line} | `;
  const last = end.line === start.line ? end.column - 1 : line.length;
  const parts = excerptOf(line, start.column - 1, last, terminal.width - number.length - 2).map(printable);
  const marks = terminal.paint(SEVERITY_STYLES[severity], "^".repeat(Math.max(1, widthOf(parts[1]))));
  return [
    terminal.paint("dim", number) + parts.join(""),
    terminal.paint("dim", "| ".padStart(number.length)) + " ".repeat(widthOf(parts[0])) + marks,
  ];
}

/** `source` holds the lines of the problem's text. */
export function diagnosticLines(
  diagnostic: ReportedDiagnostic,
  source: readonly string[],
  terminal: Terminal,
): string[] {
  const { file, range, severity, code, message, hint, dataLocation } = diagnostic;
  const inData = dataLocation ? [`  In the data: ${printable(dataLocation.path)}:${dataLocation.line}`] : [];
  const place = `${printable(file)}:${range.start.line}:${range.start.column}:`;
  const hintLines = hint === undefined ? [] : wrap(`Hint: ${hint}`, terminal.width - 2);
  return [
    // The message stays on one line, for grep and for editors that read such output.
    `${terminal.paint("bold", place)} ${terminal.paint(SEVERITY_STYLES[severity], `${severity} [${code}]:`)} ${printable(message)}`,
    ...sourceLines(diagnostic, source[range.start.line - 1] ?? "", terminal),
    ...inData,
    ...hintLines.map((line) => `  ${line}`),
  ];
}
