// The pool with its real threads, from a bundle as it is shipped.
import { buildSync } from "esbuild";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { tableFromColumns } from "../../src/data/in-memory";
import { loadProblem } from "../../src/engine/load";
import { solveProblem } from "../../src/engine/solve";
import { diskFiles } from "../../src/node/files";
import { ThreadPool } from "../../src/node/thread-pool";
import { normalDeviate, seededRandom } from "../../src/numerics/random";

const folder = mkdtempSync(path.join(tmpdir(), "lsq-pool-"));
const THREAD = path.join(folder, "pool-thread.js");
const API = path.join(folder, "api.js");

beforeAll(() => {
  const entryPoints = { "pool-thread": "src/node/pool-thread.ts", api: "src/api/index.ts" };
  buildSync({ entryPoints, outdir: folder, bundle: true, platform: "node", external: ["*.late"] });
});
afterAll(() => rmSync(folder, { recursive: true }));

function script(name, text) {
  writeFileSync(path.join(folder, name), text);
  return path.join(folder, name);
}

function problemOf(rows, statements, shifts = {}) {
  const random = seededRandom(rows);
  const x = Float64Array.from({ length: rows }, (_, i) => (10 * i) / rows);
  const y = x.map((t) => 3 * Math.exp(-0.4 * t) + Math.sin(2.5 * t) + 0.1 * normalDeviate(random));
  for (const row in shifts) y[row] += shifts[row];
  const loadTable = async () => ({ table: tableFromColumns({ x, y }), diagnostics: [] });
  return loadProblem({ file: "test.lsq", text: `data "given"\n${statements}` }, diskFiles("."), {
    loadTable,
  });
}

const MODEL = "fit y = a*exp(-k*x) + b*sin(w*x + f)";
const STARTED = `param a = 2, k = 0.3, b = 1, w = 2.45, f = 0.1\n${MODEL}`;
const PROBLEMS = {
  chunk: () => problemOf(300_001, `${STARTED}\nsolve lm`),
  start: () => problemOf(500, `param a, k, b, w, f\n${MODEL}`),
  bootstrap: () =>
    problemOf(
      200,
      `${STARTED} loss huber\nlet life = 1/k\nsolve lm with intervals = bootstrap, samples = 120`,
    ),
};

/** A pool whose calling thread waits until another has shown that it works, and which counts what others did. */
function watched(threads, file = THREAD) {
  const pool = new ThreadPool(file, threads);
  const byOthers = {};
  const pause = new Int32Array(new SharedArrayBuffer(4));
  function* run(batch, own) {
    const { name } = batch.job;
    const mine = new Set();
    const delayed = (input, index) => {
      if (threads > 0 && file === THREAD && !byOthers[name]) Atomics.wait(pause, 0, 0, 200);
      mine.add(index);
      return own(input, index);
    };
    let index = 0;
    for (const result of pool.run({ ...batch, work: Infinity }, delayed)) {
      if (!mine.has(index++)) byOthers[name] = (byOthers[name] ?? 0) + 1;
      yield result;
    }
  }
  return { run, byOthers, close: () => pool.close() };
}

async function figuresOf(problem, pool, monitor) {
  const { runs, diagnostics } = await solveProblem(await problem, { pool, monitor });
  pool?.close();
  return { ...runs[0], seconds: 0, diagnostics };
}

describe("the pool", () => {
  it.each(Object.keys(PROBLEMS))("gives the same bits on 0, 1 and 3 further threads: %s", async (job) => {
    const alone = await figuresOf(PROBLEMS[job]());
    expect(alone.status).toBe("converged");
    expect(Math.abs(alone.parameters[3].value)).toBeCloseTo(2.5, 1);
    expect(alone.parameters[1].lower).toBeLessThan(alone.parameters[1].value);
    expect(alone.parameters[1].upper).toBeGreaterThan(alone.parameters[1].value);
    for (const threads of [0, 1, 3]) {
      const pool = watched(threads);
      expect(await figuresOf(PROBLEMS[job](), pool)).toEqual(alone);
      expect(job in pool.byOthers).toBe(threads > 0);
    }
  });

  it("finds the outliers of a large table, in whichever chunks they lie", async () => {
    const planted = { 0: 2, 450_000: -3, 899_999: 2.5 };
    const solved = (pool) => figuresOf(problemOf(900_000, `${STARTED}\nsolve lm`, planted), pool);
    const { diagnostics } = await solved();
    expect(diagnostics.map(({ code }) => code)).toEqual(["outlier"]);
    expect(diagnostics[0].message.match(/row \d+/g)).toEqual(["row 450001", "row 900000", "row 1"]);
    expect((await solved(watched(1))).diagnostics).toEqual(diagnostics);
  });

  it("does itself the tasks of a thread that dies, hangs or never starts", async () => {
    const onceClaimed = (action) => `require("node:worker_threads").parentPort.on("message", ({ queue }) => {
      Atomics.add(queue.flags, 0, 1); ${action} });`;
    const files = [
      script("dies.js", onceClaimed("process.exit(1);")),
      script("hangs.js", onceClaimed("Atomics.wait(queue.flags, 1, 0);")),
      script("broken.js", "throw new Error();"),
      path.join(folder, "absent.js"),
    ];
    const alone = await figuresOf(PROBLEMS.chunk());
    for (const file of files) expect(await figuresOf(PROBLEMS.chunk(), watched(1, file))).toEqual(alone);
  });

  it("notices a cancel within a pass", async () => {
    let polls = 0;
    const run = await figuresOf(PROBLEMS.chunk(), new ThreadPool(THREAD, 1), {
      cancelled: () => ++polls > 20,
    });
    expect(run.status).toBe("stopped");
    expect(run.evaluations.residual).toBeLessThanOrEqual(1);
  });
});

describe("a process that solves", () => {
  const report = (flags, body) => {
    const text = `const { solve } = require(${JSON.stringify(API)});
      let threads = 0;
      process.on("worker", () => threads++);
      const fit = async (rows, model = "a*exp(-k*x)") => {
        const x = Float64Array.from({ length: rows }, (_, i) => i / rows);
        const y = x.map((t, i) => 3 * Math.exp(-2 * t) + 0.1 * Math.sin(i * i));
        const { runs } = await solve("param a = 1, k = 1\\nsolve lm\\nfit y = " + model, { data: { x, y } });
        await new Promise(setImmediate);
        return runs[0].parameters[1].value;
      };
      (async () => { ${body} })().then((value) => console.log(JSON.stringify(value)));`;
    return JSON.parse(
      execFileSync(process.execPath, [...flags, script("solves.js", text)], { stdio: "pipe" }),
    );
  };

  it("starts no thread for a small problem", () => {
    expect(report([], "await fit(1000); return threads;")).toBe(0);
  });

  it("gets the same answer without WebAssembly", () => {
    const withoutWasm = ["--require", script("no-wasm.js", "delete globalThis.WebAssembly;")];
    const body = "return [await fit(100000), typeof WebAssembly];";
    const [[fast], [plain, wasm]] = [[], withoutWasm].map((flags) => report(flags, body));
    expect(wasm).toBe("undefined");
    expect(plain / fast).toBeCloseTo(1, 11);
  });

  it("makes one WebAssembly memory, and keeps nothing, over 200 different solves", () => {
    const { memories, modules, growth } = report(
      ["--expose-gc"],
      `const made = { Memory: 0, Module: 0 };
      for (const name in made)
        WebAssembly[name] = new Proxy(WebAssembly[name], { construct: (type, args) => (made[name]++, new type(...args)) });
      const held = () => { gc(); gc(); const { heapUsed, external } = process.memoryUsage(); return heapUsed + external; };
      let before;
      for (let k = 0; k < 200; k++) {
        await fit(60000, "a*exp(-k*x) + sum(" + (k + 1) + "e-9*x*j for j in 1..20)");
        if (k === 50) before = held();
      }
      return { memories: made.Memory, modules: made.Module, growth: held() - before };`,
    );
    expect(memories).toBe(1);
    expect(modules, "the interpreter and the linear algebra, and none for a model").toBe(2);
    expect(growth).toBeLessThan(3e6);
  });
});
