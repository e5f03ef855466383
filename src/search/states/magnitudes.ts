// Draws the sizes of the parameters of differential equations by order-of-magnitude balance.
//
// The logarithm of a product is linear in those of the parameters and the states. So each of these demands is a linear
// equation: the parts of a sum are alike in size; each term of a rate changes its state within some time that the data
// span; a state is about as large as its initial value; and the model is as large as the data. Their least-squares solution
// follows the units of the problem, whatever they are. The times and the weights of the demands are random.
import { Graph } from "../../graph/graph";
import type { NodeId } from "../../graph/node";
import { COMPARISONS } from "../../graph/operations";
import { asExternal, hasParameters } from "../../graph/queries";
import { isCurve } from "../../kernel/external/curve";
import { type OdeSystem, STATE_INPUTS, isStateFunction } from "../../kernel/external/ode/system";
import { cholesky, solveFactored } from "../../numerics/cholesky";
import { Matrix } from "../../numerics/matrix";
import { type Random, normalDeviate } from "../../numerics/random";
import { PIECE_WIDTH } from "../../numerics/spline";
import { maxNorm } from "../../numerics/vector";

/** The logarithm of a size: a constant, under the key `LEVEL`, plus multiples of the unknown logarithms. */
type Size = ReadonlyMap<number, number>;
const LEVEL = -1;

/** How firmly each kind of demand holds. A term that feeds a state from elsewhere says less than one that drains it. */
const WEIGHT = { data: 3, initial: 2, argument: 1, drain: 1, sum: 0.6, feed: 0.4, unit: 0.003 };
/** The standard deviation of the logarithm of a weight, and of the ratio between two parts of a sum. */
const SCATTER = { weight: 0.7, sum: 1.2 };
/** What is taken for an exponent that is being fitted. */
const TYPICAL_EXPONENT = 1.5;
const POWERS: Readonly<Record<string, readonly number[]>> = {
  ...{ neg: [1], abs: [1], floor: [1], ceil: [1], round: [1], sum: [1] },
  ...{ sqrt: [1 / 2], cbrt: [1 / 3], mul: [1, 1], scale: [1, 1], div: [1, -1] },
};
const SUMS: ReadonlySet<string> = new Set(["add", "sub", "min", "max", "hypot", "mod"]);
const INVERSES: Readonly<Record<string, (value: number) => number>> = {
  log: Math.exp,
  log2: (value) => 2 ** value,
  log10: (value) => 10 ** value,
};

/** The constant 0 has no size. */
function sizeOfNumber(value: number): Size | undefined {
  const level = Math.log(Math.abs(value));
  return Number.isFinite(level) ? new Map([[LEVEL, level]]) : undefined;
}

const UNIT: Size = new Map();

function combined(sizes: readonly Size[], powers: readonly number[]): Size {
  const total = new Map<number, number>();
  sizes.forEach((size, k) =>
    size.forEach((part, key) => total.set(key, (total.get(key) ?? 0) + powers[k] * part)),
  );
  return total;
}

/** What one draw knows of the data. */
export interface Evidence {
  readonly random: Random;
  /** A time within which something may happen, and the time of some reading, both from the start. */
  timeScale(system: OdeSystem): number;
  moment(system: OdeSystem): number;
}

/** One graph, and what its nodes without operands stand for. */
interface Reading {
  readonly graph: Graph;
  readonly sizes: Map<NodeId, Size | undefined>;
  /** Null for a node that is no leaf. */
  leaf(id: NodeId): Size | undefined | null;
}

export class Balance {
  private readonly demands: { size: Size; weight: number }[] = [];
  private readonly firstStates = new Map<OdeSystem, number>();
  private unknownCount: number;

  /** The first unknowns are those of the parameters. `unknownOf` gives the one that a slot shares with its family. */
  constructor(
    private readonly evidence: Evidence,
    private readonly unknownOf: readonly number[],
  ) {
    this.unknownCount = Math.max(-1, ...unknownOf) + 1;
  }

  /** Asks for a parameter to be near a value. */
  prefer(slot: number, value: number, weight: number): void {
    this.equate(new Map([[this.unknownOf[slot], 1]]), sizeOfNumber(value), weight);
  }

  /** Asks for two sides to be alike. `valueOf` gives a typical value of a node that has no parameter. */
  match(graph: Graph, sides: readonly NodeId[], valueOf: (id: NodeId) => number): void {
    const reading: Reading = {
      graph,
      sizes: new Map(),
      leaf: (id) => {
        const { op, value, args } = graph.nodes[id];
        const fn = asExternal(graph, id);
        if (!hasParameters(graph, id))
          return graph.nodes[id].loops.length > 0 ? UNIT : sizeOfNumber(valueOf(id));
        if (op === "parameter") return new Map([[this.unknownOf[value], 1]]);
        if (!isStateFunction(fn)) return null;
        // The time may hold parameters too, whose demands this makes.
        const inputs = args.map((arg) => this.sizeOf(reading, arg)).slice(STATE_INPUTS.firstParameter);
        return new Map([[this.enter(fn.system, inputs) + graph.externals[value].output, 1]]);
      },
    };
    const [data, model] = sides.toSorted(
      (a, b) => Number(hasParameters(graph, a)) - Number(hasParameters(graph, b)),
    );
    const inverse = hasParameters(graph, data) ? undefined : INVERSES[graph.nodes[model].op];
    if (inverse)
      this.equate(
        sizeOfNumber(inverse(valueOf(data))),
        this.sizeOf(reading, graph.nodes[model].args[0]),
        WEIGHT.data,
      );
    else this.equate(this.sizeOf(reading, data), this.sizeOf(reading, model), WEIGHT.data);
  }

  /** The size of each slot. */
  solve(): Float64Array {
    const normal = new Matrix(this.unknownCount, this.unknownCount).shifted(WEIGHT.unit ** 2);
    const side = new Float64Array(this.unknownCount);
    for (const { size, weight } of this.demands) {
      for (const [i, a] of size) {
        if (i === LEVEL) continue;
        side[i] -= weight ** 2 * a * (size.get(LEVEL) ?? 0);
        for (const [j, b] of size) if (j !== LEVEL) normal.set(i, j, normal.get(i, j) + weight ** 2 * a * b);
      }
    }
    const factor = cholesky(normal);
    const logarithms = factor ? solveFactored(factor, side) : side.fill(0);
    return Float64Array.from(this.unknownOf, (unknown) => Math.exp(logarithms[unknown]));
  }

  private equate(a: Size | undefined, b: Size | undefined, weight: number, scatter = 0): void {
    if (!a || !b) return;
    const { random } = this.evidence;
    const size = combined([a, b, new Map([[LEVEL, scatter * normalDeviate(random)]])], [1, -1, 1]);
    this.demands.push({ size, weight: weight * Math.exp(SCATTER.weight * normalDeviate(random)) });
  }

  /** Makes a system's demands, once, and gives the unknown of its first state. */
  private enter(system: OdeSystem, inputs: readonly (Size | undefined)[]): number {
    const known = this.firstStates.get(system);
    if (known !== undefined) return known;
    const { evidence } = this;
    const { rates, experiments } = system;
    const graph = Graph.copyOf(system.graph);
    const first = this.unknownCount;
    this.firstStates.set(system, first);
    this.unknownCount += rates.length;
    const state = (index: number): Size => new Map([[first + index, 1]]);
    const { constants, jumps } = experiments[Math.floor(evidence.random() * experiments.length)];
    const moment = (): Size | undefined => sizeOfNumber(system.start + evidence.moment(system));
    const leaf = (id: NodeId): Size | undefined | null => {
      const { op, value, known } = graph.nodes[id];
      if (known !== undefined) return sizeOfNumber(known);
      if (op === "column")
        return sizeOfNumber(
          constants.get(value) ?? jumps.find(({ row }) => row.has(value))?.row.get(value) ?? 0,
        );
      if (op !== "parameter") return null;
      if (value === rates.length) return moment();
      return value < rates.length ? state(value) : inputs[value - rates.length - 1];
    };
    const reading: Reading = { graph, sizes: new Map(), leaf };
    const timeScales = new Map<string, Size | undefined>();
    rates.forEach((rate, index) => {
      this.equate(state(index), this.sizeOf(reading, system.initial[index]), WEIGHT.initial);
      for (const term of termsOf(graph, rate)) {
        // One process has one time scale, in every rate that it is part of.
        const slots = graph.slotsOf([term]);
        const process = slots.toSorted().join();
        if (!timeScales.has(process)) timeScales.set(process, sizeOfNumber(evidence.timeScale(system)));
        const change = combined([state(index), timeScales.get(process) ?? UNIT], [1, -1]);
        this.equate(this.sizeOf(reading, term), change, slots.includes(index) ? WEIGHT.drain : WEIGHT.feed);
      }
    });
    for (const jump of system.jumps) {
      this.equate(state(jump.state), this.sizeOf(reading, jump.value), WEIGHT.initial);
      this.equate(this.sizeOf(reading, jump.time), moment(), WEIGHT.argument);
    }
    return first;
  }

  private sizeOf(reading: Reading, id: NodeId): Size | undefined {
    if (!reading.sizes.has(id)) {
      const leaf = reading.leaf(id);
      reading.sizes.set(id, leaf === null ? this.sizeOfOperation(reading, id) : leaf);
    }
    return reading.sizes.get(id);
  }

  private sizeOfOperation(reading: Reading, id: NodeId): Size | undefined {
    const { graph } = reading;
    const { op, args } = graph.nodes[id];
    const sizes = args.map((arg) => this.sizeOf(reading, arg));
    const fn = asExternal(graph, id);
    if (isCurve(fn))
      return sizeOfNumber(maxNorm(fn.spline.coefficients.filter((_, k) => k % PIECE_WIDTH === 0)));
    if (op === "select") return this.alike(sizes[1], sizes[2]);
    if (SUMS.has(op)) return this.alike(sizes[0], sizes[1]);
    if (op in POWERS) return sizes.includes(undefined) ? undefined : combined(sizes as Size[], POWERS[op]);
    if (COMPARISONS.has(op)) this.equate(sizes[0], sizes[1], WEIGHT.argument);
    else if (op === "pow") {
      const { known } = graph.nodes[args[1]];
      if (known === undefined)
        this.equate(sizes[1], sizeOfNumber(TYPICAL_EXPONENT), WEIGHT.data, SCATTER.weight);
      return sizes[0] && combined([sizes[0]], [known ?? TYPICAL_EXPONENT]);
    } else if (op !== "sign" && !(op in INVERSES))
      for (const size of sizes) this.equate(size, UNIT, WEIGHT.argument, SCATTER.sum);
    return UNIT;
  }

  private alike(a: Size | undefined, b: Size | undefined): Size | undefined {
    this.equate(a, b, WEIGHT.sum, SCATTER.sum);
    return a && b ? combined([a, b], [1 / 2, 1 / 2]) : (a ?? b);
  }
}

/** The parts that a rate adds up, without their signs. */
function termsOf(graph: Graph, rate: NodeId): NodeId[] {
  const parts = new Set([rate]);
  const terms: NodeId[] = [];
  for (const id of parts) {
    const { op, args } = graph.nodes[id];
    if (op === "add" || op === "sub" || op === "neg") for (const arg of args) parts.add(arg);
    else terms.push(id);
  }
  return terms;
}
