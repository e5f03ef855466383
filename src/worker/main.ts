// The entry point of a worker thread: takes one job at a time, and asks its owner for any file.
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { JobContext } from "./context";
import { JOBS, type JobName } from "./jobs";
import type { DataFiles, FromWorker, OpenedFile, ToWorker, WorkerData } from "./protocol";
import { EventStream } from "./stream";
import { TableCache } from "./tables";

const port = parentPort as MessagePort;
const { cancelFlag } = workerData as WorkerData;
const tables = new TableCache();
const awaitedFiles = new Map<number, (file: OpenedFile) => void>();
let filesRequested = 0;

function send(message: FromWorker): void {
  port.postMessage(message);
}

const files: DataFiles = {
  open: (path, known) =>
    new Promise((resolve) => {
      const id = filesRequested++;
      awaitedFiles.set(id, resolve);
      send({ type: "open", id, path, known });
    }),
};

async function runJob(name: JobName, input: unknown): Promise<void> {
  const cancelled = (): boolean => Atomics.load(cancelFlag, 0) === 1;
  const context = new JobContext(files, tables, new EventStream(send), cancelled);
  try {
    send({ type: "done", output: await JOBS[name](input as never, context) });
  } catch (error) {
    send({ type: "failed", message: error instanceof Error ? error.message : String(error) });
  }
}

port.on("message", (message: ToWorker) => {
  if (message.type === "job") return void runJob(message.name as JobName, message.input);
  awaitedFiles.get(message.id)?.(message.file);
  awaitedFiles.delete(message.id);
});
