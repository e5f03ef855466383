import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll, afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { WorkerPool } from "../../src/worker/pool";
import { ForcedStop } from "../../src/worker/thread";

/** Stands in for the engine, to misbehave in ways that the real one should not. */
const UNRULY_WORKER = `
const { parentPort, workerData, threadId } = require("node:worker_threads");
parentPort.on("message", ({ name }) => {
  parentPort.postMessage({ type: "progress" });
  if (name === "waits") while (Atomics.load(workerData.cancelFlag, 0) === 0);
  if (name === "hangs") for (;;);
  if (name === "throws") throw new Error("out of luck");
  parentPort.postMessage({ type: "done", output: threadId });
});`;

describe("the worker pool", () => {
  const folder = mkdtempSync(path.join(tmpdir(), "lsq-pool-"));
  const script = path.join(folder, "worker.cjs");
  writeFileSync(script, UNRULY_WORKER);
  let pool: WorkerPool;
  const run = (name: string, options = {}) => pool.run(name as never, undefined as never, options);

  beforeEach(() => void (pool = new WorkerPool(script)));
  afterEach(() => {
    pool.dispose();
    vi.useRealTimers();
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  it("uses the same thread again, and keeps two of a burst", async () => {
    const first = await run("returns");
    expect(await run("returns")).toBe(first);
    const burst = () => Promise.all([1, 2, 3, 4].map(() => run("returns")));
    const [before, after] = [await burst(), await burst()];
    expect(new Set(before).size).toBe(4);
    expect(after.filter((thread) => before.includes(thread))).toHaveLength(2);
  });

  it("cancels a busy job through the shared flag, and keeps its thread", async () => {
    const cancellation = new AbortController();
    const thread = await run("waits", { signal: cancellation.signal, onEvent: () => cancellation.abort() });
    expect(await run("returns")).toBe(thread);
  });

  it("ends the thread of a job that ignores the flag", async () => {
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
    const cancellation = new AbortController();
    const onEvent = () => {
      cancellation.abort();
      vi.runAllTimers();
    };
    await expect(run("hangs", { signal: cancellation.signal, onEvent })).rejects.toBeInstanceOf(ForcedStop);
    expect(await run("returns")).toBeTypeOf("number");
  });

  it("reports a crash, and runs the next job on a new thread", async () => {
    const first = await run("returns");
    await expect(run("throws")).rejects.toThrow("ended unexpectedly (out of luck)");
    expect(await run("returns")).not.toBe(first);
  });
});
