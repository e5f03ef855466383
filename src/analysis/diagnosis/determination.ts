// What a converged run has to admit about how well the problem pins its parameters down.
import type { Diagnostic } from "../../language/diagnostic";
import { fixParameter } from "../../language/edits";
import { keywordSpan } from "../../language/tree";
import { counted } from "../../language/wording";
import { indices, norm } from "../../linalg/vector";
import type { Station } from "../../methods/trust-region/station";
import { isFit } from "../../model/model";
import { correlationOf } from "../statistics/summary";
import type { Uncertainty } from "../statistics/uncertainty";
import { type Case, show } from "./case";
import { roundoffDiagnostics } from "./lost-digits";

const TRADE_OFF = 0.99;
const MOST_OF_A_KIND = 8;

/** Groups that share a parameter are one tangle. */
function tanglesOf(groups: readonly number[][]): { slots: number[]; excess: number }[] {
  return groups.reduce<{ slots: number[]; excess: number }[]>((tangles, group) => {
    const joined = tangles.filter(({ slots }) => slots.some((slot) => group.includes(slot)));
    const slots = [...new Set([...group, ...joined.flatMap((tangle) => tangle.slots)])].sort((a, b) => a - b);
    return [
      ...tangles.filter((tangle) => !joined.includes(tangle)),
      { slots, excess: joined.reduce((sum, { excess }) => sum + excess, 1) },
    ];
  }, []);
}

/** An isolated multiple root lacks rank at that one point alone, and is no less a solution for it. */
function isMultipleRoot({ outcome, hasFits }: Case, { qr }: Uncertainty): boolean {
  const { course, variant, x } = outcome;
  const beside = course.box.clamp(
    x.map((value, slot) => value + 0.01 * Math.sin(slot + 1) * (Math.abs(value) + 0.01)),
  );
  const terrain = course.terrainOf(variant);
  return !hasFits && (terrain.stationAt(beside)?.qr.rank ?? 0) >= qr.order.length;
}

function redundancy(study: Case, uncertainty: Uncertainty): Diagnostic[] {
  const { outcome, model, hasFits, setting } = study;
  const { redundant, rank, dof, qr } = uncertainty;
  if (redundant.length === 0 || isMultipleRoot(study, uncertainty)) return [];
  if (rank + dof < qr.order.length) {
    const slots = [...new Set(redundant.flat())].sort((a, b) => a - b);
    const message = `${counted(rank + dof, hasFits ? "data point" : "equation")} cannot determine ${counted(qr.order.length, "parameter")}: these values of ${study.names(slots)} are one solution of many.`;
    return [
      study.say("warning", "underdetermined", study.spanOf(slots[0]), message, {
        hint: `Add ${hasFits ? "data" : "equations"}, or fix ${qr.order.length - rank} of the parameters.`,
      }),
    ];
  }
  return tanglesOf(redundant).map(({ slots, excess }) => {
    const scalars = slots.filter(
      (slot) => !model.unknowns[slot].declaration.indices && !model.unknowns[slot].declaration.per,
    );
    const message = `${study.names(slots)} act only together, so the ${hasFits ? "data" : "equations"} cannot separate them.`;
    return study.say("warning", "unidentifiable", study.spanOf(slots[slots.length - 1]), message, {
      hint: `Fix ${excess === 1 ? "one" : excess} of them.${study.offsetHint()}`,
      fixes: scalars
        .reverse()
        .slice(0, 3)
        .map((slot) => fixParameter(setting.program, model.unknowns[slot].declaration, outcome.x[slot])),
    });
  });
}

function poorlyDetermined(
  study: Case,
  { reach }: Uncertainty,
  errors: readonly (Float64Array | undefined)[],
): Diagnostic[] {
  const { x } = study.outcome;
  const found: Diagnostic[] = [];
  errors.forEach((own, slot) => {
    if (!own || found.length >= MOST_OF_A_KIND || Math.abs(x[slot]) > reach * norm(own)) return;
    const correlations = errors.map((other) => (other && other !== own ? correlationOf(own, other) : 0));
    const partner = indices(x.length).reduce((best, other) =>
      Math.abs(correlations[other]) > Math.abs(correlations[best]) ? other : best,
    );
    if (!(Math.abs(correlations[partner]) > TRADE_OFF)) return;
    const message =
      `${study.nameOf(slot)} = ${show(x[slot], 3)} ± ${show(norm(own), 2)} is poorly determined: it trades off against ` +
      `${study.nameOf(partner)} (correlation ${show(correlations[partner], 5)}) so freely that its interval includes zero.`;
    found.push(
      study.say("warning", "poorly-determined", study.spanOf(slot), message, {
        hint: "Fix one of the two, or measure over a wider range. intervals = profile shows the true range.",
      }),
    );
  });
  return found;
}

function atBounds(study: Case, uncertainty: Uncertainty): Diagnostic[] {
  const { x, course } = study.outcome;
  const pressed = uncertainty.pressed.filter((slot) => !study.model.unused.includes(slot));
  if (pressed.length === 0) return [];
  return [...new Set(pressed.map((slot) => study.model.unknowns[slot].declaration))].map((declaration) => {
    const slots = pressed.filter((slot) => study.model.unknowns[slot].declaration === declaration);
    const side = course.box.sideOf(slots[0], x[slots[0]]) ?? "lower";
    const message =
      slots.length > 1
        ? `${study.names(slots)} rest on their bounds, which decide their values, so they have no error bars.`
        : `${study.nameOf(slots[0])} rests on its ${side} bound, ${show(course.box[side][slots[0]], 10)}, which decides its value, so it has no error bar.`;
    return study.say("warning", "at-bound", declaration.name.span, message, {
      hint: "Widen the bound, unless it is a true limit. The other errors take it as fixed.",
    });
  });
}

/** A parameter that stands only in a comparison never had a slope, and is not at fault for that. */
function flatAtMinimum(study: Case, { flat }: Uncertainty): Diagnostic[] {
  if (flat.length === 0 || !study.hasFits) return [];
  const { model, outcome } = study;
  const { graph, blocks } = model;
  const slopes = blocks.flatMap(({ residual }) => outcome.course.formulation.compiler.gradient(residual));
  const smooth = flat.filter((slot) => slopes.some((slope) => graph.nodes[slope.slot].known === slot));
  if (smooth.length === 0) return [];
  const message = `The model's slope in ${study.names(smooth)} vanishes at the minimum, as that of a square does at 0, so there is no error bar.`;
  return [
    study.say("warning", "poorly-determined", study.spanOf(smooth[0]), message, {
      hint: "The data would rather have that term with the other sign, or not at all. Fit the square itself, or remove the term.",
    }),
  ];
}

function noFreedom(study: Case, { dof, rank, isKnownSigma, pressed }: Uncertainty): Diagnostic[] {
  const fit = study.model.blocks.find(isFit);
  if (!fit || dof > 0 || pressed.length > 0) return [];
  const loss = isKnownSigma
    ? "nothing is left to test the model"
    : "nothing is left to test the model or to estimate errors";
  const message = `${counted(rank, "parameter")} can pass through any ${counted(rank, "data point")}, so ${loss}.`;
  return [
    study.say("warning", "no-freedom", keywordSpan(fit.statement), message, {
      hint: "Add data, or fix a parameter.",
    }),
  ];
}

function inconsistency(study: Case, { cost, qr }: Station, { roundoff }: Uncertainty): Diagnostic[] {
  const { ending } = study.outcome;
  const isShortOfRoot =
    ending.kind === "converged" && ending.test === "tolerances" && qr.unexplained() ** 2 < cost / 2;
  const isNegligible =
    Math.sqrt(cost) <= 1000 * roundoff || cost <= 1e-60 * (study.outcome.course.history[0].rss ?? 0);
  if (study.hasFits || isShortOfRoot || isNegligible) return [];
  const message = `The equations have no exact solution here. This is their best compromise, with a sum of squares of ${show(cost, 6)}.`;
  return [study.say("info", "inconsistent", keywordSpan(study.model.blocks[0].statement), message)];
}

export interface Evidence {
  readonly station: Station;
  readonly uncertainty: Uncertainty;
  /** The error vector of each unknown. */
  readonly errors: readonly (Float64Array | undefined)[];
  /** The residuals are round-off, about which statistics say nothing. */
  readonly isExact: boolean;
}

export function determinationDiagnostics(
  study: Case,
  { station, uncertainty, errors, isExact }: Evidence,
): Diagnostic[] {
  const isPenalized = Boolean(study.outcome.variant.alpha);
  const redundant = study.outcome.regularization?.rule === "vanishing" ? [] : redundancy(study, uncertainty);
  return [
    ...redundant,
    ...(redundant.some(({ code }) => code === "underdetermined") || isPenalized
      ? []
      : noFreedom(study, uncertainty)),
    ...atBounds(study, uncertainty),
    ...flatAtMinimum(study, uncertainty),
    ...roundoffDiagnostics(study, uncertainty),
    ...(study.hasFits && !isExact && !isPenalized ? poorlyDetermined(study, uncertainty, errors) : []),
    ...(isExact || isPenalized ? [] : inconsistency(study, station, uncertainty)),
  ];
}
