// What a kind of external function (graph/external.ts) implements. To add one, extend `ExternalFunction` with its data,
// write an `ExternalKind`, and enter that in kinds.ts.
//
// A thread makes one evaluator for each function, which all its schedules share, so an evaluator may keep any memory.
// Its results must still depend on its inputs alone, and never on earlier calls or on the other rows of a call:
// rows reach it in strips, samples and chunks, on any thread. Where it has no value it writes NaN, and does not throw.
import type { ExternalFunction, ExternalQuantity } from "../../graph/external";
import type { Graph } from "../../graph/graph";
import type { NodeId } from "../../graph/node";
import type { DiagnosticCode } from "../../language/diagnostic";
import type { Kernel } from "../kernel";

/** Some rows that have the same constants. */
export interface ExternalCall {
  /** What is wanted. It is the same array whenever the same step calls, so it can be the key of a `WeakMap`. */
  readonly quantities: readonly ExternalQuantity[];
  /** For each argument, its `count` values. */
  readonly args: readonly Float64Array[];
  /** For each quantity, where to write its `count` values. */
  readonly results: readonly Float64Array[];
  readonly count: number;
  /** Throws if the run is cancelled. */
  readonly checkpoint?: () => void;
}

/** Why a function has no value somewhere. */
export interface ExternalFailure {
  readonly code: DiagnosticCode;
  /** A whole sentence. */
  readonly message: string;
  readonly hint?: string;
}

export interface ExternalEvaluator<Prepared = unknown> {
  /** How many prepared combinations of constants are kept, the least recently used going first; by default one. */
  readonly capacity?: number;
  /** The work that rows with these constants share. `evaluate` may add to it, such as sensitivities when they are first wanted. */
  prepare(constants: Float64Array): Prepared;
  evaluate(prepared: Prepared, call: ExternalCall): void;
  /** Asked where a result was not finite, with the arguments of that row. */
  explain?(prepared: Prepared, args: Float64Array): ExternalFailure | undefined;
}

/**
 * Makes a kernel whose output k is `roots[k]`, for passes of about `rowCount` rows. Its inputs are the graph's parameters.
 * An evaluator may run kernels, and use the WebAssembly workspace, since the schedule that calls it keeps nothing there.
 */
export type CompileKernel = (
  graph: Graph,
  roots: readonly NodeId[],
  parameterCount: number,
  rowCount: number,
) => Kernel;

/** A graph within `fn` may have lost its methods on the way to a thread, and `Graph.copyOf` restores them. */
export interface ExternalKind<Fn extends ExternalFunction = ExternalFunction> {
  create(fn: Fn, compile: CompileKernel): ExternalEvaluator;
}
