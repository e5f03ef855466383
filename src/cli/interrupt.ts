// A solve never yields, so a signal handler on its thread would never run. At a terminal the command therefore
// runs on a second thread while the first waits for Ctrl-C. Scripts are spared that thread's start-up time.
import { Worker } from "node:worker_threads";
import { ignoreClosedPipe } from "./output";

export interface TerminalState {
  /** Its one element turns 1 at Ctrl-C. */
  readonly interrupted: Int32Array;
  readonly columns: number;
}

export function runOnWorkerThread(script: string): void {
  const terminal: TerminalState = {
    interrupted: new Int32Array(new SharedArrayBuffer(4)),
    columns: process.stderr.columns,
  };
  const worker = new Worker(script, {
    argv: process.argv.slice(2),
    workerData: terminal,
    resourceLimits: { stackSizeMb: 8 },
  });
  ignoreClosedPipe(process.stdout);
  // Once the pipe is closed nothing reads the thread's output, and it would wait for ever.
  process.stdout.on("error", () => worker.stdout.resume());
  // The first Ctrl-C ends the run at its best point. A second finds no handler, and ends the process.
  process.once("SIGINT", () => Atomics.store(terminal.interrupted, 0, 1));
  worker.on("error", (error) => process.stderr.write(`lsq: ${error.message}\n`));
  worker.on("exit", (status) => (process.exitCode = status));
}
