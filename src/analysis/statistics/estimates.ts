// The parameters and derived quantities as they are reported.
import { gradientsOn } from "../../kernel/entries";
import type { LineIndex } from "../../language/positions";
import { type Model, ONE_ROW, type Parameter } from "../../model/model";
import { type Estimate, type Profile, figure } from "../../result/result";
import type { Solution } from "../../run/solution";
import { bootstrapIntervals } from "./bootstrap";
import { type ProfiledQuantity, Profiler } from "./profile";
import type { Uncertainty } from "./uncertainty";

export interface Estimates {
  readonly parameters: Estimate[];
  readonly derived: Estimate[];
  readonly profiles?: Profile[];
}

type Measurement = Pick<Estimate, "value" | "stderr" | "lower" | "upper" | "atBound" | "digits">;

function estimateOf(parameter: Parameter, lines: LineIndex, measured?: Measurement): Estimate {
  const { name, declaration, element, slot, start } = parameter;
  const {
    value = slot === undefined ? figure(start) : null,
    stderr = null,
    lower = null,
    upper = null,
  } = measured ?? {};
  return {
    name,
    value,
    stderr,
    lower,
    upper,
    range: lines.range(declaration.name.span),
    fixed: slot === undefined || undefined,
    element,
    atBound: measured?.atBound,
    digits: measured?.digits,
  };
}

/** Names and places, before there are any values. */
export function blankEstimates(model: Model, lines: LineIndex): Estimate[] {
  return model.parameters.map((parameter) => estimateOf(parameter, lines));
}

function withInterval(estimate: Estimate, { lower, upper }: { lower: number; upper: number }): Estimate {
  return { ...estimate, lower: figure(lower), upper: figure(upper) };
}

/** Without `uncertainty`, as after a failed run, there are values alone. */
export function linearEstimates(solution: Solution, lines: LineIndex, uncertainty?: Uncertainty): Estimates {
  const { x, model, box, last, compiler } = solution;
  const measured = (value: number, stderr: number): Measurement => {
    const half = stderr * (uncertainty?.criticalValue ?? NaN);
    return {
      value: figure(value),
      stderr: figure(stderr),
      lower: figure(value - half),
      upper: figure(value + half),
    };
  };
  const digits = last?.x === x ? last.precise?.values() : undefined;
  const unused = new Set(model.unused);
  const parameters = model.parameters.map((parameter) => {
    const { slot, start } = parameter;
    if (slot === undefined || (start === undefined && unused.has(slot))) return estimateOf(parameter, lines);

    const atBound =
      !uncertainty || uncertainty.onActiveBound.has(slot) ? box.sideOf(slot, x[slot]) : undefined;
    const measurement = measured(atBound ? box[atBound][slot] : x[slot], uncertainty?.stderrOf(slot) ?? NaN);
    return estimateOf(parameter, lines, { atBound, digits: digits?.[slot], ...measurement });
  });
  const derived = model.derived.map(({ name, span, node }) => {
    const [value] = compiler.evaluate(node, ONE_ROW, x);
    const [gradient] = gradientsOn(compiler, node, ONE_ROW, x);
    const dependsOnFlat = model.graph.slotsOf([node]).some((slot) => uncertainty?.flat.has(slot));
    const stderr =
      uncertainty && Number.isFinite(value) && !dependsOnFlat ? uncertainty.stderr(gradient) : NaN;
    return { name, range: lines.range(span), ...measured(value, stderr) };
  });
  return { parameters, derived };
}

export function bootstrapEstimates(
  solution: Solution,
  uncertainty: Uncertainty,
  linear: Estimates,
): Estimates {
  if (Number.isNaN(uncertainty.variance)) return linear;
  const intervals = bootstrapIntervals(solution, uncertainty);
  const revised = (estimate: Estimate, place: number | undefined): Estimate =>
    place === undefined || (estimate.stderr === null && !estimate.atBound)
      ? estimate
      : withInterval(estimate, intervals[place]);
  return {
    parameters: linear.parameters.map((estimate, index) =>
      revised(estimate, solution.model.parameters[index].slot),
    ),
    derived: linear.derived.map((estimate, index) => revised(estimate, solution.x.length + index)),
  };
}

export function profileEstimates(solution: Solution, uncertainty: Uncertainty, linear: Estimates): Estimates {
  const { model, monitor } = solution;
  const profiler = new Profiler(solution, uncertainty);
  const profiles: Profile[] = [];
  const total = model.unknowns.length + model.derived.length;
  const revised = (estimate: Estimate, what: ProfiledQuantity["what"]): Estimate => {
    const { name, value, atBound } = estimate;
    // A parameter on its bound has no standard error, but its profile still has one end to find.
    const alone =
      "slot" in what && atBound
        ? Math.sqrt(uncertainty.variance) / (solution.linearized?.columnNorms[what.slot] ?? NaN)
        : NaN;
    const stderr = estimate.stderr ?? alone;
    if (value === null || !(stderr > 1e-13 * Math.abs(value) && stderr < Infinity)) return estimate;
    monitor.progress?.({ task: "Profiling", done: profiles.length, total });
    const profile = profiler.profile({ name, value, stderr, what });
    profiles.push(profile.curve);
    return withInterval(estimate, profile);
  };
  const parameters = linear.parameters.map((estimate, index) => {
    const { slot } = model.parameters[index];
    return slot === undefined ? estimate : revised(estimate, { slot });
  });
  return {
    parameters,
    derived: linear.derived.map((estimate, index) => revised(estimate, { node: model.derived[index].node })),
    profiles,
  };
}
