import path from "node:path";
import { UsageError } from "../api/open";
import { residualTables } from "../engine/views";
import { diskIdentity, findSameFile } from "../node/file-identity";
import { reasonOf, writeAtomically } from "../node/files";
import type { BatchResult } from "../report/batch";
import { withByteOrderMark } from "../report/csv";
import { EXPORT_FORMATS, type ExportInput, isCsv } from "../report/export";
import type { Invocation, ExportRequest, Job } from "./arguments";
import type { JobResult } from "./job";

const PLACEHOLDER = "{name}";

function stem(file: string): string {
  return path.parse(file).name;
}

/** Writes the files that `--export` asks for: one for each job where the path says `{name}`, else one for all. */
export class Exporter {
  /** Why files were not written. */
  readonly errors: string[] = [];
  private readonly forEach: readonly ExportRequest[];
  private readonly forAll: readonly ExportRequest[];
  private readonly inputs: ReadonlySet<string>;
  private readonly bom: boolean;
  private readonly figure: Invocation["figure"];
  private readonly hasSeveralProblems: boolean;

  /** Throws a `UsageError` before any time is spent on solving. */
  constructor({ jobs, exports, bom, figure }: Invocation, inputFiles: readonly string[]) {
    this.inputs = new Set(inputFiles.map(diskIdentity));
    this.bom = bom;
    this.figure = figure;
    this.hasSeveralProblems = jobs.some(({ file }) => file !== jobs[0].file);
    this.forEach = exports.filter((request) => jobs.length === 1 || request.path.includes(PLACEHOLDER));
    this.forAll = exports.filter((request) => !this.forEach.includes(request));
    const single = this.forAll.find(({ format }) => EXPORT_FORMATS[format].needs);
    if (single) {
      const example = `${PLACEHOLDER}${EXPORT_FORMATS[single.format].suffix}`;
      throw new UsageError(
        `Each input needs its own ${single.format} export. Put ${PLACEHOLDER} in the path, as in --export "${example}".`,
      );
    }
    const each = jobs.flatMap((job) => this.forEach.map((request) => this.pathOf(request, job)));
    const same = findSameFile([...each, ...this.forAll.map((request) => request.path)]);
    if (same) {
      const spelling = same[0] === same[1] ? "" : `, which is the same file as "${same[1]}"`;
      throw new UsageError(`Two exports would both go to "${same[0]}"${spelling}.`);
    }
  }

  async writeFor(job: Job, { result, text, problem }: JobResult): Promise<void> {
    const input: ExportInput = {
      result,
      runs: result.runs,
      text,
      figure: this.figure,
      residuals: (run) => (problem ? residualTables(problem, run) : []),
    };
    for (const request of this.forEach)
      await this.write({ ...request, path: this.pathOf(request, job) }, input);
  }

  async writeForAll(result: BatchResult): Promise<void> {
    for (const request of this.forAll)
      await this.write(request, { result, runs: result.runs, text: "", residuals: () => [] });
  }

  private pathOf(request: ExportRequest, { file, data }: Job): string {
    const name =
      data === undefined ? stem(file) : this.hasSeveralProblems ? `${stem(file)}-${stem(data)}` : stem(data);
    return request.path.replaceAll(PLACEHOLDER, () => name);
  }

  private async write({ format: name, path: target }: ExportRequest, input: ExportInput): Promise<void> {
    const format = EXPORT_FORMATS[name];
    try {
      if (this.inputs.has(diskIdentity(target))) throw new Error("it is an input of this command");
      const lack =
        input.runs.length === 0 && name !== "json" ? "nothing was solved" : format.lack?.(input.runs);
      if (lack) throw new Error(lack);
      const chunks = await format.write(input);
      await writeAtomically(target, this.bom && isCsv(name) ? withByteOrderMark(chunks) : chunks);
    } catch (error) {
      this.errors.push(`"${target}" was not written: ${reasonOf(error)}.`);
    }
  }
}
