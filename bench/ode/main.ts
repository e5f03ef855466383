// Usage: npm run bench:ode -- [speed] [search] [--seed N] [--count N]
import { parseArgs } from "node:util";
import { median } from "../../src/numerics/vector";
import { type Trial, trial } from "./generator";
import { reportSpeed } from "./speed";

const { values, positionals } = parseArgs({
  options: { seed: { type: "string", default: "1" }, count: { type: "string", default: "200" } },
  allowPositionals: true,
});

async function reportSearch(): Promise<void> {
  const trials: Trial[] = [];
  for (let index = 0; index < Number(values.count); index++)
    trials.push(await trial(index, Number(values.seed)));
  const misses = trials.filter(({ reached }) => !reached);
  const seconds = Float64Array.from(trials, (one) => one.seconds);
  console.log(`Reached with no start: ${trials.length - misses.length} of ${trials.length}`);
  for (const { index, family, warned } of misses)
    console.log(`  #${index} ${family}${warned ? "" : ", with no warning"}`);
  console.log(
    `Misses that carried no warning: ${misses.filter(({ warned }) => !warned).length} of ${misses.length}`,
  );
  console.log(
    `Seconds of CPU time: median ${median(seconds).toFixed(2)}, most ${Math.max(...seconds).toFixed(1)}`,
  );
}

async function main(): Promise<void> {
  for (const [name, part] of Object.entries({ speed: reportSpeed, search: reportSearch }))
    if (positionals.length === 0 || positionals.includes(name)) await part();
}

void main();
