// The entry point of a pool's thread: takes tasks from each batch that it is told of, until none is left.
import { parentPort, workerData } from "node:worker_threads";
import { POOL_JOBS } from "../engine/pool-jobs";
import { warmUp } from "../kernel/wasm/warm-up";
import type { Task } from "../kernel/pool";
import { type Assignment, Board, type ThreadData } from "./pool-board";

const setups = new Map<number, { readonly setup: object; task?: Task<never> }>();
let board: Board;

function checkpoint(): void {
  if (board.isClosed) throw new Error("The batch is closed.");
}

function perform({ job, setupId, input }: Assignment, index: number): Float64Array | undefined {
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

if ((workerData as ThreadData).isEarly) warmUp();

parentPort?.on("message", (assignment: Assignment) => {
  if (assignment.setup) setups.set(assignment.setupId, { setup: assignment.setup });
  board = new Board(assignment.board);
  for (let index = board.claim(); index !== undefined; index = board.claim())
    board.finish(index, perform(assignment, index));
});
