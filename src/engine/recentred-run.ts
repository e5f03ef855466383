// A run on a recentred model (model/recentring.ts), told in the coefficients that the user wrote.
import type { Diagnostic } from "../language/diagnostic";
import type { RunPlan } from "../language/run-plan";
import type { Program } from "../language/syntax";
import type { Model } from "../model/model";
import { CENTRED_SUFFIX, type Recentring, recentre } from "../model/recentring";
import { type Figure, type IterationRecord, type Run, type Statistics, figure } from "../result/result";
import type { Monitor } from "../run/monitor";

/** Other statements refer to the parameters in ways that recentring does not rewrite. */
const REWRITTEN_STATEMENTS: ReadonlySet<string> = new Set([
  "data",
  "param",
  "let",
  "fit",
  "equation",
  "penalty",
  "test",
  "predict",
  "solve",
]);

const NOTE = "The polynomial was solved about the middle of the data, which keeps its terms from cancelling.";

/** A paper's method runs on the formula as written, and α without a `penalty` line weighs the coefficients as written. */
export function recentringFor(
  program: Program,
  model: Model,
  { method, options }: Pick<RunPlan, "method" | "options">,
): Recentring | undefined {
  const isAllowed =
    (method === "auto" || method === "lm") &&
    (options.alpha === undefined || model.penalties.length > 0) &&
    program.statements.every(({ kind }) => REWRITTEN_STATEMENTS.has(kind));
  return isAllowed ? recentre(model) : undefined;
}

export class RecentredRun {
  /** For each shifted coefficient, its place among all the parameters, and those of its parts. */
  private readonly rows: { place: number; parts: { place: number; weight: number }[] }[];

  constructor(private readonly recentring: Recentring) {
    const { parameters, unknowns } = recentring.model;
    const placeOf = (slot: number): number => parameters.indexOf(unknowns[slot]);
    this.rows = recentring.shifted.map(({ slot, parts }) => ({
      place: placeOf(slot),
      parts: parts.map((part) => ({ place: placeOf(part.slot), weight: part.weight })),
    }));
  }

  monitor(monitor: Monitor, parameters: Run["parameters"]): Monitor {
    return {
      cancelled: () => monitor.cancelled(),
      runStarted: (outline) => monitor.runStarted?.({ ...outline, parameters }),
      progress: monitor.progress?.bind(monitor),
      iteration: monitor.iteration && ((record): void => monitor.iteration?.(this.record(record))),
    };
  }

  run(run: Run): Run {
    const { search, statistics, profiles } = run;
    const own = run.derived.length - this.rows.length;
    const parameters = [...run.parameters];
    this.rows.forEach(
      ({ place }, k) => (parameters[place] = { ...parameters[place], ...run.derived[own + k] }),
    );
    const written = new Map(run.parameters.map(({ name }, place) => [name, parameters[place].name]));
    return {
      ...run,
      parameters,
      derived: run.derived.slice(0, own),
      centredParameters: run.parameters.map(({ value }) => value),
      history: run.history.map((record) => this.record(record)),
      statistics: statistics && this.statistics(statistics),
      search: search && {
        ...search,
        notes: [...search.notes.map((note) => note.replaceAll(CENTRED_SUFFIX, "")), NOTE],
        linear: search.linear.map((name) => written.get(name) ?? name),
        minima: search.minima.map((minimum) => this.record(minimum)),
      },
      profiles: profiles?.filter(({ name }) => (written.get(name) ?? name) === name),
    };
  }

  /** Whether a centred coefficient is near zero says nothing about the one that is reported. */
  diagnostics(diagnostics: readonly Diagnostic[]): Diagnostic[] {
    const { model, shifted } = this.recentring;
    const spans = new Set(shifted.map(({ slot }) => model.unknowns[slot].declaration.name.span.start));
    return diagnostics.filter(({ code, span }) => code !== "poorly-determined" || !spans.has(span.start));
  }

  private values(centred: readonly Figure[]): Figure[] {
    const values = [...centred];
    for (const { place, parts } of this.rows)
      values[place] = figure(
        parts.reduce((sum, part) => sum + part.weight * (centred[part.place] ?? NaN), 0),
      );
    return values;
  }

  private record<Record extends Pick<IterationRecord, "parameters">>(record: Record): Record {
    return { ...record, parameters: this.values(record.parameters) };
  }

  /** T·C·Tᵀ */
  private statistics(statistics: Statistics): Statistics {
    const half = statistics.covariance.map((row) => this.values(row));
    const covariance = half.map((_, j) => this.values(half.map((row) => row[j])));
    const deviations = covariance.map((row, k) => Math.sqrt(row[k] ?? NaN));
    const correlation = covariance.map((row, i) =>
      row.map((entry, j) => {
        const ratio = (entry ?? NaN) / deviations[i] / deviations[j];
        return figure(i === j ? Math.round(ratio) : Math.max(-1, Math.min(1, ratio)));
      }),
    );
    return { ...statistics, covariance, correlation };
  }
}
