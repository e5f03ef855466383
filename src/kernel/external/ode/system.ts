// A system of differential equations as plain data, and the external function that gives its states.
import type { ExternalFunction } from "../../../graph/external";
import type { Graph } from "../../../graph/graph";
import type { NodeId } from "../../../graph/node";
import type { Accuracy } from "../../../numerics/ode/problem";

export interface JumpRule {
  readonly state: number;
  readonly time: NodeId;
  readonly value: NodeId;
}

/** The values of some columns of a system's graph, by id. */
export type ColumnValues = ReadonlyMap<number, number>;

/** What tells one solution of a system from another, besides the parameters. */
export interface Experiment {
  /** Empty where there is only one. */
  readonly label: string;
  readonly constants: ColumnValues;
  /** In the order in which they are made if their times are equal. A jump from a table has the values of its row. */
  readonly jumps: readonly { readonly rule: number; readonly row: ColumnValues }[];
}

/**
 * The nodes lie in a graph of their own. Its parameters are the n states, the time, and then the fitted parameters that
 * the system uses. Its columns are the constants of an experiment. It has no loops and no lists.
 */
export interface OdeSystem {
  readonly graph: Graph;
  readonly stateNames: readonly string[];
  readonly parameterCount: number;
  readonly columnCount: number;
  readonly initial: readonly NodeId[];
  readonly rates: readonly NodeId[];
  readonly jumps: readonly JumpRule[];
  readonly experiments: readonly Experiment[];
  readonly start: number;
  /** Roughly how long after the start the last reading lies. */
  readonly duration: number;
}

/** Its inputs are the time, the number of the experiment, and the system's parameters. Its outputs are the states. */
export interface StateFunction extends ExternalFunction {
  readonly kind: "states";
  readonly system: OdeSystem;
  readonly accuracy: Accuracy;
}

export const STATE_INPUTS = { time: 0, experiment: 1, firstParameter: 2 } as const;

/** The error of a whole solution is some tens of times that of a step, so this leaves about ten digits. */
export const FULL_TOLERANCE = 1e-11;

export function isStateFunction(fn: ExternalFunction | undefined): fn is StateFunction {
  return fn?.kind === "states";
}
