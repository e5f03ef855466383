// What the extension host and the results panel say to each other. The host owns the facts and the page owns
// only how they are viewed, so a page can be thrown away at any moment and rebuilt from one `state` message.
import type { DataLocation } from "../language/diagnostic";
import type { Range } from "../language/positions";
import type { BasinMap, ContourMap, IterateCurves, MapRequest } from "./plots";
import type { Figure, IterationRecord, Progress, SolveResult } from "./result";

/** An iteration as it is streamed. Its parameters, which may be thousands, come only with the result. */
export type LiveIteration = Omit<IterationRecord, "parameters">;

export interface LiveRun {
  readonly label: string;
  readonly history: readonly LiveIteration[];
}

/** A solve under way. Its last run is the one being computed. */
export interface Solving {
  readonly runs: readonly LiveRun[];
  readonly progress?: Progress;
}

export interface PanelState {
  /** The document's URI, which the page saves for the serializer. */
  readonly uri: string;
  /** The file's name, without its folder. */
  readonly name: string;
  readonly live: boolean;
  /** The text or the data have changed since `result` was solved. */
  readonly stale: boolean;
  /** The latest result, solved with plots. It stays while the next one is computed. */
  readonly result?: SolveResult;
  /** The problem in TeX. */
  readonly formulas: readonly string[];
  readonly solving?: Solving;
  /** Why the last solve gave no result. */
  readonly crash?: string;
}

/** What the page passes to `setState`, and so what the serializer receives after a window reload. */
export interface SavedPanel {
  readonly uri: string;
  /** The open tab and the like; only the page reads it. */
  readonly view?: unknown;
}

/** A further computation on the problem of the latest result. `run` is an index into its `runs`. */
export type Query =
  | { readonly kind: "iterate"; readonly run: number; readonly parameters: readonly Figure[] }
  | { readonly kind: "contour"; readonly request: MapRequest }
  | { readonly kind: "basin"; readonly run: number; readonly request: MapRequest };

export type Answer =
  | { readonly kind: "iterate"; readonly curves: IterateCurves }
  | { readonly kind: "contour"; readonly map: ContourMap }
  | { readonly kind: "basin"; readonly map: BasinMap }
  | { readonly kind: "cancelled" }
  | { readonly kind: "failed"; readonly message: string };

export type ToPanel =
  /** The reply to `ready`. It replaces everything. */
  | { readonly type: "state"; readonly state: PanelState }
  /** Begins a solve, in place of any under way. Nothing more may be sent about the one replaced. */
  | { readonly type: "solveStarted" }
  | { readonly type: "runStarted"; readonly label: string }
  /** More iterations of the last run started, in batches of about 50 ms. */
  | { readonly type: "iterations"; readonly records: readonly LiveIteration[] }
  | { readonly type: "progress"; readonly progress: Progress }
  /** Ends the solve, also a cancelled one or one that found errors in the input. */
  | { readonly type: "result"; readonly result: SolveResult; readonly stale: boolean }
  /** Ends the solve with no result. `message` says why, unless the user stopped it. */
  | { readonly type: "solveAborted"; readonly message?: string }
  /** Apart from the result, so that loading the typesetter never delays the curve. */
  | { readonly type: "formulas"; readonly formulas: readonly string[] }
  | { readonly type: "stale"; readonly stale: boolean }
  | { readonly type: "live"; readonly live: boolean }
  | { readonly type: "queryProgress"; readonly id: number; readonly progress: Progress }
  /** Every query gets exactly one, whatever happens. */
  | { readonly type: "answer"; readonly id: number; readonly answer: Answer }
  /** Asks for the first plot of the open tab, or else the fit, as a `png` message. */
  | { readonly type: "renderPng" };

export type FromPanel =
  /** The page has loaded: for the first time, after being hidden, or after a window reload. */
  | { readonly type: "ready" }
  /** Repeats the last solve (the same solve line, or the comparison) on the present text. */
  | { readonly type: "solve" }
  | { readonly type: "compare" }
  | { readonly type: "cancel" }
  | { readonly type: "toggleLive" }
  /** Selects a range of the `.lsq` file in its editor. */
  | { readonly type: "reveal"; readonly range: Range }
  /** Opens a data file at a line. */
  | { readonly type: "revealData"; readonly location: DataLocation }
  /** The page ignores answers to queries that it made before the latest result. */
  | { readonly type: "query"; readonly id: number; readonly query: Query }
  | { readonly type: "cancelQuery"; readonly id: number }
  /** Lets the user pick a format and a place for the run on show. For PNG the host sends `renderPng`. */
  | { readonly type: "export"; readonly run: number }
  /** A figure to save. `name` is a safe word for the file's name, such as "fit" or "residuals". */
  | { readonly type: "png"; readonly name: string; readonly base64: string };
