// The entry point of a pool's thread: takes tasks from each batch that it is told of, until none is left.
import { parentPort } from "node:worker_threads";
import { POOL_JOBS } from "../engine/pool-jobs";
import type { Task } from "../kernel/pool";
import { type BatchMessage, TaskQueue } from "./task-queue";

const setups = new Map<number, { readonly setup: object; task?: Task<never> }>();
let queue: TaskQueue;

function checkpoint(): void {
  if (queue.isClosed) throw new Error("The batch is closed.");
}

function perform({ job, setupId, input }: BatchMessage, index: number): Float64Array | undefined {
  const known = setups.get(setupId);
  try {
    if (known)
      known.task ??= POOL_JOBS.find(({ name }) => name === job)?.prepare(known.setup as never, checkpoint);
    return known?.task?.(input as never, index);
  } catch {
    // The calling thread does a failed task itself, and so meets any real fault where it can be reported.
    return undefined;
  }
}

parentPort?.on("message", (message: BatchMessage) => {
  if (message.setup) setups.set(message.setupId, { setup: message.setup });
  queue = new TaskQueue(message.queue);
  for (let index = queue.claim(); index !== undefined; index = queue.claim())
    queue.finish(index, perform(message, index));
});
