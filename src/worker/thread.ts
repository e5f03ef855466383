import { Worker } from "node:worker_threads";
import type { DataFiles, FromWorker, JobEvent, ToWorker, WorkerData } from "./protocol";

export interface JobOptions {
  readonly files?: DataFiles;
  /** Asks the job to stop, which most do with an output. One that does not is ended with its thread. */
  readonly signal?: AbortSignal;
  readonly onEvent?: (event: JobEvent) => void;
}

/** The job was stopped without an output: it had not started, or it ignored the request and its thread was ended. */
export class ForcedStop extends Error {}

/** How long a cancelled job may take to finish, which includes plotting a million rows. */
const CANCEL_TIMEOUT_MS = 3000;

interface Job extends JobOptions {
  resolve(output: unknown): void;
  reject(error: Error): void;
}

/** The owner's handle on one worker thread. */
export class Thread {
  private readonly worker: Worker;
  private readonly cancelFlag = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  private job?: Job;
  private ended = false;

  constructor(
    script: string,
    readonly heapMb: number,
  ) {
    const workerData: WorkerData = { cancelFlag: this.cancelFlag };
    this.worker = new Worker(script, {
      workerData,
      resourceLimits: { maxOldGenerationSizeMb: heapMb },
    });
    this.worker.on("message", (message: FromWorker) => this.receive(message));
    this.worker.on("messageerror", (error) => this.end(crash(error.message)));
    this.worker.on("error", (error) => this.end(crash(error.message)));
    this.worker.on("exit", (code) => this.end(crash(`exit code ${code}`)));
  }

  get state(): "idle" | "busy" | "ended" {
    if (this.ended) return "ended";
    return this.job ? "busy" : "idle";
  }

  async run(name: string, input: unknown, options: JobOptions): Promise<unknown> {
    let deadline: NodeJS.Timeout | undefined;
    const cancel = (): void => {
      Atomics.store(this.cancelFlag, 0, 1);
      deadline = setTimeout(() => this.end(), CANCEL_TIMEOUT_MS);
    };
    Atomics.store(this.cancelFlag, 0, 0);
    if (options.signal?.aborted) cancel();
    options.signal?.addEventListener("abort", cancel);
    try {
      return await new Promise((resolve, reject) => {
        this.job = { ...options, resolve, reject };
        this.send({ type: "job", name, input });
      });
    } finally {
      this.job = undefined;
      clearTimeout(deadline);
      options.signal?.removeEventListener("abort", cancel);
    }
  }

  end(cause: Error = new ForcedStop("The computation was stopped.")): void {
    if (this.ended) return;
    this.ended = true;
    this.job?.reject(cause);
    void this.worker.terminate();
  }

  private receive(message: FromWorker): void {
    const { job } = this;
    if (!job || this.ended) return;
    if (message.type === "done") job.resolve(message.output);
    else if (message.type === "failed") job.reject(new Error(message.message));
    else if (message.type === "open") void this.serveFile(job, message);
    else job.onEvent?.(message);
  }

  private async serveFile(job: Job, { id, path, known }: FromWorker & { type: "open" }): Promise<void> {
    if (!job.files) return this.end(new Error(`This job may read no files, but asked for ${path}.`));
    const file = await job.files.open(path, known);
    this.send({ type: "file", id, file }, file.kind === "read" ? transferable(file.bytes) : []);
  }

  private send(message: ToWorker, transfer: ArrayBuffer[] = []): void {
    this.worker.postMessage(message, transfer);
  }
}

function crash(cause: string): Error {
  return new Error(`The solver's thread ended unexpectedly (${cause}).`);
}

/** Moving a large buffer saves a copy, but is safe only if nothing else lives in it. */
function transferable({ buffer, byteLength }: Uint8Array): ArrayBuffer[] {
  return buffer instanceof ArrayBuffer && buffer.byteLength === byteLength ? [buffer] : [];
}
