// Usage: warm.js API METHOD REPEATS FILE...; prints a line of JSON for each problem.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { Run, solve } from "../../src/api";

async function main([api, method, repeats, ...files]: string[]): Promise<void> {
  const lsq = createRequire(__filename)(api) as { solve: typeof solve };
  const texts = files.map((file) => `${readFileSync(file, "utf8")}\nsolve ${method}\n`);
  const seconds = files.map((): number[] => []);
  const runs: Run[] = [];
  for (let round = 0; round < Number(repeats); round++) {
    for (const [k, file] of files.entries()) {
      [runs[k]] = (await lsq.solve(texts[k], { file })).runs;
      seconds[k].push(runs[k].seconds);
    }
  }
  runs.forEach(({ parameters, rss }, k) =>
    console.log(JSON.stringify({ seconds: seconds[k], x: parameters.map(({ value }) => value), rss })),
  );
}

void main(process.argv.slice(2));
