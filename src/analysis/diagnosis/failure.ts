// Says, in a scientist's words, why a run failed and what to try.
import type { Diagnostic, DiagnosticCode, Span } from "../../language/diagnostic";
import { fixParameter } from "../../language/edits";
import type { Advice } from "../../language/errors";
import { indices } from "../../linalg/vector";
import type { Ending } from "../../methods/ending";
import type { Station } from "../../methods/trust-region/station";
import { startOf } from "../../model/model";
import { type Case, show } from "./case";
import { notFinite } from "./not-finite";
import { largeResidual } from "./repulsion";
import { runaway } from "./runaway";

/** For failures that a wider search may cure, or else the model must. */
function searchAdvice(study: Case, otherwise: string): Advice {
  const isAuto = study.outcome.course.plan.method === "auto";
  return isAuto
    ? { hint: otherwise }
    : {
        hint: "Give a start nearer the answer, or let solve auto search for one.",
        fixes: study.switchTo("auto"),
      };
}

function stalled(
  study: Case,
  { gain, wall }: Extract<Ending, { kind: "stalled" }>,
  advice: Advice,
): Diagnostic[] {
  const iteration = study.outcome.course.history.length - 1;
  const cause = wall
    ? "the model is not defined just beyond"
    : `the slope promises a fall of ${show(gain, 2)} in the sum of squares, but no step achieves it`;
  const message = `The run is stuck at iteration ${iteration}, with ${study.values(indices(study.outcome.x.length))}: ${cause}.`;
  if (!wall) return [study.say("error", "stalled", study.runSpan, message, advice)];
  const hint =
    "The best fit lies at the edge of where the model is defined. Put a bound there, or change the model.";
  return [
    study.say("error", "stalled", study.runSpan, message, { hint }),
    notFinite(study, wall, "just beyond the last point", "info"),
  ];
}

function mainFailure(study: Case, advice: Advice): Diagnostic[] {
  const { ending, course, x } = study.outcome;
  const { history, plan } = course;
  const last = history.length - 1;
  const error = (code: DiagnosticCode, span: Span, message: string, own: Advice): Diagnostic[] => [
    study.say("error", code, span, message, own),
  ];
  switch (ending.kind) {
    case "not-finite": {
      const isAtStart =
        ending.at.every((value, slot) => value === startOf(study.model)[slot]) ||
        (last === 0 && ending.at === x);
      const diagnostic = notFinite(study, ending.at, isAtStart ? "at the start" : `in iteration ${last + 1}`);
      return [isAtStart || !advice.fixes ? diagnostic : { ...diagnostic, ...advice }];
    }
    case "diverging": {
      const [slot] = ending.slots;
      const from = history[ending.since].parameters[study.placeInHistory(slot)] ?? NaN;
      const growth = `${study.nameOf(slot)} went from ${show(from)} to ${show(x[slot])} between iterations ${ending.since} and ${last}`;
      return error(
        "diverging",
        study.spanOf(slot),
        `${plan.method} diverges in ${study.names(ending.slots)}: ${growth}, and the fit got no better.`,
        advice,
      );
    }
    case "cycling":
      return error(
        "cycling",
        study.runSpan,
        `${plan.method} goes round in a cycle: iteration ${last} repeats iteration ${last - ending.period}, with ${study.values(ending.slots)}.`,
        advice,
      );
    case "iteration-limit": {
      const moving = indices(x.length).filter(
        (slot) => history[last - 1]?.parameters[study.placeInHistory(slot)] !== x[slot],
      );
      const message = `${plan.method} has not converged after ${ending.limit} iterations${moving.length > 0 ? `: ${study.names(moving)} still ${moving.length > 1 ? "move" : "moves"}, by ${show(history[last].stepNorm ?? NaN, 2)} in the last step` : ""}.`;
      const isImproving = (history[last].rss ?? Infinity) <= (course.best?.cost ?? Infinity);
      return error("iteration-limit", study.runSpan, message, {
        ...advice,
        hint: `${isImproving ? "Raise max_iterations." : "It is wandering, so more iterations will not help."} ${advice.hint}`,
      });
    }
    case "stalled":
      return stalled(study, ending, advice);
    case "no-effect": {
      const [slot] = ending.slots;
      const { declaration } = study.model.unknowns[slot];
      const [verb, pronoun] = ending.slots.length > 1 ? ["have", "them"] : ["has", "it"];
      const pressed = indices(x.length).filter((other) => course.box.sideOf(other, x[other]));
      const context = pressed.length > 0 ? `, with ${study.values(pressed)} on a bound` : "";
      const message = `${study.names(ending.slots)} ${verb} no influence on any residual at ${study.values(ending.slots)}${context}, so nothing determines ${pronoun}.`;
      const remedy = searchAdvice(
        study,
        `The part of the model with ${pronoun} is not needed for these data. Remove that part, or fix ${pronoun}.`,
      );
      const fixes =
        remedy.fixes ??
        (declaration.indices || declaration.per
          ? undefined
          : [fixParameter(study.setting.program, declaration, x[slot])]);
      return error("no-effect", study.spanOf(slot), message, { ...remedy, fixes });
    }
    case "saddle": {
      const message = `The run stopped at a saddle point, not a minimum: the slope is zero at ${study.values(ending.slots)}, but the fit is better at ${study.values(ending.slots, ending.lower)}.`;
      return error(
        "saddle",
        study.spanOf(ending.slots[0] ?? 0),
        message,
        searchAdvice(study, "Start from those values."),
      );
    }
    case "plateau": {
      const message = `The run is stuck on a plateau at ${study.values(ending.slots)}, where the slope is too slight to follow. The fit is better at ${study.values(ending.slots, ending.lower)}.`;
      return error(
        "stalled",
        study.spanOf(ending.slots[0]),
        message,
        searchAdvice(study, "Start from those values."),
      );
    }
    case "swamped": {
      const message = `At ${study.values(indices(x.length))} the formula's terms cancel, leaving about ${Math.max(0, Math.round(ending.digits))} digits: too few to tell a better fit from a worse.`;
      return error("stalled", study.runSpan, message, {
        hint: `Write the model so that large terms do not cancel.${study.offsetHint()}`,
      });
    }
    case "underflow":
      return error(
        "not-finite",
        study.runSpan,
        "The residuals are so small that their squares underflow to zero.",
        { hint: "Use units that make the numbers larger." },
      );
    case "out-of-range": {
      const [slot, ...others] = ending.slots;
      const company = others.length > 0 ? ` It trades off against ${study.names(others)}.` : "";
      const message = `The fit still improves at ${study.values([slot])}, which is the end of the range of floating-point numbers.${company}`;
      return error("runaway", study.spanOf(slot), message, {
        hint: `Use the simpler model that this one tends to, or write it so that its parameters are of ordinary size.${study.offsetHint()}`,
      });
    }
    case "runaway":
      return [runaway(study, ending)];
    case "noise-out-of-reach": {
      const hint =
        ending.nearest > ending.noise
          ? "The model cannot fit the data that closely. Raise noise."
          : "Even the penalty's own choice fits that well. Lower noise.";
      return error(
        "stalled",
        study.runSpan,
        `No α makes the root mean square residual ${show(ending.noise)}; the nearest is ${show(ending.nearest)}.`,
        { hint },
      );
    }
    default:
      return [];
  }
}

export function failureDiagnostics(study: Case, minimum: Station | undefined): Diagnostic[] {
  const advice: Advice = minimum
    ? { hint: "lm converges from here; damping = golden may do so too.", fixes: study.switchTo("lm") }
    : searchAdvice(
        study,
        "Give starts near the answer, or write the model so that its parameters trade off less.",
      );
  const mayBeRepelled = ["diverging", "cycling", "iteration-limit", "stalled", "not-finite"].includes(
    study.outcome.ending.kind,
  );
  return [...mainFailure(study, advice), ...(minimum && mayBeRepelled ? largeResidual(study, minimum) : [])];
}
