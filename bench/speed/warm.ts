// Usage: warm.js API METHOD REPEATS FILE...; prints a line of JSON for each problem.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { Run, solve } from "../../src/api";

const WARMING_ROUNDS = 40;

async function main([api, method, repeats, ...files]: string[]): Promise<void> {
  const lsq = createRequire(__filename)(api) as { solve: typeof solve };
  const run = async (file: string): Promise<Run> =>
    (await lsq.solve(`${readFileSync(file, "utf8")}\nsolve ${method}\n`, { file })).runs[0];
  for (let round = 0; round < WARMING_ROUNDS; round++) for (const file of files) await run(file);
  for (const file of files) {
    const runs: Run[] = [];
    while (runs.length < Number(repeats)) runs.push(await run(file));
    const [{ parameters, rss }] = runs;
    const seconds = runs.map((own) => own.seconds);
    console.log(JSON.stringify({ seconds, x: parameters.map(({ value }) => value), rss }));
  }
}

void main(process.argv.slice(2));
