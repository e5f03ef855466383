// Trials beyond the plain search: the known pitfalls, and the features of the language in combination.
import { normalDeviate, seededRandom } from "../../src/numerics/random";
import type { Run } from "../../src/result/result";
import { diceOf, generate, solveWithColumns } from "./generator";
import { PITFALLS, type Pitfall } from "./pitfalls";

export interface Trial {
  readonly index: number;
  readonly kind: string;
  /** What is wrong with the result, if anything. */
  readonly fault?: string;
  readonly text: string;
  readonly columns: Readonly<Record<string, ArrayLike<number>>>;
}

function objectiveOf({ objective, rss }: Run): number {
  return objective ?? rss ?? Infinity;
}

function isAsLow(found: Run, reference: Run): boolean {
  return objectiveOf(found) <= objectiveOf(reference) * (1 + 1e-6);
}

/** Signs are left out, since a mirrored form is as good. */
function hasSameValues(found: Run, reference: Run): boolean {
  return reference.parameters.every(
    ({ value, stderr }, k) =>
      Math.abs(Math.abs(found.parameters[k].value ?? NaN) - Math.abs(value ?? NaN)) <= (stderr ?? 0) / 2,
  );
}

function faultOf(found: Run, reference: Run, judgedBy: Pitfall["judgedBy"]): string | undefined {
  if (judgedBy === "verdict") return found.status === "failed" ? undefined : "did not fail";
  if (reference.status === "converged" && found.status !== "converged") return `failed: ${found.reason}`;
  if (judgedBy === "values") return hasSameValues(found, reference) ? undefined : "other values";
  const ratio = objectiveOf(found) / objectiveOf(reference);
  // Where the best fit is a limit, both runs stop short of it, and only round-off could take one far below the other.
  const isLimit = reference.status !== "converged" && found.status !== "converged";
  const holds = isLimit ? Math.abs(ratio - 1) < 1e-3 : isAsLow(found, reference);
  return holds ? undefined : `objective ${ratio.toPrecision(4)} times the reference`;
}

export async function pitfallTrial(index: number, seed: number): Promise<Trial> {
  const random = seededRandom(seed, index);
  const dice = diceOf(random);
  const { kind, statement, truth, columns, starts, solve, says, judgedBy } = PITFALLS[
    index % PITFALLS.length
  ]({
    dice,
    noise: () => normalDeviate(random),
    ux: dice.logBetween(1e-6, 1e6),
    uy: dice.logBetween(1e-6, 1e6),
    pick: (...choices) => choices[Math.floor(random() * choices.length)],
  });
  const textFrom = (values: Pitfall["starts"]): string => {
    const declared = Object.keys(truth).map((name) => (values ? `${name} = ${values[name]}` : name));
    return `param ${declared.join(", ")}\n${statement}`;
  };
  const text = `${textFrom(starts)}\nsolve ${solve ?? ""}`;
  const found = await solveWithColumns(text, columns);
  const reference = await solveWithColumns(`${textFrom(truth)}\nsolve lm`, columns);
  const isSaid = !says || found.diagnostics.some(({ code }) => code === says);
  const fault = faultOf(found.runs[0], reference.runs[0], judgedBy) ?? (isSaid ? undefined : `no ${says}`);
  return { index, kind, fault, text, columns };
}

const FEATURES = ["bounds", "groups", "loss", "penalty", "intervals"] as const;
const OUTLIERS = { every: 17, deviations: 30 };

/** A generated problem with no start, and with those of the features that the bits of `index` choose. */
export async function combinationTrial(index: number, seed: number): Promise<Trial> {
  const features = FEATURES.filter((_, bit) => (index >> bit) & 1);
  const { family, truth, deviation, columns: single } = generate(index, seed, [0.003, 0.01]);
  const random = seededRandom(seed, -1 - index);
  const pick = (...choices: string[]): string => choices[Math.floor(random() * choices.length)];
  const names = Object.keys(truth);
  const [bounded, grouped, penalised] = FEATURES.map(() => pick(...names));

  const copies = features.includes("groups") ? 2 : 1;
  const x = Array.from({ length: copies }, () => [...single.x]).flat();
  const isOutlier = (row: number): boolean => features.includes("loss") && row % OUTLIERS.every === 8;
  const errorOn = (row: number): number => (isOutlier(row) ? OUTLIERS.deviations : normalDeviate(random));
  const columns = {
    x,
    y: x.map((place, row) => family.curve(place, truth) + deviation * errorOn(row)),
    batch: x.map((_, row) => Math.floor(row / single.x.length)),
  };

  const clausesOf = (name: string): string =>
    (features.includes("bounds") && name === bounded
      ? truth[name] > 0
        ? " in [0, inf]"
        : " in [-inf, 0]"
      : "") + (features.includes("groups") && name === grouped ? " per batch" : "");
  const loss = features.includes("loss") ? `loss ${pick("huber", "cauchy", "tukey")}(${4 * deviation})` : "";
  const hasPenalty = features.includes("penalty") && !(copies > 1 && penalised === grouped);
  const penalty = hasPenalty ? `penalty ${deviation}*(${penalised}/(${truth[penalised]}) - 1)` : "";
  const intervals = features.includes("intervals")
    ? `with intervals = ${pick("profile", "bootstrap, samples = 200")}`
    : "";
  const textFrom = (hasStarts: boolean): string => {
    const declared = names.map((name) => `${name}${hasStarts ? ` = ${truth[name]}` : ""}${clausesOf(name)}`);
    return `param ${declared.join(", ")}\nfit y = ${family.formula} ${loss}\n${penalty}`;
  };

  const text = `${textFrom(false)}\nsolve ${intervals}`;
  const [found] = (await solveWithColumns(text, columns)).runs;
  const [reference] = (await solveWithColumns(`${textFrom(true)}\nsolve lm`, columns)).runs;
  const outside = found.parameters.find(
    ({ value, lower, upper }) =>
      value !== null && !(value >= (lower ?? -Infinity) && value <= (upper ?? Infinity)),
  );
  const fault =
    faultOf(found, reference, undefined) ?? (outside && `${outside.name} is outside its interval`);
  return { index, kind: `${family.name} with ${features.join(", ") || "nothing"}`, fault, text, columns };
}
