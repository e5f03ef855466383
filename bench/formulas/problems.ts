// Simulated problems with roots, integrals, special functions and complex values, in units that are drawn at random.
import { loadProblem } from "../../src/engine/load";
import { Compiler } from "../../src/kernel/compiler";
import type { Model } from "../../src/model/model";
import { diskFiles } from "../../src/node/files";
import { type Random, logUniform } from "../../src/numerics/random";
import { indices, maxNorm } from "../../src/numerics/vector";

export interface Family {
  readonly formula: string;
  readonly lets?: string;
  /** Clauses of the parameters that have any. The others are positive. */
  readonly bounds?: Readonly<Record<string, string>>;
  readonly isComplex?: true;
  /** `u` and `v` are units, and `near` draws a number within a factor of two. */
  draw(u: number, v: number, near: (value: number) => number): { x: number[]; truth: Record<string, number> };
}

const even = (from: number, to: number, count: number): number[] =>
  indices(count).map((k) => from + ((to - from) * k) / (count - 1));
const geometric = (from: number, to: number, count: number): number[] =>
  even(Math.log(from), Math.log(to), count).map(Math.exp);
const [ANY, FRACTION] = ["", "in [0, 1]"];
const S = "let s = 2i*pi*x";

export const FAMILIES: Readonly<Record<string, Family>> = {
  randles: {
    formula: "r0 + 1/(q*s^n + 1/(r1 + w/sqrt(s)))",
    lets: S,
    bounds: { n: FRACTION },
    isComplex: true,
    draw: (_u, v, near) => ({
      x: geometric(0.01, 1e5, 45),
      truth: { r0: near(20 * v), r1: near(250 * v), q: near(4e-5 / v), n: 0.85, w: near(100 * v) },
    }),
  },
  battery: {
    formula: "r0 + r1/(1 + (s*t1)^n1) + r2/(1 + (s*t2)^n2) + rw*tanh(sqrt(s*tw))/sqrt(s*tw)",
    lets: S,
    bounds: { n1: FRACTION, n2: FRACTION },
    isComplex: true,
    draw: (u, v, near) => ({
      x: geometric(0.003 * u, 3e4 * u, 60),
      truth: {
        r0: near(16 * v),
        r1: near(8 * v),
        t1: near(4e-4 / u),
        n1: 0.8,
        r2: near(12 * v),
        t2: near(0.03 / u),
        n2: 0.9,
        rw: near(50 * v),
        tw: near(30 / u),
      },
    }),
  },
  coating: {
    formula: "r0 + s*l + 1/(s*c1 + 1/(r1 + 1/(s*c2 + 1/r2)))",
    lets: S,
    isComplex: true,
    draw: (u, v, near) => ({
      x: geometric(0.01 * u, 1e6 * u, 50),
      truth: {
        r0: near(50 * v),
        l: near((1e-5 * v) / u),
        c1: near(1e-8 / u / v),
        r1: near(5e3 * v),
        c2: near(1e-5 / u / v),
        r2: near(4e4 * v),
      },
    }),
  },
  resonator: {
    formula: "a*exp(1i*b)*(1 - d*exp(1i*phi)/(1 + 2i*q*(x - f0)/f0))",
    bounds: { b: "in [-pi, pi]", phi: "in [-pi, pi]" },
    isComplex: true,
    draw: (u, v, near) => ({
      x: even(4998 * u, 5002 * u, 81),
      truth: { a: v, b: near(1), d: near(0.4), phi: near(0.3), q: near(1e4), f0: (4999 + near(1)) * u },
    }),
  },
  doublet: {
    formula: "a1*voigt(x - c1, s, g) + a2*voigt(x - c2, s, g) + b",
    bounds: { c1: ANY, c2: ANY, b: ANY },
    draw: (u, v, near) => ({
      x: even(500 * u, 560 * u, 120),
      truth: {
        a1: near(40 * u * v),
        c1: (510 + near(7)) * u,
        a2: near(20 * u * v),
        c2: (530 + near(8)) * u,
        s: near(u),
        g: near(0.7 * u),
        b: v,
      },
    }),
  },
  binding: {
    formula: "top*bound(root(f + p*bound(f) = x for f in 0..x))",
    lets: "let bound(f) = (k1*f + 2*k1*k2*f^2)/(1 + k1*f + k1*k2*f^2)",
    draw: (u, v, near) => ({
      x: geometric(1e-4 * u, 0.03 * u, 30),
      truth: { top: v, p: near(1e-3 * u), k1: near(4000 / u), k2: near(250 / u) },
    }),
  },
  diode: {
    formula: "root(c = light - dark*expm1((x + c*rs)/(n*0.0257)) - (x + c*rs)/rp for c in -inf..inf)",
    bounds: { n: "in [1, 3]" },
    draw: (_u, v, near) => ({
      x: even(-0.2, 0.6, 30),
      truth: { light: 0.76 * v, dark: near(3e-7 * v), n: 1.5, rs: near(0.035 / v), rp: near(50 / v) },
    }),
  },
  cylinder: {
    formula:
      "a*integral((2*besselj(1, x*r*sin(t))/(x*r*sin(t))*sin(x*l*cos(t)/2)/(x*l*cos(t)/2))^2*sin(t) for t in 0..pi/2) + b",
    draw: (u, v, near) => ({
      x: geometric(0.003 / u, 0.3 / u, 50),
      truth: { a: 100 * v, r: near(20 * u), l: near(200 * u), b: near(0.05 * v) },
    }),
  },
  rates: {
    formula: "a*integral(exp(-k*x - (log(k/m)/s)^2/2)/k for k in 0..inf)",
    draw: (u, v, near) => ({ x: even(0, 12 * u, 30), truth: { a: v, m: near(0.7 / u), s: near(0.5) } }),
  },
  breakthrough: {
    formula: "a*gammainc(n, x/tau)",
    draw: (u, v, near) => ({ x: even(0, 40 * u, 30), truth: { a: v, n: near(6), tau: near(2 * u) } }),
  },
};

export interface Simulated {
  readonly x: readonly number[];
  readonly y: readonly number[];
  readonly truth: Readonly<Record<string, number>>;
  /** The file, with the starts that are given. */
  text(starts?: Readonly<Record<string, number>>): string;
}

export const load = (text: string): ReturnType<typeof loadProblem> =>
  loadProblem({ file: "simulated.lsq", text }, diskFiles("."));

/** The noise is 0.2% of each value, which the weights follow. With `inUnits` false, both units are 1. */
export async function simulate(family: Family, random: Random, inUnits = true): Promise<Simulated> {
  const [u, v] = [0, 1].map(() => (inUnits ? logUniform(random(), 1e-6, 1e6) : 1));
  const { x, truth } = family.draw(u, v, (value) => value * logUniform(random(), 0.5, 2));
  const fileOf = (
    columns: readonly (readonly number[])[],
    starts: Readonly<Record<string, number>> = {},
  ): string => {
    const declared = Object.keys(truth).map(
      (name) =>
        `${name}${name in starts ? ` = ${starts[name]}` : ""} ${family.bounds?.[name] ?? "in [0, inf]"}`,
    );
    const rows = x.map((at, row) => [at, ...columns.map((column) => column[row])].join(" "));
    const fit = `fit ${family.isComplex ? "y + 1i*z" : "y"} = ${family.formula} sigma size`;
    return ["data", "x y z size", ...rows, "end", `param ${declared.join(", ")}`, family.lets, fit, ""].join(
      "\n",
    );
  };
  const ones = x.map(() => 1);
  const model = (await load(fileOf([ones, ones, ones]))).built?.model as Model;
  const point = Float64Array.from(Object.values(truth));
  const compiler = new Compiler(model.graph, point.length, 0);
  const [re, im = re.map(() => 0)] = model.blocks.map((block) =>
    compiler.evaluate(block.right, block, point),
  );
  const sizes = x.map((_, row) => 0.002 * (Math.hypot(re[row], im[row]) + 1e-4 * maxNorm(re)));
  const [y, z] = [re, im].map((part) =>
    sizes.map((size, row) => part[row] + size * Math.sqrt(12) * (random() - 0.5)),
  );
  return { x, y, truth, text: (starts) => fileOf([y, z, sizes], starts) };
}
