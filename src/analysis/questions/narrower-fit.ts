// The best fit under the restrictions of a `test` line. Held and shared parameters leave the problem. Any other
// restriction is met by the method of multipliers (Hestenes 1969).
import type { NodeId } from "../../graph/node";
import { tieParameters } from "../../graph/rewrite";
import { BoundedProblem } from "../../methods/bounded-problem";
import type { EvaluatedPoint } from "../../methods/linearized-point";
import { minimumHolding } from "../../methods/lm/descend";
import { mapBlockNodes } from "../../model/block-nodes";
import { findLimits } from "../../model/build/singular-rows";
import { informationAt } from "../../model/errors/frozen-weights";
import { Formulation } from "../../model/formulation";
import { type Model, ONE_ROW } from "../../model/model";
import type { Objective } from "../../model/objective";
import type { Restriction } from "../../model/questions";
import { indices, median, pick } from "../../numerics/vector";
import { problemOf, runContext } from "../../run/context";
import { searchHostOf } from "../../run/local-solve";
import { NO_MONITOR, counterFor } from "../../run/monitor";
import type { Solution } from "../../run/solution";
import { approximateStarts } from "../../search/approximate-starts";
import { auto } from "../../search/auto";
import { searchContext } from "../../search/host";
import { curveErrors } from "../statistics/curve-errors";
import type { Uncertainty } from "../statistics/uncertainty";

const REFIT = { iterations: 500, reduction: 1e-15 };
/**
 * A constraint starts `weight` times as strong as the data, and grows stronger after a round that leaves more than `slow` of its
 * violation. It is met within `tolerance` of its standard error.
 */
const MULTIPLIERS = { weight: 20, growth: 10, slow: 0.1, rounds: 15, tolerance: 1e-8 };

export interface NarrowerFit extends EvaluatedPoint {
  /** The number of independent parameters that are left. */
  readonly rank: number;
}

/** It keeps the slots of the full model. A slot that has left the problem is held by equal bounds. */
function narrowerModel({ model, x }: Solution, restrictions: readonly Restriction[]): Model {
  const starts = x.slice();
  const held = new Set<number>();
  const leaders = new Map<number, number>();
  for (const { held: values, tied } of restrictions) {
    for (const [slot, value] of values) starts[slot] = value;
    for (const slot of tied) starts[slot] = median(pick(x, tied));
    for (const slot of tied) leaders.set(slot, tied[0]);
    for (const slot of [...values.keys(), ...tied.slice(1)]) held.add(slot);
  }
  const tie = (node: NodeId): NodeId => tieParameters(model.graph, node, leaders);
  const unknowns = model.unknowns.map((unknown, slot) => {
    const start = starts[slot];
    return held.has(slot) ? { ...unknown, start, lower: start, upper: start } : { ...unknown, start };
  });
  const blocks = leaders.size > 0 ? model.blocks.map((block) => mapBlockNodes(block, tie)) : model.blocks;
  for (const block of leaders.size > 0 ? blocks : []) findLimits(model.graph, block, unknowns);
  return { ...model, blocks, unknowns, unused: [...new Set([...model.unused, ...held])] };
}

export function narrowerFit(
  solution: Solution,
  uncertainty: Uncertainty,
  restrictions: readonly Restriction[],
): NarrowerFit | undefined {
  const model = narrowerModel(solution, restrictions);
  const monitor = { ...NO_MONITOR, cancelled: () => solution.monitor.cancelled() };
  const formulation = new Formulation(model, counterFor(monitor), solution.compiler.workload);
  const context = runContext(
    formulation,
    { method: "auto", options: { seed: solution.plan.options.seed } },
    monitor,
  );
  const { objective, box } = problemOf(context, solution.variant);
  const leaders = new Map(restrictions.flatMap(({ tied }) => tied.map((slot) => [slot, tied[0]] as const)));
  const valueOf = (node: NodeId, x: Float64Array): number =>
    formulation.compiler.evaluate(node, ONE_ROW, x)[0];

  const constraints = restrictions
    .flatMap(({ constraints }) => constraints)
    .map((written) => {
      const [stderr] = curveErrors(solution.compiler, written, ONE_ROW, solution.x, uncertainty);
      const violation = Math.abs(valueOf(written, solution.x));
      const scale = stderr || violation || 1;
      const weight = (MULTIPLIERS.weight * Math.sqrt(uncertainty.variance || 1)) / scale;
      return { node: tieParameters(model.graph, written, leaders), scale, weight, target: 0, violation };
    });
  const withConstraints = (inner: Objective): Objective =>
    constraints.length === 0
      ? inner
      : inner.withTerms([
          ...inner.terms,
          ...constraints.map(({ node, target, weight }) => formulation.constraintTerm(node, target, weight)),
        ]);

  const problem = new BoundedProblem(withConstraints(objective), box);
  const { verdict, log } = auto(
    searchContext(searchHostOf(context), problem),
    approximateStarts(() => searchHostOf(context), problem),
  );
  // The search prefers the start's own minimum to one that is only a little lower, but a test needs the lowest.
  let { x } = [verdict, ...log.minima.slice(0, 1)]
    .map((point) => minimumHolding(problem, [], point.x, REFIT))
    .reduce((best, other) => (other.cost < best.cost ? other : best));
  const isMet = (): boolean =>
    constraints.every(({ node, scale }) => Math.abs(valueOf(node, x)) <= MULTIPLIERS.tolerance * scale);
  for (let round = 0; round < MULTIPLIERS.rounds && !isMet(); round++) {
    for (const constraint of constraints) {
      const violation = valueOf(constraint.node, x);
      const growth = Math.abs(violation) > MULTIPLIERS.slow * constraint.violation ? MULTIPLIERS.growth : 1;
      constraint.target = (constraint.target - violation) / growth ** 2;
      constraint.weight *= growth;
      constraint.violation = Math.abs(violation);
    }
    x = minimumHolding(new BoundedProblem(withConstraints(objective), box), [], x, REFIT).x;
  }
  const cost = objective.cost(x);
  if (!isMet() || !Number.isFinite(cost)) return undefined;
  const free = indices(x.length).filter((slot) => !box.holds(slot));
  const rankOf = (sum: Objective): number => (sum.count > 0 ? sum.linearize(x).factor(free).rank : 0);
  const rank =
    rankOf(withConstraints(informationAt(formulation.plain(), x))) -
    rankOf(withConstraints(objective.withTerms([])));
  return { x: x.map((value, slot) => x[leaders.get(slot) ?? slot] ?? value), cost, rank };
}
