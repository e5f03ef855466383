// Seeded spectra of 3 to 30 peaks at random places, so that many overlap, on a sloping background.
import { logUniform, normalDeviate, seededRandom } from "../../src/numerics/random";
import { indices } from "../../src/numerics/vector";
import { solveWithColumns } from "./generator";
import { type SearchTrial, compared } from "./measures";

const PEAKS = { least: 3, most: 30 };
/** In half widths at half height: the least distance of two peaks, and the room that each has on average. */
const SPACING = { least: 1.5, usual: [6, 20] };
const ROWS_PER_HALF_WIDTH = [2.5, 6];
/** Standard deviations of the noise, against the highest peak. The lowest peak has a tenth of that height. */
const NOISE_LEVELS = [0.002, 0.005, 0.015];

interface Peak {
  readonly height: number;
  readonly centre: number;
  readonly halfWidth: number;
  readonly lorentzShare: number;
}

interface Shape {
  readonly name: string;
  /** In the parameters `a`, `c`, `w` and `m`, with `#` where a peak's index goes. */
  readonly formula: string;
  readonly hasSharedWidth?: true;
  /** Its height at u half widths from its centre, where the top is 1. */
  profile(u: number, peak: Peak): number;
  truth(peak: Peak): Record<string, number>;
}

const gaussian = (u: number): number => 2 ** -(u * u);
const lorentzian = (u: number): number => 1 / (1 + u * u);
const sigmaOf = ({ halfWidth }: Peak): number => halfWidth / Math.sqrt(2 * Math.LN2);

const SHAPES: readonly Shape[] = [
  {
    name: "Gaussian heights",
    formula: "a#*exp(-(x - c#)^2/(2*w#^2))",
    profile: gaussian,
    truth: (peak) => ({ a: peak.height, c: peak.centre, w: sigmaOf(peak) }),
  },
  {
    name: "Lorentzian heights",
    formula: "a#/(1 + ((x - c#)/w#)^2)",
    profile: lorentzian,
    truth: ({ height, centre, halfWidth }) => ({ a: height, c: centre, w: halfWidth }),
  },
  {
    name: "Gaussian areas",
    formula: "a#/(w#*sqrt(2*pi))*exp(-0.5*((x - c#)/w#)^2)",
    profile: gaussian,
    truth: (peak) => ({
      a: peak.height * sigmaOf(peak) * Math.sqrt(2 * Math.PI),
      c: peak.centre,
      w: sigmaOf(peak),
    }),
  },
  {
    name: "Lorentzian areas",
    formula: "2*a#/pi*w#/(4*(x - c#)^2 + w#^2)",
    profile: lorentzian,
    truth: ({ height, centre, halfWidth }) => ({
      a: Math.PI * height * halfWidth,
      c: centre,
      w: 2 * halfWidth,
    }),
  },
  {
    name: "pseudo-Voigts",
    formula: "a#*(m#/(1 + ((x - c#)/w#)^2) + (1 - m#)*exp(-ln(2)*((x - c#)/w#)^2))",
    profile: (u, { lorentzShare }) => lorentzShare * lorentzian(u) + (1 - lorentzShare) * gaussian(u),
    truth: ({ height, centre, halfWidth, lorentzShare }) => ({
      a: height,
      c: centre,
      w: halfWidth,
      m: lorentzShare,
    }),
  },
  {
    name: "Gaussians of one width",
    formula: "a#*exp(-(x - c#)^2/(2*w^2))",
    hasSharedWidth: true,
    profile: gaussian,
    truth: (peak) => ({ a: peak.height, c: peak.centre, w: sigmaOf(peak) }),
  },
];

export interface Spectrum {
  readonly name: string;
  readonly columns: { readonly x: Float64Array; readonly y: Float64Array };
  /** The problem with no starts, and with the true values as starts. */
  readonly text: string;
  readonly textFromTruth: string;
}

export function generateSpectrum(index: number, seed: number): Spectrum {
  const random = seededRandom(seed, index);
  const between = ([least, most]: readonly number[]): number => least + random() * (most - least);
  const shape = SHAPES[index % SHAPES.length];
  const count = Math.floor(between([PEAKS.least, PEAKS.most + 1]));
  const [unit, top] = [logUniform(random(), 1e-3, 1e3), logUniform(random(), 1e-3, 1e6)];
  const span = unit * (count + 2) * between(SPACING.usual);
  const origin = span * between([0, 5]);
  const peaks: Peak[] = [];
  while (peaks.length < count) {
    const halfWidth = unit * (shape.hasSharedWidth ? 1 : logUniform(random(), 0.6, 1.8));
    const centre = origin + span * between([0.05, 0.95]);
    const isApart = (other: Peak): boolean =>
      Math.abs(other.centre - centre) > SPACING.least * Math.max(halfWidth, other.halfWidth);
    if (peaks.every(isApart))
      peaks.push({
        height: top * logUniform(random(), 0.1, 1),
        centre,
        halfWidth,
        lorentzShare: between([0.2, 0.8]),
      });
  }
  const [level, slope] = [top * between([0, 1]), (top * between([-0.5, 0.5])) / span];
  const deviation = top * NOISE_LEVELS[Math.floor(random() * NOISE_LEVELS.length)];
  const rows = Math.round((span / unit) * between(ROWS_PER_HALF_WIDTH));
  const x = Float64Array.from(indices(rows), (row) => origin + (span * row) / (rows - 1));
  const y = x.map((place) =>
    peaks.reduce(
      (sum, peak) => sum + peak.height * shape.profile((place - peak.centre) / peak.halfWidth, peak),
      level + slope * (place - origin) + deviation * normalDeviate(random),
    ),
  );

  const isWrittenOut = random() < 0.3;
  const truths = peaks.map((peak) => shape.truth(peak));
  const declarations = Object.keys(truths[0]).flatMap((name) => {
    const bounds = name === "m" ? " in [0, 1]" : "";
    const values = truths.map((truth) => truth[name]);
    if (name === "w" && shape.hasSharedWidth) return [{ name, start: `${values[0]}`, bounds }];
    if (isWrittenOut)
      return values.map((value, k) => ({ name: `${name}${k + 1}`, start: `${value}`, bounds }));
    return [{ name: `${name}[1..${count}]`, start: `[${values.join(", ")}]`, bounds }];
  });
  declarations.push(
    { name: "b", start: `${level - slope * origin}`, bounds: "" },
    { name: "s", start: `${slope}`, bounds: "" },
  );
  const sum = isWrittenOut
    ? peaks.map((_, k) => shape.formula.replaceAll("#", `${k + 1}`)).join(" + ")
    : `sum(${shape.formula.replaceAll("#", "[j]")} for j in 1..${count})`;
  const fit = `fit y = b + s*x + ${sum}`;
  return {
    name: `${count} ${shape.name}`,
    columns: { x, y },
    text: `param ${declarations.map(({ name, bounds }) => name + bounds).join(", ")}\n${fit}`,
    textFromTruth: `param ${declarations.map(({ name, start, bounds }) => `${name} = ${start}${bounds}`).join(", ")}\n${fit}\nsolve lm`,
  };
}

export async function spectrumTrial(index: number, seed: number): Promise<SearchTrial> {
  const { name, columns, text, textFromTruth } = generateSpectrum(index, seed);
  return compared(
    index,
    name,
    await solveWithColumns(text, columns),
    await solveWithColumns(textFromTruth, columns),
  );
}
