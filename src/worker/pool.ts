import type { JobInput, JobName, JobOutput } from "./jobs";
import { type JobOptions, Thread } from "./thread";

/** One for a solve, and one to check the text meanwhile. */
const THREADS_KEPT_WARM = 2;

/** Runs each job at once, on an idle thread if there is one and else on a new one. */
export class WorkerPool {
  private threads: Thread[] = [];
  private keptWarm = THREADS_KEPT_WARM;
  private disposed = false;

  /** `script` is the bundle of worker/main.ts. */
  constructor(private readonly script: string) {}

  async run<Name extends JobName>(
    name: Name,
    input: JobInput<Name>,
    options: JobOptions = {},
  ): Promise<JobOutput<Name>> {
    if (this.disposed) throw new Error("The extension has shut down.");
    this.keptWarm = THREADS_KEPT_WARM;
    try {
      return (await this.idleThread().run(name, input, options)) as JobOutput<Name>;
    } finally {
      this.endSpare();
    }
  }

  /** Ends each thread as it falls idle, giving back its memory and its tables, until the next job comes. */
  coolDown(): void {
    this.keptWarm = 0;
    this.endSpare();
  }

  dispose(): void {
    this.disposed = true;
    for (const thread of this.threads.splice(0)) thread.end();
  }

  private endSpare(): void {
    for (const thread of this.threads.filter(({ state }) => state === "idle").slice(this.keptWarm))
      thread.end();
    this.threads = this.threads.filter(({ state }) => state !== "ended");
  }

  /** The oldest is the likeliest to have the tables already, and its code optimised. */
  private idleThread(): Thread {
    const idle = this.threads.find(({ state }) => state === "idle");
    if (idle) return idle;
    const thread = new Thread(this.script);
    this.threads.push(thread);
    return thread;
  }
}
