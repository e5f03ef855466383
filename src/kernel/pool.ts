// Spreads work over threads without giving up a synchronous solve. The work is cut into tasks by counts alone, and
// a task's numbers depend on its setup, input and index alone, so the result is the same for any number of threads.

export type Task<Input> = (input: Input, index: number) => Float64Array;

/** A kind of work. Every thread knows the jobs by name (engine/pool-jobs.ts). */
export interface PoolJob<Setup, Input> {
  readonly name: string;
  /** `checkpoint` throws once the work is no longer wanted. */
  prepare(setup: Setup, checkpoint: () => void): Task<Input>;
}

/** `setup` and `input` must be plain data. A thread prepares each `setup` once, however many batches have it. */
export interface Batch<Setup extends object, Input> {
  readonly job: PoolJob<Setup, Input>;
  readonly setup: Setup;
  readonly input: Input;
  /** How many tasks there are, and how many numbers each gives. */
  readonly count: number;
  readonly width: number;
  /** Roughly how many operations all of them take, which tells whether threads are worth starting. */
  readonly work: number;
}

export interface Pool {
  /** The result of each task, in order. `own` is the job as the calling thread has prepared it. */
  run<Setup extends object, Input>(batch: Batch<Setup, Input>, own: Task<Input>): Iterable<Float64Array>;
}

export const ONE_THREAD: Pool = {
  *run({ input, count }, own) {
    for (let index = 0; index < count; index++) yield own(input, index);
  },
};
