import { existsSync } from "node:fs";
import { version } from "../../package.json";
import { CallError } from "../api/open";
import { type BatchResult, type Origin, mergeResults } from "../report/batch";
import { jsonChunks } from "../report/json";
import { printable } from "../report/printable";
import { diagnosticsReport, resultReport, tablesReport } from "../report/text";
import { formatCount } from "../result/format";
import type { SolveResult } from "../result/result";
import { type Call, parseCall } from "./call";
import { Exporter } from "./exports";
import { helpText } from "./help";
import { type Outcome, faultResult, runJob } from "./job";
import type { Output } from "./output";
import type { ProgressLine } from "./progress";

export interface Console {
  readonly out: Output;
  readonly error: Output;
  readonly progress: ProgressLine;
}

export const EXIT = { success: 0, runFailed: 1, badInput: 2, interrupted: 130 } as const;

function exitStatus({ runs, diagnostics }: SolveResult): number {
  if (diagnostics.some(({ severity, run }) => severity === "error" && run === undefined))
    return EXIT.badInput;
  return runs.some(({ status }) => status === "failed") ? EXIT.runFailed : EXIT.success;
}

function titleOf({ file, data }: Origin): string {
  return printable(data === undefined ? file : `${file} on ${data}`);
}

function writeLines(output: Output, lines: readonly string[]): Promise<void> {
  return output.write([`${lines.join("\n").replace(/^\n/, "")}\n`]);
}

/** Errors in the input go to standard error; what was asked for goes to standard output. */
async function report(
  origin: Origin,
  { result, text }: Outcome,
  call: Call,
  { out, error }: Console,
): Promise<void> {
  const isBad = result.runs.length === 0 && exitStatus(result) === EXIT.badInput;
  const terminal = isBad ? error : out;
  const options = { ...call, text, terminal, bestOnly: call.command === "compare" && !call.details };
  const framed = (lines: string[]): string[] =>
    call.jobs.length > 1 ? [terminal.paint("bold", `== ${titleOf(origin)} ==`), ...lines, ""] : lines;
  if (result.runs.length > 0) return writeLines(out, framed(resultReport(result, options)));
  const diagnostics = diagnosticsReport(result.diagnostics, options);
  if (isBad) return writeLines(error, framed(diagnostics));
  return writeLines(
    out,
    framed([`${titleOf(origin)}: no errors.`, ...tablesReport(result.tables, options), ...diagnostics]),
  );
}

function tally(parts: readonly { origin: Origin; result: SolveResult }[]): string[] {
  const titles = (status: number): string[] =>
    parts.filter(({ result }) => exitStatus(result) === status).map(({ origin }) => `  ${titleOf(origin)}`);
  const [failed, bad] = [titles(EXIT.runFailed), titles(EXIT.badInput)];
  return [
    `${formatCount(parts.length, "input")}: ${failed.length} with a failed run, ${bad.length} with errors.`,
    ...failed,
    ...bad,
  ];
}

async function runJobs(call: Call, console: Console): Promise<number> {
  const { out, error, progress } = console;
  const exporter = new Exporter(call);
  const parts: { origin: Origin; result: SolveResult }[] = [];
  for (const job of call.jobs) {
    const origin = { file: job.file, data: job.data };
    progress.begin(titleOf(origin));
    const outcome = await runJob(job, call, progress).finally(progress.clear);
    parts.push({ origin, result: outcome.result });
    if (!call.json) await report(origin, outcome, call, console);
    await exporter.writeFor(job, outcome);
    if (progress.cancelled()) break;
  }
  const result: BatchResult = mergeResults(parts);
  await exporter.writeForAll(result);
  if (call.json) {
    const unwritten = exporter.faults.flatMap(
      (fault) => faultResult(result.file, "data-file", fault).diagnostics,
    );
    await out.write(jsonChunks({ ...result, diagnostics: [...result.diagnostics, ...unwritten] }));
  } else {
    if (parts.length > 1) await writeLines(out, tally(parts));
    for (const fault of exporter.faults) await writeLines(error, [`lsq: ${printable(fault)}`]);
  }
  if (progress.cancelled()) return EXIT.interrupted;
  return exporter.faults.length > 0 ? EXIT.badInput : exitStatus(result);
}

/** Returns the exit status. */
export async function runCommand(args: string[], console: Console): Promise<number> {
  try {
    const call = parseCall(args, existsSync);
    if (typeof call === "object") return await runJobs(call, console);
    await console.out.write([call === "help" ? helpText() : `${version}\n`]);
    return EXIT.success;
  } catch (error) {
    const isCall = error instanceof CallError;
    const message = isCall ? error.message : `A fault in lsq itself ended the command: ${String(error)}`;
    const hint = isCall
      ? "lsq --help shows how to call it."
      : "Please report it, with the files that caused it.";
    if (args.includes("--json"))
      await console.out.write(jsonChunks(faultResult("", isCall ? "syntax" : "limit", message, hint)));
    else await writeLines(console.error, [`lsq: ${printable(message)}`, hint]);
    return EXIT.badInput;
  }
}
