import { EXPORT_FORMATS, EXPORT_NAMES } from "../report/export";

export function helpText(): string {
  const formats = EXPORT_NAMES.map((name) => {
    const { summary, suffix } = EXPORT_FORMATS[name];
    return `  ${name.padEnd(12)}${`*${suffix.replace("-", "")}`.padEnd(17)}${summary}`;
  });
  return `Nonlinear least squares from .lsq files.

Usage
  lsq solve FILE...     Solve each problem and report the values
  lsq compare FILE...   Run every method that suits the problem, side by side
  lsq check FILE...     Report errors in the text and the data, without solving

Options
  --json                   Print one JSON document, also on failure
  --data [NAME=]FILE...    Solve once for each FILE, in place of the table (NAME)
  --export [FORMAT=]FILE   Also write FILE; {name} in it stands for the input's name
  --all-digits             Show values in full, not rounded to their errors
  --details                Show every statistic and how each table was read
  -h, --help               Show this help
  -v, --version            Show the version

Export formats, and the file names that imply them
${formats.join("\n")}

Examples
  lsq solve rates.lsq --export report.html
  lsq solve decay.lsq --data runs/*.csv --export parameters=all.csv

Exit status: 0 if no run failed, 1 if one did, 2 for an error in the input or the call.
`;
}
