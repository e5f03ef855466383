import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll, afterEach, beforeEach, expect, it } from "vitest";
import { ELECTRON_HEAP, WorkerPool } from "../../src/worker/pool";
import { ForcedStop } from "../../src/worker/thread";

const folder = mkdtempSync(path.join(tmpdir(), "lsq-heap-"));
const script = path.join(folder, "worker.cjs");
writeFileSync(
  script,
  `const { parentPort, resourceLimits, threadId } = require("node:worker_threads");
  const output = { threadId, heapMb: resourceLimits.maxOldGenerationSizeMb };
  parentPort.on("message", () => parentPort.postMessage({ type: "done", output }));`,
);

let pool: WorkerPool;
const run = (options = {}) =>
  pool.run("check", undefined as never, options) as unknown as Promise<{ threadId: number; heapMb: number }>;

beforeEach(() => void (pool = new WorkerPool(script, ELECTRON_HEAP)));
afterEach(() => pool.dispose());
afterAll(() => rmSync(folder, { recursive: true }));

it("under Electron, jobs that start together share 3 GB, and those beyond it wait", async () => {
  const outputs = await Promise.all(Array.from({ length: 12 }, () => run()));
  const first = outputs.slice(0, 5);
  expect(new Set(first.map(({ threadId }) => threadId)).size).toBe(5);
  expect(first.reduce((sum, { heapMb }) => sum + heapMb, 0)).toBeLessThanOrEqual(3072);
  expect((await Promise.all([run(), run()])).map(({ heapMb }) => heapMb)).toEqual([1024, 1024]);
});

it("a job that waits for a thread can be cancelled", async () => {
  const running = Array.from({ length: 5 }, () => run());
  const cancellation = new AbortController();
  const waiting = run({ signal: cancellation.signal });
  cancellation.abort();
  await expect(waiting).rejects.toBeInstanceOf(ForcedStop);
  await Promise.all(running);
});
