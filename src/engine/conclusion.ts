// Turns the outcome of a run into its part of the result.
import { Case, type Setting } from "../analysis/diagnosis/case";
import { determinationDiagnostics } from "../analysis/diagnosis/determination";
import { failureDiagnostics } from "../analysis/diagnosis/failure";
import { derivedNotFinite } from "../analysis/diagnosis/not-finite";
import { reasonOf } from "../analysis/diagnosis/reason";
import { nearbyMinimum } from "../analysis/diagnosis/repulsion";
import { residualDiagnostics } from "../analysis/diagnosis/residual-checks";
import { runNotes, searchSummary } from "../analysis/diagnosis/run-notes";
import {
  type Estimates,
  bootstrapEstimates,
  linearEstimates,
  profileEstimates,
} from "../analysis/statistics/estimates";
import { statisticsOf } from "../analysis/statistics/summary";
import { Uncertainty } from "../analysis/statistics/uncertainty";
import { analysisOf, orderOf } from "../analysis/theorems";
import type { Diagnostic } from "../language/diagnostic";
import type { LineIndex } from "../language/positions";
import { indices, sumOfSquares } from "../linalg/vector";
import type { Station } from "../methods/trust-region/station";
import { type Run, figure } from "../result/result";
import { unlessCancelled } from "../solve/monitor";
import type { Outcome } from "../solve/run";

export type Findings = Pick<
  Run,
  "status" | "reason" | "rss" | "objective" | "dof" | "analysis" | "statistics" | "search"
> &
  Estimates;

export interface Conclusion {
  readonly findings: Findings;
  readonly diagnostics: readonly Diagnostic[];
  readonly uncertainty?: Uncertainty;
}

const REFINED_INTERVALS = { profile: profileEstimates, bootstrap: bootstrapEstimates };

function converged(study: Case, station: Station, lines: LineIndex, wantsOrder: boolean): Conclusion {
  const { outcome } = study;
  const { course, variant, x } = outcome;
  const { intervals = "linear", analysis } = course.plan.options;
  const uncertainty = new Uncertainty(outcome, station);
  const errors = indices(x.length).map((slot) => uncertainty.errorVectorOf(slot));
  const isExact =
    Math.sqrt(uncertainty.rss) <= 10 * course.formulation.plain().unmetered().roundoff(x) ||
    (outcome.ending.kind === "converged" && outcome.ending.test === "exact");
  const linear = linearEstimates(outcome, lines, uncertainty, errors);
  const notes = runNotes(study, station);
  const diagnostics = [
    ...determinationDiagnostics(study, { station, uncertainty, errors, isExact }),
    // Short of the minimum, the residuals say nothing about the model.
    ...(notes.some(({ code }) => code === "stalled") ? [] : residualDiagnostics(study, uncertainty, isExact)),
    ...notes,
    ...derivedNotFinite(study, linear.derived),
  ];
  const theorems = analysis ? analysisOf(outcome, station) : wantsOrder ? orderOf(outcome) : {};
  const statistics = statisticsOf(outcome, uncertainty, errors, intervals);
  const refined =
    intervals === "linear"
      ? linear
      : unlessCancelled(() => REFINED_INTERVALS[intervals](outcome, uncertainty, linear));
  const findings: Findings = {
    status: refined ? "converged" : "stopped",
    reason: refined
      ? reasonOf(study)
      : `Cancelled during the ${intervals}. The fit had converged; its intervals are the linear ones.`,
    rss: figure(course.last?.precise ? course.last.cost : uncertainty.rss),
    objective: variant.alpha || variant.scales ? figure(station.cost) : undefined,
    dof: uncertainty.dof,
    ...(refined ?? linear),
    analysis: theorems,
    statistics: refined
      ? statistics
      : {
          ...statistics,
          intervals: "linear",
          errorNote: "The intervals are linear, as the run was cancelled.",
        },
    search: searchSummary(study),
  };
  return { findings, diagnostics, uncertainty };
}

/** A run that did not end at a minimum has values, but nothing that a minimum would warrant. */
function unfinished(study: Case, lines: LineIndex): Conclusion {
  const { outcome } = study;
  const { course, ending, x } = outcome;
  const status =
    ending.kind === "converged"
      ? "converged"
      : ending.kind === "cancelled" || ending.kind === "until"
        ? "stopped"
        : "failed";
  const minimum = status === "failed" ? nearbyMinimum(outcome) : undefined;
  const { compiler } = course.formulation;
  // This must work after a cancel too, so it goes past the meter.
  const rss = course.model.blocks.reduce(
    (sum, block) => sum + sumOfSquares(compiler.evaluate(block.residual, block, x)),
    0,
  );
  const analysis =
    course.plan.options.analysis && ending.kind !== "cancelled" ? analysisOf(outcome, minimum) : {};
  const findings: Findings = {
    status,
    reason: reasonOf(study),
    rss: figure(rss),
    dof: null,
    ...linearEstimates(outcome, lines),
    analysis,
    search: searchSummary(study),
  };
  return { findings, diagnostics: status === "failed" ? failureDiagnostics(study, minimum) : [] };
}

export function conclude(
  outcome: Outcome,
  setting: Setting,
  lines: LineIndex,
  wantsOrder: boolean,
): Conclusion {
  const study = new Case(outcome, setting);
  const { ending, station } = outcome;
  return (
    unlessCancelled(() =>
      ending.kind === "converged" && station
        ? converged(study, station, lines, wantsOrder)
        : unfinished(study, lines),
    ) ?? unfinished(new Case({ ...outcome, ending: { kind: "cancelled" } }, setting), lines)
  );
}
