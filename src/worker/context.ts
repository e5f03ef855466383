import type { FileSource } from "../data/table";
import { type Problem, type Source, loadProblem } from "../engine/load";
import type { Monitor } from "../engine/solve";
import { type DataFiles, type DataVersions, noting } from "./protocol";
import type { EventStream } from "./stream";
import { type TableCache, asFileSource } from "./tables";

/** A text, with the versions of the data on which it was drawn or solved. */
export interface Drawn extends Source {
  readonly versions: DataVersions;
}

/** What a job has to work with. */
export class JobContext {
  readonly files: FileSource;
  readonly monitor: Monitor;

  constructor(
    private readonly dataFiles: DataFiles,
    private readonly tables: TableCache,
    readonly stream: EventStream,
    cancelled: () => boolean,
  ) {
    this.files = asFileSource(dataFiles);
    this.monitor = {
      cancelled: () => {
        stream.flushIfDue();
        return cancelled();
      },
      progress: (progress) => stream.progress(progress),
    };
  }

  async load(source: Source): Promise<{ problem: Problem; versions: DataVersions }> {
    const versions = new Map<string, string>();
    const files = noting(this.dataFiles, versions);
    const problem = await loadProblem(source, this.files, {
      loadTable: (statement) => this.tables.load(statement, source.text, files),
    });
    return { problem, versions };
  }

  /** The very problem that was solved. Fitted values set against other data would look right and be wrong. */
  async reload({ file, text, versions: solved }: Drawn): Promise<Problem> {
    const { problem, versions } = await this.load({ file, text });
    for (const [path, version] of solved)
      if (versions.get(path) !== version)
        throw new Error(`"${path}" has changed since this result. Solve again.`);
    return problem;
  }
}
