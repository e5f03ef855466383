// The one loop that runs a method: it takes iterates, and applies the user's tolerances and limit.
import type { SolveOptions } from "../language/run-plan";
import type { BoundedProblem } from "../methods/bounded-problem";
import { hasTolerances } from "../methods/convergence";
import { stagedLm } from "../methods/lm/staged";
import type { FinalPoint, Iterate, Iterates, Termination } from "../methods/termination";
import { distance } from "../numerics/vector";

const DEFAULT_MAX_ITERATIONS = 1000;

function toleranceTest(
  options: SolveOptions,
  iterate: Iterate,
  before: Iterate | undefined,
): Termination | undefined {
  if (!hasTolerances(options)) return undefined;
  const stepNorm = iterate.precise
    ? 10 ** iterate.precise.log10.stepNorm
    : before && distance(iterate.x, before.x);
  const tests = [
    { name: "‖g‖", value: iterate.gradientNorm, threshold: options.gradient_tolerance },
    { name: "‖Δx‖", value: stepNorm ?? NaN, threshold: options.step_tolerance },
    {
      name: "|Δrss|",
      value: Math.abs(iterate.cost - (before?.cost ?? NaN)),
      threshold: options.rss_tolerance,
    },
  ];
  const met = tests.flatMap(({ name, value, threshold }) =>
    threshold === undefined ? [] : [{ name, value, threshold }],
  );
  return met.every(({ value, threshold }) => value <= threshold)
    ? { kind: "converged", test: "tolerances", met }
    : undefined;
}

/** Takes iterates until one ends the run. `start` stands if there is none at all. */
export function runToEnd(
  iterates: Iterates,
  start: Float64Array,
  options: SolveOptions,
  observe?: (iterate: Iterate) => void,
): FinalPoint {
  const limit = options.max_iterations ?? DEFAULT_MAX_ITERATIONS;
  let before: Iterate | undefined;
  for (let iteration = 0; ; iteration++) {
    const next = iterates.next();
    if (next.done) return { x: before?.x ?? start, termination: next.value };
    const iterate = next.value;
    observe?.(iterate);
    const hasFailed = iterate.termination !== undefined && iterate.termination.kind !== "converged";
    const termination = hasFailed
      ? iterate.termination
      : (toleranceTest(options, iterate, before) ?? iterate.termination);
    if (termination) return { x: iterate.x, termination };
    if (iteration >= limit) return { x: iterate.x, termination: { kind: "iteration-limit", limit } };
    before = iterate;
  }
}

/** `lm` from a point, with no record and its own stopping test. */
export function runLm(problem: BoundedProblem, start: Float64Array, limit?: number): FinalPoint {
  return runToEnd(stagedLm(problem, start, true), start, { max_iterations: limit });
}
