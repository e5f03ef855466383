import { EXPORT_FORMATS, EXPORT_NAMES } from "../report/export";

export function helpText(): string {
  const formats = EXPORT_NAMES.map((name) => {
    const { summary, suffix } = EXPORT_FORMATS[name];
    return `  ${name.padEnd(13)}${`*${suffix.replace("-", "")}`.padEnd(18)}${summary}`;
  });
  return `lsq solves the nonlinear least-squares problems in .lsq files.

Usage
  lsq solve FILE...     Solve each problem and report the values
  lsq compare FILE...   Compare the methods that suit a problem; rank several by AICc
  lsq check FILE...     Report errors in the text and the data, without solving

Options
  --json                   Print one JSON document, also on failure
  --data [NAME=]FILE...    Solve once for each FILE, which replaces the table (NAME)
  --export [FORMAT=]FILE   Also write FILE; {name} becomes the name of the input
  --bom                    Start CSV exports with a byte-order mark, for Excel
  --all-digits             Show all digits; by default, values are rounded
  --details                Show every statistic and how each table was read
  -h, --help               Show this help
  -v, --version            Show the version

Export formats, and the file names that select them
${formats.join("\n")}

Examples
  lsq solve rates.lsq --export report.html
  lsq solve decay.lsq --data runs/*.csv --export parameters=all.csv

The exit status is 0 if no run failed, 1 if a run failed, and 2 if the input or the
arguments have an error.
`;
}
