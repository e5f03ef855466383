// What a converged run has to say about how it got there.
import type { Diagnostic } from "../../language/diagnostic";
import { counted } from "../../language/wording";
import { indices } from "../../linalg/vector";
import type { Station } from "../../methods/trust-region/station";
import type { Visit } from "../../methods/trust-region/surface";
import { countRows, withFixed } from "../../model/model";
import { type SearchSummary, figure } from "../../result/result";
import { type Case, show } from "./case";

const MOST_LISTED = 8;

const SKIPPED = {
  linear: "The problem is linear in all its parameters, so it has one minimum and needs no search.",
  exact: "The start leads to an exact solution, which no search could better.",
  "only-noise":
    "The start leads to a minimum whose many residuals look like pure noise, which leaves a search nothing to find.",
  "too-many":
    "There are too many nonlinear parameters to search, so this is the minimum that the start leads to.",
};

export function searchSummary(study: Case): SearchSummary | undefined {
  const { x, course, search } = study.outcome;
  if (!search) return undefined;
  const { linear, searched, starts, rows, minima, chosen, displaced, skipped } = search;
  const total = countRows(course.model.blocks);
  const sample = rows < total ? `, on a sample of ${counted(rows, "row")}` : "";
  const notes = skipped
    ? [SKIPPED[skipped]]
    : [
        linear.length > 0 &&
          `${study.names(linear)} ${linear.length > 1 ? "enter" : "enters"} linearly, and needed no search.`,
        `It tried ${counted(starts, "start")} for ${study.names(searched)}${sample}.`,
        displaced &&
          (displaced.ending.kind === "converged"
            ? "The given start leads to a worse minimum."
            : "The given start leads to no sound minimum."),
      ];
  return {
    notes: notes.filter((note) => typeof note === "string"),
    linear: linear.map((slot) => course.model.unknowns[slot].name),
    starts,
    minima: minima.slice(0, MOST_LISTED).map((minimum) => ({
      rss: figure(minimum.cost),
      parameters: withFixed(course.model, minimum === chosen ? x : minimum.x).map(figure),
      chosen: minimum === chosen,
    })),
  };
}

function otherMinimum(study: Case, { cost }: Station): Diagnostic[] {
  const { search, x, variant } = study.outcome;
  const describe = (other: Visit): string => {
    const differing = indices(x.length).filter(
      (slot) => Math.abs(other.x[slot] - x[slot]) > 1e-3 * Math.abs(x[slot]),
    );
    return `${study.values(differing.length > 0 ? differing : indices(x.length), other.x)} (${variant.alpha || variant.scales ? "objective" : "sum of squares"} ${show(other.cost, 6)}, against ${show(cost, 6)} here)`;
  };
  const messages = [
    search?.displaced?.ending.kind === "converged" &&
      `The given start leads to a worse minimum, at ${describe(search.displaced)}.`,
    search?.rival && `Another minimum fits about as well, at ${describe(search.rival)}.`,
  ];
  const hint = "To have that one instead, start there and solve with lm, or set bounds around it.";
  return messages
    .filter((message) => typeof message === "string")
    .map((message) => study.say("info", "other-minimum", study.runSpan, message, { hint }));
}

/** Absolute tolerances know nothing of units, and may hold long before the minimum. */
function looseTolerances(study: Case, { cost, qr }: Station): Diagnostic[] {
  const { ending, course } = study.outcome;
  const gain = qr.explained() ** 2;
  const isEarly = gain > 1e-3 * cost && cost > (study.hasFits ? 1e-12 : 1e-6) * (course.history[0].rss ?? 0);
  if (ending.kind !== "converged" || ending.test !== "tolerances" || !isEarly) return [];
  const message = `The tolerances stopped the run short of the minimum: one more step promises to lower the sum of squares from ${show(cost)} to ${show(Math.max(0, cost - gain))}.`;
  return [
    study.say("warning", "stalled", study.runSpan, message, {
      hint: "Tighten the tolerances, or leave them out.",
    }),
  ];
}

function doubtfulAlpha(study: Case): Diagnostic[] {
  const { alphaIsDoubtful, regularization } = study.outcome;
  if (!alphaIsDoubtful || !regularization) return [];
  const lack = regularization.rule === "gcv" ? "The GCV score has no dip" : "The L-curve has no corner";
  const message = `${lack}, so α = ${show(regularization.alpha)} is only the end of the range that was tried.`;
  return [
    study.say("warning", "poorly-determined", study.runSpan, message, {
      hint: "Give alpha a value, or use alpha = discrepancy with the size of the noise.",
    }),
  ];
}

export function runNotes(study: Case, station: Station): Diagnostic[] {
  return [...looseTolerances(study, station), ...doubtfulAlpha(study), ...otherMinimum(study, station)];
}
