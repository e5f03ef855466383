// Writes a model's equations, with exact Jacobians, as C++ for CVODES with Ceres and as Python for SciPy.
// It serves the plain cases that the benchmark uses: one system, no switches and no jumps, and each fit of a bare state.
import { reverseGradient } from "../../src/graph/derivatives";
import { Graph } from "../../src/graph/graph";
import type { NodeId } from "../../src/graph/node";
import { asExternal } from "../../src/graph/queries";
import { Compiler } from "../../src/kernel/compiler";
import { STATE_INPUTS } from "../../src/kernel/external/ode/system";
import type { Model } from "../../src/model/model";
import { indices, maxNorm } from "../../src/numerics/vector";

const INFIX: Readonly<Record<string, string>> = { add: "+", sub: "-", mul: "*", scale: "*", div: "/" };

interface Reading {
  readonly experiment: number;
  readonly time: number;
  readonly state: number;
  readonly value: number;
  readonly weight: number;
}

function readingsOf({ graph, blocks, unknowns }: Model): Reading[] {
  const compiler = new Compiler(graph, unknowns.length, 0);
  return blocks.flatMap((block) => {
    if (!asExternal(graph, block.right)) throw new Error("The right side of a fit must be a bare state.");
    const { args, value } = graph.nodes[block.right];
    const [experiments, times, values, weights] = [
      args[STATE_INPUTS.experiment],
      args[STATE_INPUTS.time],
      block.left,
      block.weight,
    ].map((id) => compiler.evaluate(id, block));
    const state = graph.externals[value].output;
    return indices(block.rowCount).map((row) => ({
      experiment: experiments[row],
      time: times[row],
      state,
      value: values[row],
      weight: weights[row],
    }));
  });
}

/** Both languages read these statements. They use `t`, the states `y`, the parameters `p` and the experiment's constants `c`. */
class Writer {
  private readonly graph: Graph;
  private readonly stateCount: number;
  /** For each of the system's parameters, its slot in the model. */
  private readonly slots: number[];

  constructor(
    model: Model,
    private readonly declare: string,
  ) {
    const [{ fn, parameters }] = model.systems;
    this.graph = Graph.copyOf(fn.system.graph);
    this.stateCount = fn.system.rates.length;
    this.slots = parameters[0].map((id) => model.graph.nodes[id].value);
  }

  /** Assigns each root to `out`. */
  values(roots: readonly NodeId[]): string[] {
    return this.assigning(roots.map((id, row) => [`out[${row}]`, id]));
  }

  /** Assigns the partials that are not zero to `out`, a matrix by columns. */
  partials(roots: readonly NodeId[], by: "states" | "parameters"): string[] {
    const { graph, stateCount } = this;
    return this.assigning(
      roots.flatMap((root, row) =>
        reverseGradient(graph, root).flatMap(({ slot, value }): [string, NodeId][] => {
          const own = graph.nodes[slot].value;
          const column =
            by === "states" ? (own < stateCount ? own : undefined) : this.slots[own - stateCount - 1];
          return column === undefined ? [] : [[`out[${column * stateCount + row}]`, value]];
        }),
      ),
    );
  }

  private assigning(targets: readonly (readonly [string, NodeId])[]): string[] {
    const ids = this.graph.reachable(targets.map(([, id]) => id)).filter((id) => this.leaf(id) === undefined);
    return [
      ...ids.map((id) => `${this.declare}v${id} = ${this.operation(id)};`),
      ...targets.map(([target, id]) => `${target} = ${this.operand(id)};`),
    ];
  }

  private leaf(id: NodeId): string | undefined {
    const { op, value, known } = this.graph.nodes[id];
    if (known !== undefined) return `(${known.toExponential()})`;
    if (op === "column") return `c[${value}]`;
    if (op !== "parameter") return undefined;
    return value < this.stateCount
      ? `y[${value}]`
      : value === this.stateCount
        ? "t"
        : `p[${this.slots[value - this.stateCount - 1]}]`;
  }

  private operand(id: NodeId): string {
    return this.leaf(id) ?? `v${id}`;
  }

  private operation(id: NodeId): string {
    const { op, args } = this.graph.nodes[id];
    const operands = args.map((arg) => this.operand(arg));
    if (op in INFIX) return operands.join(` ${INFIX[op]} `);
    return op === "neg" ? `-${operands[0]}` : `${op}(${operands.join(", ")})`;
  }
}

function bodiesOf(model: Model, declare: string): Record<string, string[]> {
  const writer = new Writer(model, declare);
  const { rates, initial } = model.systems[0].fn.system;
  return {
    rates: writer.values(rates),
    jacobian: writer.partials(rates, "states"),
    by_parameters: writer.partials(rates, "parameters"),
    initial: writer.values(initial),
    initial_by_parameters: writer.partials(initial, "parameters"),
  };
}

/** What both rivals are told of a problem. `scales` gives each state its absolute tolerance, as a careful user would. */
function factsOf(
  model: Model,
  start: readonly number[],
): Record<string, number | readonly number[] | readonly number[][]> {
  const { system } = model.systems[0].fn;
  const readings = readingsOf(model).sort((a, b) => a.experiment - b.experiment || a.time - b.time);
  const sizes = system.rates.map((_, state) =>
    maxNorm(
      Float64Array.from(
        readings.filter((reading) => reading.state === state),
        ({ value }) => value,
      ),
    ),
  );
  return {
    start_time: system.start,
    start,
    scales: sizes.map((size) => size || Math.min(...sizes.filter(Boolean))),
    constants: system.experiments.map(({ constants }) =>
      indices(system.columnCount + 1).map((id) => constants.get(id) ?? 0),
    ),
    readings: readings.map(({ experiment, time, state, value, weight }) => [
      experiment,
      time,
      state,
      value,
      weight,
    ]),
  };
}

export function pythonModule(model: Model, start: readonly number[]): string {
  const functions = Object.entries(bodiesOf(model, "")).map(
    ([name, body]) => `def ${name}(t, y, p, c, out):\n    ${[...body, "return out"].join("\n    ")}`,
  );
  return ["from math import *", `facts = ${JSON.stringify(factsOf(model, start))}`, ...functions, ""].join(
    "\n",
  );
}

/** An initialiser of the struct `Problem` in cvodes_fit.cc. */
export function cppProblem(model: Model, start: readonly number[]): string {
  const facts = Object.values(factsOf(model, start)).map((fact) =>
    JSON.stringify(fact).replaceAll("[", "{").replaceAll("]", "}"),
  );
  const functions = Object.values(bodiesOf(model, "const double ")).map(
    (body) =>
      `[](double t, const double* y, const double* p, const double* c, double* out) { ${body.join(" ")} }`,
  );
  return `{${[...facts, ...functions].join(",\n")}}`;
}
