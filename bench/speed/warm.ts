// Usage: warm.js API SETTING REPEATS FILE...; prints a line of JSON for each problem.
// With ON_REQUEST set, it does so for each problem whose number it reads.
// Like the rivals it has the data in memory, unless the setting ends in "from files".
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { createInterface } from "node:readline";
import type { Columns, Run, solve } from "../../src/api";
import { loadProblem } from "../../src/engine/load";
import { diskFiles } from "../../src/node/files";

/** V8 is still optimising after 40 rounds, on a thread that slows this one. */
const WARMING_ROUNDS = 200;

async function columnsOf(file: string, text: string): Promise<Columns> {
  const [{ columns }] = (await loadProblem({ file, text }, diskFiles(path.dirname(file)))).loaded.values();
  return Object.fromEntries(columns.map(({ name, values }) => [name, values]));
}

async function main([api, setting, repeats, ...files]: string[]): Promise<void> {
  const lsq = createRequire(__filename)(api) as { solve: typeof solve };
  const [method] = setting.split(",");
  const solvers: (() => Promise<Run>)[] = [];
  for (const file of files) {
    const text = `${readFileSync(file, "utf8")}\nsolve ${method}\n`;
    const data = setting.endsWith("from files") ? undefined : await columnsOf(file, text);
    solvers.push(async () => (await lsq.solve(text, { file, data })).runs[0]);
  }
  for (let round = 0; round < WARMING_ROUNDS; round++) for (const run of solvers) await run();
  for await (const index of process.env.ON_REQUEST ? createInterface(process.stdin) : solvers.keys()) {
    const run = solvers[Number(index)];
    const runs: Run[] = [];
    while (runs.length < Number(repeats)) runs.push(await run());
    const [{ parameters, rss }] = runs;
    const seconds = runs.map((own) => own.seconds);
    console.log(JSON.stringify({ seconds, x: parameters.map(({ value }) => value), rss }));
  }
}

void main(process.argv.slice(2));
