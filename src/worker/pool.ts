import type { JobInput, JobName, JobOutput } from "./jobs";
import { type JobOptions, Thread } from "./thread";

/** One for a solve, and one to check the text meanwhile. */
const MAX_IDLE_THREADS = 2;

/** Runs each job at once, on an idle thread if there is one and else on a new one. */
export class WorkerPool {
  private threads: Thread[] = [];
  private maxIdle = MAX_IDLE_THREADS;
  private disposed = false;

  /** `script` is the bundle of worker/main.ts. */
  constructor(private readonly script: string) {}

  async run<Name extends JobName>(
    name: Name,
    input: JobInput<Name>,
    options: JobOptions = {},
  ): Promise<JobOutput<Name>> {
    if (this.disposed) throw new Error("The extension has shut down.");
    this.maxIdle = MAX_IDLE_THREADS;
    try {
      return (await this.idleThread().run(name, input, options)) as JobOutput<Name>;
    } finally {
      this.endSurplusThreads();
    }
  }

  /** Ends each thread as it falls idle, giving back its memory and its tables, until the next job comes. */
  releaseIdleThreads(): void {
    this.maxIdle = 0;
    this.endSurplusThreads();
  }

  dispose(): void {
    this.disposed = true;
    for (const thread of this.threads.splice(0)) thread.end();
  }

  private endSurplusThreads(): void {
    for (const thread of this.threads.filter(({ state }) => state === "idle").slice(this.maxIdle))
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
