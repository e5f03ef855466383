// Usage: npm run bench:reliability -- [search] [pitfalls] [combinations] [spectra] [alarms] [coverage] [--seed N] [--scale FRACTION]
import { parseArgs } from "node:util";
import { median } from "../../src/numerics/vector";
import { type SearchTrial, coverage, falseAlarms, searchTrial } from "./measures";
import { spectrumTrial } from "./spectra";
import { type Trial, combinationTrial, pitfallTrial } from "./trials";

const { values, positionals } = parseArgs({
  options: { seed: { type: "string", default: "1" }, scale: { type: "string", default: "1" } },
  allowPositionals: true,
});
const seed = Number(values.seed);
const scaled = (count: number): number => Math.ceil(count * Number(values.scale));
const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;

async function reportSearch(count: number, trialOf: typeof searchTrial): Promise<void> {
  const trials: SearchTrial[] = [];
  for (let index = 0; index < scaled(count); index++) trials.push(await trialOf(index, seed));
  const misses = trials.filter(({ reached }) => !reached);
  const seconds = Float64Array.from(trials, (trial) => trial.seconds);
  const list = (some: readonly SearchTrial[]): string =>
    some.map(({ index, family }) => `\n  #${index} ${family}`).join("");
  const [silent, needless] = [
    misses.filter(({ warned }) => !warned),
    trials.filter(({ failedNeedlessly }) => failedNeedlessly),
  ];
  console.log(
    `Reached with no start: ${trials.length - misses.length} of ${trials.length} (${percent(1 - misses.length / trials.length)})${list(misses)}`,
  );
  console.log(`Misses that carried no warning: ${silent.length} of ${misses.length}${list(silent)}`);
  console.log(`Failed where the local solve converged: ${needless.length}${list(needless)}`);
  console.log(`Seconds: median ${median(seconds).toFixed(3)}, most ${Math.max(...seconds).toFixed(2)}`);
}

async function tally(title: string, count: number, trialAt: typeof pitfallTrial): Promise<void> {
  const faulty: Trial[] = [];
  for (let index = 0; index < count; index++) {
    const trial = await trialAt(index, seed);
    if (trial.fault) faulty.push(trial);
  }
  console.log(`${title}: ${count - faulty.length} of ${count}`);
  for (const { index, kind, fault } of faulty) console.log(`  #${index} ${kind}: ${fault}`);
}

const PARTS: Record<string, () => Promise<void>> = {
  search: () => reportSearch(500, searchTrial),
  spectra: () => reportSearch(100, spectrumTrial),
  pitfalls: () => tally("Pitfalls avoided", scaled(200), pitfallTrial),
  combinations: () => tally("Reached with features combined", scaled(192), combinationTrial),
  async alarms() {
    const count = scaled(20_000);
    console.log(
      `False alarms in ${count} good fits (half with known sigmas):`,
      await falseAlarms(count, seed),
    );
  },
  async coverage() {
    for (const [kind, count] of [
      ["linear", 5000],
      ["profile", 1000],
      ["bootstrap", 500],
    ] as const) {
      const { share, intervals } = await coverage(kind, scaled(count), seed);
      console.log(
        `Coverage of ${kind} intervals: ${percent(share)} of ${intervals}, in ${scaled(count)} fits`,
      );
    }
  },
};

async function main(): Promise<void> {
  for (const [name, part] of Object.entries(PARTS))
    if (positionals.length === 0 || positionals.includes(name)) await part();
}

void main();
