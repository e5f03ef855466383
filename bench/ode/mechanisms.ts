// Families of mechanisms, each in units in which its amounts and the length of its experiment are about 1.
import { type Random, logUniform } from "../../src/numerics/random";
import { indices } from "../../src/numerics/vector";

/** A true value, with the powers of time and of amount in its unit. */
export type Quantity = readonly [value: number, time: number, amount: number];

export interface Mechanism {
  readonly parameters: Readonly<Record<string, Quantity>>;
  /** `T` and `U` are the units of time and of amount, and `dose` is a column. */
  readonly lines: readonly string[];
  /** The right side of each fit. */
  readonly observed: readonly string[];
  /** One experiment for each. */
  readonly doses?: readonly number[];
  readonly rows?: number;
  /** The readings are evenly spaced in the logarithm, from this time on. */
  readonly firstTime?: number;
}

const between = (random: Random, least: number, most: number): number => logUniform(random(), least, most);
const below = (random: Random, count: number): number => Math.floor(random() * count);

/** Each new species is made from earlier ones, by a step of first or second order that may be reversible. */
function network(random: Random): Mechanism {
  const species = [..."ABCDEF"].slice(0, 3 + below(random, 4));
  const parameters: Record<string, Quantity> = {};
  const constant = (order: number, least: number, most: number): string => {
    const name = `k${Object.keys(parameters).length + 1}`;
    parameters[name] = [between(random, least, most), -1, 1 - order];
    return name;
  };
  const lines = indices(species.length - 1).map((k) => {
    const [first, second] = [k - below(random, Math.min(k + 1, 2)), below(random, k + 1)].map(
      (place) => species[place],
    );
    const reactants = random() < 0.3 ? (first === second ? `2 ${first}` : `${first} + ${second}`) : first;
    const forward = reactants === first ? constant(1, 2, 60) : constant(2, 10, 300);
    return random() < 0.3
      ? `reaction ${reactants} <-> ${species[k + 1]} with ${forward}, ${constant(1, 1, 30)}`
      : `reaction ${reactants} -> ${species[k + 1]} with ${forward}`;
  });
  const hidden = random() < 0.5 ? species[below(random, species.length - 1)] : undefined;
  const observed = species.filter((name) => name !== hidden).map((name) => `${name}(time)`);
  return {
    parameters,
    lines: [...lines, "initial A(0) = dose"],
    observed,
    doses: [1, 0.3],
    rows: 14,
    firstTime: 0.005,
  };
}

export const FAMILIES: Readonly<Record<string, (random: Random) => Mechanism>> = {
  network,
  "network, again": network,
  "stiff enzyme"(random) {
    const [kcat, koff] = [between(random, 100, 1000), between(random, 1e3, 1e5)];
    return {
      parameters: {
        kon: [(koff + kcat) / between(random, 0.1, 1), -1, -1],
        koff: [koff, -1, 0],
        kcat: [kcat, -1, 0],
      },
      lines: [
        "reaction E + S <-> ES with kon, koff",
        "reaction ES -> E + P with kcat",
        "initial E(0) = 0.01*U, S(0) = dose",
      ],
      observed: ["ES(time)", "P(time)"],
      doses: [0.2, 1, 3],
      firstTime: 0.05 / koff,
    };
  },
  "induced fit": (random) => ({
    parameters: {
      kon: [between(random, 30, 300), -1, -1],
      koff: [between(random, 10, 100), -1, 0],
      kf: [between(random, 3, 20), -1, 0],
      kr: [between(random, 1, 5), -1, 0],
      gain: [between(random, 0.01, 100), 0, -1],
    },
    lines: [
      "reaction R + L <-> RL with kon, koff",
      "reaction RL <-> RX with kf, kr",
      "initial R(0) = 0.2*U, L(0) = dose",
    ],
    observed: ["gain*(RL(time) + RX(time))"],
    doses: [0.1, 0.3, 1, 3],
    firstTime: 0.002,
  }),
  "product inhibition": (random) => ({
    parameters: {
      vmax: [between(random, 3, 15), -1, 1],
      km: [between(random, 0.1, 1), 0, 1],
      ki: [between(random, 0.1, 1), 0, 1],
    },
    lines: ["reaction S -> P rate vmax*S/(km*(1 + P/ki) + S)", "initial S(0) = dose"],
    observed: ["P(time)"],
    doses: [0.3, 1, 3],
  }),
  "repeated oral doses": (random) => ({
    parameters: {
      ka: [between(random, 40, 200), -1, 0],
      ke: [between(random, 4, 15), -1, 0],
      k12: [between(random, 5, 30), -1, 0],
      k21: [between(random, 3, 15), -1, 0],
      v: [between(random, 0.1, 100), 0, 0],
    },
    lines: [
      "reaction G -> C with ka",
      "reaction C -> with ke",
      "reaction C <-> P with k12, k21",
      "jump G = G + dose at 0, 0.3*T, 0.6*T",
    ],
    observed: ["C(time)/v"],
    doses: [1],
    rows: 60,
  }),
  epidemic(random) {
    const gamma = between(random, 10, 25);
    return {
      parameters: {
        beta: [gamma * between(random, 2.5, 6), -1, -1],
        sigma: [between(random, 15, 60), -1, 0],
        gamma: [gamma, -1, 0],
        e0: [between(random, 1e-4, 1e-2), 0, 1],
      },
      lines: [
        "reaction S + I -> E + I with beta",
        "reaction E -> I with sigma",
        "reaction I -> R with gamma",
        "initial S(0) = U, E(0) = e0",
      ],
      observed: ["I(time)", "R(time)"],
      rows: 30,
    };
  },
  "predator and prey"(random) {
    const [a, c] = [between(random, 10, 40), between(random, 10, 40)];
    const ratio = between(random, 0.1, 1);
    return {
      parameters: {
        ...{ a: [a, -1, 0], b: [a / ratio, -1, -1], c: [c, -1, 0], g: [c, -1, -1] },
        ...{ x0: [between(random, 1.3, 3), 0, 1], y0: [ratio * between(random, 0.3, 1.5), 0, 1] },
      },
      lines: ["ode x'(t) = a*x - b*x*y", "ode y'(t) = g*x*y - c*y", "initial x(0) = x0, y(0) = y0"],
      observed: ["x(time)", "y(time)"],
      rows: 50,
    };
  },
  "hardening spring"(random) {
    const k = between(random, 15, 50) ** 2;
    return {
      parameters: {
        k: [k, -2, 0],
        h: [k * between(random, 0.2, 2), -2, -2],
        c: [between(random, 1, 6), -1, 0],
        x0: [between(random, 0.6, 1.5), 0, 1],
      },
      lines: ["ode x''(t) = -k*x - h*x^3 - c*x'", "initial x(0) = x0, x'(0) = 0"],
      observed: ["x(time)"],
      rows: 90,
    };
  },
  "growth on a substrate": (random) => ({
    parameters: {
      mu: [between(random, 8, 20), -1, 0],
      ks: [between(random, 0.1, 0.6), 0, 1],
      yield: [between(random, 0.1, 0.8), 0, 0],
      kd: [between(random, 0.3, 2), -1, 0],
      x0: [between(random, 0.003, 0.03), 0, 1],
    },
    lines: [
      "ode X'(t) = mu*S/(ks + S)*X - kd*X",
      "ode S'(t) = -mu*S/(ks + S)*X/yield",
      "initial X(0) = x0, S(0) = dose",
    ],
    observed: ["X(time)", "S(time)"],
    doses: [1, 0.4],
  }),
};
