// Kinds of problem on which a solver is easily wrong in silence, or gives a false verdict. Each is drawn in random units.
import type { Dice } from "./families";

const { abs, cos, exp, floor, log, max, sin, PI } = Math;

type Values = Readonly<Record<string, number>>;

export interface Pitfall {
  readonly kind: string;
  readonly statement: string;
  readonly truth: Values;
  readonly columns: { readonly x: readonly number[]; readonly y: readonly number[] };
  /** The starts and the solve line of the run that is judged. Without them it has none. */
  readonly starts?: Values;
  readonly solve?: string;
  /** A diagnostic that it must give. */
  readonly says?: string;
  /**
   * Against `lm` from the truth, its objective must be as low (the default), or its values the same. With `verdict`, only
   * the diagnostic counts.
   */
  readonly judgedBy?: "values" | "verdict";
}

/** `noise` gives standard normal deviates; `ux` and `uy` are the units of the two columns. */
export interface Setting {
  readonly dice: Dice;
  readonly noise: () => number;
  readonly ux: number;
  readonly uy: number;
  pick<T>(...choices: T[]): T;
}

const grid = (first: number, last: number, count: number): number[] =>
  Array.from({ length: count }, (_, k) => first + ((last - first) * k) / (count - 1));
const along = (x: number[], curve: (x: number) => number): Pitfall["columns"] => ({ x, y: x.map(curve) });

function mirrored({ dice, noise, ux, uy, pick }: Setting): Pitfall {
  const [n0, lam, a, n] = [uy, dice.logBetween(0.5, 8) / ux, dice.between(0.8, 2.5), dice.between(0.15, 0.5)];
  const ni = n0 * dice.logBetween(0.002, 0.02);
  const x = grid(-2, 3, 26).map((power) => ux * 10 ** power);
  const curve = (x: number): number => ni + (n0 - ni) * (1 + (x * lam) ** a) ** ((n - 1) / a);
  const logarithm = pick("log", "log10");
  return {
    kind: "mirrored minimum",
    statement: `fit ${logarithm}(y) = ${logarithm}(ni + (n0 - ni)*(1 + (x*lam)^a)^((n - 1)/a))`,
    truth: { ni, n0, lam, a, n },
    columns: along(x, (x) => curve(x) * exp(0.02 * noise())),
  };
}

function fringes({ dice, noise, ux, uy, pick }: Setting): Pitfall {
  const band = dice.logBetween(0.003, 0.03);
  const x = grid(ux, ux * (1 + band), 120);
  const d = (ux * dice.between(3, 10)) / (2 * band);
  const [formula, b, curve] = pick<[string, number, (angle: number) => number]>(
    ["a + b*cos(4*pi*d/x)", 0.4 * uy, (angle) => uy * (1 + 0.4 * cos(2 * angle))],
    ["a/(1 + b*sin(2*pi*d/x)^2)", 6, (angle) => uy / (1 + 6 * sin(angle) ** 2)],
    ["a*(1 + b*cos(2*pi*d/x)^2)", 2, (angle) => uy * (1 + 2 * cos(angle) ** 2)],
  );
  return {
    kind: "order of a fringe",
    statement: `fit y = ${formula}`,
    truth: { a: uy, b, d },
    columns: along(x, (x) => curve((2 * PI * d) / x) + 0.006 * uy * noise()),
  };
}

function twin({ dice, noise, ux, uy, pick }: Setting): Pitfall {
  const [ka, ke, v] = [dice.logBetween(0.8, 3) / ux, dice.logBetween(0.06, 0.2) / ux, 1 / uy];
  const x = [0.25, 0.5, 1, 1.5, 2, 3, 5, 8, 12, 18, 24].map((time) => time * ux);
  const [formula, truth] = pick<[string, Values]>(
    ["ka/(v*(ka - ke))*(exp(-ke*x) - exp(-ka*x))", { ka, ke, v }],
    ["ka/(v*ka - cl)*(exp(-cl/v*x) - exp(-ka*x))", { ka, cl: ke * v, v }],
    ["c*s/(s - t)*(exp(-x/s) - exp(-x/t))", { c: uy, s: 1 / ke, t: 1 / ka }],
  );
  return {
    kind: "exact twin",
    statement: `fit y = ${formula}`,
    truth,
    columns: along(x, (x) => uy * ((ka / (ka - ke)) * (exp(-ke * x) - exp(-ka * x)) + 0.01 * noise())),
    starts: pick(truth, undefined),
    says: "other-minimum",
  };
}

function ellipse({ dice, noise, ux, uy }: Setting): Pick<Pitfall, "truth" | "columns"> {
  const truth = { x0: dice.between(-9, 9) * ux, y0: dice.between(-9, 9) * uy, a: 4 * ux, b: 1.5 * uy };
  const angles = grid(0, 6, 24);
  const x = angles.map((angle) => truth.x0 + truth.a * (cos(angle) + 0.02 * noise()));
  const y = angles.map((angle) => truth.y0 + truth.b * (sin(angle) + 0.02 * noise()));
  return { truth, columns: { x, y } };
}

function implicit(setting: Setting): Pitfall {
  const { dice, noise, ux, uy, pick } = setting;
  const x = grid(0.5 * ux, 10 * ux, 20);
  const [k, c] = [dice.between(1, 3) * ux, dice.between(-3, 3) * uy];
  const own = pick<Pick<Pitfall, "statement" | "truth" | "columns">>(
    { statement: "fit (x - x0)^2/a^2 + (y - y0)^2/b^2 = 1", ...ellipse(setting) },
    {
      statement: "fit y/top = x/(k + x)",
      truth: { top: uy, k },
      columns: along(x, (x) => uy * (x / (k + x) + 0.005 * noise())),
    },
    {
      statement: "fit log(y - c) = a + b*x",
      truth: { c, a: log(uy), b: -0.3 / ux },
      columns: along(x, (x) => c + uy * exp((-0.3 * x) / ux + 0.01 * noise())),
    },
  );
  return { kind: "trivial limit", ...own, starts: pick(own.truth, undefined), judgedBy: "values" };
}

function homogeneous(setting: Setting): Pitfall {
  const [formula, truth] = setting.pick<[string, Values]>(
    ["a*x^2 + b*y^2 + c*x + d*y + f = 0", { a: 1, b: 1, c: 1, d: 1, f: 1 }],
    ["a*x + b*y = c", { a: 1, b: 1, c: 1 }],
    ["y = a*y + b*x", { a: 1, b: 1 }],
    ["a*y = b*x/(abs(k) + abs(x))", { a: 1, b: 1, k: 1 }],
  );
  return {
    kind: "trivial solution",
    statement: `fit ${formula}`,
    truth,
    columns: ellipse(setting).columns,
    says: "trivial-solution",
    judgedBy: "verdict",
  };
}

function staircase({ dice, noise, ux, uy, pick }: Setting): Pitfall {
  const [k, s, t] = [dice.between(0.4, 1), dice.between(0.5, 0.9), dice.between(3, 7) * ux];
  const [formula, truth, curve] = pick<[string, Values, (x: number) => number]>(
    ["a/(1 + k*floor((x/t)^s))", { a: uy, k, s, t }, (x) => uy / (1 + k * floor((x / t) ** s))],
    ["a + b*floor(x/t + s)", { a: uy, b: 0.1 * uy, s, t }, (x) => uy * (1 + 0.1 * floor(x / t + s))],
    ["a*s^ceil(x/t)", { a: uy, s, t }, (x) => uy * s ** Math.ceil(x / t)],
  );
  return {
    kind: "staircase",
    statement: `fit y = ${formula}`,
    truth,
    columns: along(grid(0, 58.5 * ux, 40), (x) => curve(x) + 0.0015 * uy * noise()),
  };
}

function weakWave({ dice, noise, ux, uy }: Setting): Pitfall {
  const [n, a, w, phi] = [uy, dice.between(0.25, 0.4), dice.between(0.6, 3) / ux, dice.between(-3, 3)];
  const [g, tau] = [dice.between(0.05, 0.2) / ux, 2.2 * ux];
  const mean = (x: number): number =>
    (1 + a * cos(w * x + phi) * exp(-((g * x) ** 2))) * exp(-x / tau) + 0.001;
  return {
    kind: "weak wave on a decay",
    statement: `fit y = n*((1 + a*cos(w*x + phi)*exp(-(g*x)^2))*exp(-x/${tau}) + b)`,
    truth: { n, a, w, phi, g, b: 0.001 },
    columns: along(grid(0, 32 * ux, 1200), (x) => n * (mean(x) + Math.sqrt(mean(x) / 15) * noise())),
  };
}

/** The data are a power law that bends upward, which this formula reaches only in a limit full of round-off. */
function roundoff({ dice, noise, ux, uy, pick }: Setting): Pitfall {
  const x = [0, 2, 5, 12, 24, 38, 50, 61, 80];
  const z = dice.between(0.7, 1.5);
  return {
    kind: "limit lost in round-off",
    statement: `fit y = ${pick("a*(1 - exp(-k*x))^z", "a*(1 - 1/(1 + k*x))^z")}`,
    truth: { a: uy, k: 0.001 / ux, z },
    columns: {
      x: x.map((place) => place * ux),
      y: x.map((place) => uy * ((place / 80) ** z * (1 + 0.3 * (place / 80) ** 3) + 0.005 * noise())),
    },
  };
}

function brokenLine({ dice, noise, ux, uy }: Setting): Pitfall {
  const [j, k] = [dice.between(6, 10) * ux, Math.round(dice.between(14, 18)) * ux];
  const b = uy / ux;
  const curve = (x: number): number => b * (x - 1.5 * max(x - j, 0) + 1.2 * max(x - k, 0));
  return {
    kind: "break on a row",
    statement: "fit y = a + b*x + c*max(x - j, 0) + d*max(x - k, 0)",
    truth: { a: 0, b, c: -1.5 * b, j, d: 1.2 * b, k },
    columns: along(
      grid(ux, 24 * ux, 24),
      (x) => curve(x) + uy * (0.2 * noise() - (abs(x - k) < ux / 2 ? 0.5 : 0)),
    ),
  };
}

/** The default penalty compares parameters with each other, so this kind keeps its units. */
function ruleForAlpha({ dice, noise, pick }: Setting): Pitfall {
  const [a, w] = [dice.between(1, 3), dice.between(2, 6)];
  const loss = pick("", "loss tukey", "loss cauchy");
  const x = grid(0, 10, 60);
  return {
    kind: "rule for alpha",
    statement: `fit y = a*sin(w*x) ${loss}`,
    truth: { a, w },
    columns: { x, y: x.map((x, row) => a * sin(w * x) + 0.03 * noise() + (loss && row % 25 === 7 ? 40 : 0)) },
    starts: pick({ a: 1, w: 1 }, undefined),
    solve: "with alpha = gcv",
    judgedBy: "values",
  };
}

export const PITFALLS = [
  mirrored,
  fringes,
  twin,
  implicit,
  homogeneous,
  staircase,
  weakWave,
  roundoff,
  brokenLine,
  ruleForAlpha,
];
