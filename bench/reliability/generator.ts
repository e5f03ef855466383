// Seeded, realistic problems: any family, units from 1e-9 to 1e9, offsets such as years and timestamps, several noise levels.
import { tableFromColumns } from "../../src/data/in-memory";
import { loadProblem } from "../../src/engine/load";
import { solveProblem } from "../../src/engine/solve";
import { extent } from "../../src/numerics/vector";
import type { SolveResult } from "../../src/result/result";
import { type Random, logUniform, normalDeviate, seededRandom } from "../../src/numerics/random";
import { type Dice, FAMILIES, type Family, type Frame } from "./families";

/** Standard deviations of the noise, as fractions of the curve's range. */
const NOISE_LEVELS = [1e-4, 0.003, 0.01, 0.03];

export interface Generated {
  readonly family: Family;
  readonly truth: Readonly<Record<string, number>>;
  readonly deviation: number;
  readonly columns: { readonly x: Float64Array; readonly y: Float64Array };
}

function frameOf({ axis, leastRows }: Family, dice: Dice): Frame {
  const rows = Math.round(leastRows * dice.logBetween(1, 8));
  const [span, height] = [dice.logBetween(1e-9, 1e9), dice.logBetween(1e-9, 1e9)];
  if (axis === "log") return { origin: span / dice.logBetween(300, 1e5), span, height, rows };
  if (axis === "positive") return { origin: span * dice.between(0.05, 0.3), span, height, rows };
  const kind = axis === "zero" ? 0 : dice.between(0, 4);
  if (kind > 3) return { origin: 1.7e9, span: dice.logBetween(3600, 3e7), height, rows };
  if (kind > 2) return { origin: 1950, span: dice.between(20, 70), height, rows };
  return { origin: kind > 1 ? span * dice.between(-2, 10) : 0, span, height, rows };
}

export function diceOf(random: Random): Dice {
  return {
    between: (least, most) => least + random() * (most - least),
    logBetween: (least, most) => logUniform(random(), least, most),
    sign: () => (random() < 0.5 ? -1 : 1),
  };
}

export function generate(index: number, seed: number, noiseLevels = NOISE_LEVELS): Generated {
  const random = seededRandom(seed, index);
  const dice = diceOf(random);
  const family = FAMILIES[index % FAMILIES.length];
  const frame = frameOf(family, dice);
  const truth = family.truth(dice, frame);
  const jitter = random() < 0.3 ? 1 : 0;
  const x = new Float64Array(frame.rows).map((_, row) => {
    const fraction = (row + jitter * random()) / (frame.rows - 1);
    return family.axis === "log"
      ? logUniform(fraction, frame.origin, frame.span)
      : frame.origin + fraction * frame.span;
  });
  const exact = x.map((place) => family.curve(place, truth));
  const [least, most] = extent(exact);
  const deviation = noiseLevels[Math.floor(random() * noiseLevels.length)] * (most - least);
  return {
    family,
    truth,
    deviation,
    columns: { x, y: exact.map((value) => value + deviation * normalDeviate(random)) },
  };
}

export async function solveWithColumns(
  text: string,
  columns: Readonly<Record<string, ArrayLike<number> | readonly string[]>>,
): Promise<SolveResult> {
  const noFiles = { read: (): Promise<never> => Promise.reject(new Error("The table is in memory.")) };
  const loadTable = async (): Promise<{ table: ReturnType<typeof tableFromColumns>; diagnostics: [] }> => ({
    table: tableFromColumns(columns),
    diagnostics: [],
  });
  return solveProblem(
    await loadProblem({ file: "generated.lsq", text: `data "given"\n${text}` }, noFiles, { loadTable }),
  );
}

export function solveFromNothing({ family, truth, columns }: Generated): Promise<SolveResult> {
  return solveWithColumns(`param ${Object.keys(truth).join(", ")}\nfit y = ${family.formula}`, columns);
}

export function solveFromTruth(
  { family, truth, columns }: Generated,
  clauses = "",
  options = "",
): Promise<SolveResult> {
  const starts = Object.entries(truth).map(([name, value]) => `${name} = ${value}`);
  return solveWithColumns(
    `param ${starts.join(", ")}\nfit y = ${family.formula} ${clauses}\nsolve lm ${options}`,
    columns,
  );
}
