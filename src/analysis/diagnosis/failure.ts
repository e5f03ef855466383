// Says, in a scientist's words, why a run failed and what to try.
import type { Diagnostic } from "../../language/diagnostic";
import { fixParameter, switchMethod } from "../../language/edits";
import type { Advice } from "../../language/errors";
import type { MethodName } from "../../language/run-plan";
import { indices, maxNorm } from "../../linalg/vector";
import type { Ending, Runaway } from "../../methods/ending";
import type { Station } from "../../methods/trust-region/station";
import { startOf } from "../../model/model";
import { follow } from "../../solve/course";
import { localRun } from "../../solve/local";
import { type Outcome, isPaperMethod } from "../../solve/run";
import { Terrain } from "../../solve/terrain";
import { examine } from "../../solve/verdict/examine";
import { curvatureSpectrum } from "../theorems";
import { type Case, show } from "./case";
import { notFinite } from "./not-finite";

/** The sound minimum that `lm` reaches from a failed method's best point, if there is one. */
export function nearbyMinimum({ course, variant }: Outcome): Station | undefined {
  if (!isPaperMethod(course.plan) || !course.best) return undefined;
  const terrain = new Terrain(course.formulation.objective(variant).unmetered(), course.box);
  const { ending, station } = examine(
    terrain,
    follow(localRun(terrain, course.best.x, true), course.best.x, {}),
    { unused: course.idleSlots(terrain) },
  );
  return ending.kind === "converged" ? station : undefined;
}

function switchTo(study: Case, method: MethodName): Advice["fixes"] {
  const { plan } = study.outcome.course;
  return plan.method === method ? undefined : [switchMethod(study.setting.program, plan.statement, method)];
}

/** For failures that a wider search may cure, or else the model must. */
function searchAdvice(study: Case, otherwise: string): Advice {
  const isAuto = study.outcome.course.plan.method === "auto";
  return isAuto
    ? { hint: otherwise }
    : {
        hint: "Give a start nearer the answer, or let solve auto search for one.",
        fixes: switchTo(study, "auto"),
      };
}

/** Steps of length ε multiply the error by I − ε(I + B⁻¹S). */
function largeResidual(study: Case, minimum: Station): Diagnostic[] {
  const { course, variant } = study.outcome;
  const { method, options } = course.plan;
  const length = options.damping === "none" ? 1 : (options.damping ?? 1);
  if (method === "newton" || method === "trajectory" || options.hessian || typeof length !== "number")
    return [];
  const spectrum = curvatureSpectrum(course.formulation.objective(variant).unmetered(), minimum);
  if (!spectrum || length * (1 + spectrum[0]) < 2 || maxNorm(spectrum) < 1) return [];
  const message =
    `The minimum at ${study.values(indices(minimum.x.length), minimum.x)} repels ${method}: the residuals there are so large ` +
    `that the Gauss–Newton rate is ${show(maxNorm(spectrum), 3)}, and full steps converge only below 1.`;
  const hint = "Solve with lm or newton, which take in the curvature that Gauss–Newton leaves out.";
  return [
    study.say("error", "large-residual", study.runSpan, message, { hint, fixes: switchTo(study, "lm") }),
  ];
}

function combinationOf(study: Case, { movers }: Runaway): string | undefined {
  if (movers.length !== 2) return undefined;
  const { x } = study.outcome;
  const [lead, other] = movers.map(({ slot }) => ({ name: study.nameOf(slot), value: x[slot] }));
  const power = Math.round(movers[1].power);
  if (power === 0 || Math.abs(power) > 2 || Math.abs(power - movers[1].power) > 0.1) return undefined;
  if (power === 1 && Math.abs(other.value + lead.value) < 0.02 * Math.abs(lead.value))
    return `${other.name} + ${lead.name} ≈ ${show(other.value + lead.value, 3)}`;
  const raised = Math.abs(power) === 1 ? lead.name : `${lead.name}^${Math.abs(power)}`;
  const value = other.value / lead.value ** power;
  return Number.isFinite(value)
    ? `${other.name}${power > 0 ? "/" : "*"}${raised} ≈ ${show(value)}`
    : undefined;
}

function runaway(study: Case, ending: Runaway): Diagnostic {
  const [growing, shrinking] = [1, -1].map((sign) =>
    ending.movers
      .filter(({ power }) => sign * power > 0)
      .map(({ slot }) => slot)
      .sort((a, b) => a - b),
  );
  const motion = `${study.names(growing)} ${growing.length > 1 ? "grow" : "grows"} ${growing.some((slot) => study.outcome.x[slot] < 0) ? "in size " : ""}without end`;
  const shrinkage =
    shrinking.length > 0
      ? ` and ${study.names(shrinking)} ${shrinking.length > 1 ? "shrink" : "shrinks"} to 0`
      : "";
  const combination = combinationOf(study, ending);
  const determined = combination
    ? ` Only ${combination} is determined.`
    : ending.movers.length > 1
      ? " Only a combination of them is determined."
      : "";
  const lead = ending.movers[0].slot;
  const hint = study.hasFits
    ? `The data do not show what ${study.nameOf(lead)} stands for. Use the simpler model that this one tends to, fix or bound ${study.nameOf(lead)}, or measure over a wider range.`
    : `The equations may have no finite solution. Check them, or bound ${study.nameOf(lead)}.`;
  const fixes = switchTo(study, "auto");
  const elsewhere = fixes
    ? " This is as seen from the start: solve auto may find a finite minimum elsewhere."
    : "";
  return study.say(
    "error",
    "runaway",
    study.spanOf(lead),
    `The best fit lies at infinity: it keeps improving as ${motion}${shrinkage}.${determined}`,
    { hint: hint + elsewhere, fixes },
  );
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
  const error = (
    ...args: Parameters<Case["say"]> extends [unknown, ...infer Rest] ? Rest : never
  ): Diagnostic[] => [study.say("error", ...args)];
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
      const from =
        history[ending.since].parameters[study.model.parameters.indexOf(study.model.unknowns[slot])] ?? NaN;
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
        (slot) =>
          history[last - 1]?.parameters[study.model.parameters.indexOf(study.model.unknowns[slot])] !==
          x[slot],
      );
      const message = `${plan.method} has not converged after ${ending.limit} iterations${moving.length > 0 ? `: ${study.names(moving)} still ${moving.length > 1 ? "move" : "moves"}, by ${show(history[last].stepNorm ?? NaN, 2)} in the last step` : ""}.`;
      return error("iteration-limit", study.runSpan, message, {
        ...advice,
        hint: `Raise max_iterations. ${advice.hint}`,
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
    ? { hint: "lm converges from here; damping = golden may do so too.", fixes: switchTo(study, "lm") }
    : searchAdvice(
        study,
        "Give starts near the answer, or write the model so that its parameters trade off less.",
      );
  const mayBeRepelled = ["diverging", "cycling", "iteration-limit", "stalled", "not-finite"].includes(
    study.outcome.ending.kind,
  );
  return [...mainFailure(study, advice), ...(minimum && mayBeRepelled ? largeResidual(study, minimum) : [])];
}
