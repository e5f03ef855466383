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
import { type Model, ONE_ROW, startOf } from "../../model/model";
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

/**
 * A narrower minimum within this many s² of the fit needs no search. A lower one would be a second minimum of the full model
 * that fits about as well, which its own search looks for.
 */
const NEARBY = 6;

/** A formula that must be zero, with its standard error in the full model. */
interface Constraint {
  readonly node: NodeId;
  readonly scale: number;
  readonly weight: number;
}

export interface NarrowerFit extends EvaluatedPoint {
  /** The number of independent parameters that are left. */
  readonly rank: number;
}

/** For each shared slot, the one that stands for all. */
function leadersOf(restrictions: readonly Restriction[]): Map<number, number> {
  return new Map(restrictions.flatMap(({ tied }) => tied.map((slot) => [slot, tied[0]] as const)));
}

/** It keeps the slots of the full model. A slot that has left the problem is held by equal bounds. */
function narrowerModel({ model, x }: Solution, restrictions: readonly Restriction[]): Model {
  const starts = x.slice();
  const held = new Set<number>();
  for (const { held: values, tied } of restrictions) {
    const common = median(pick(x, tied));
    for (const [slot, value] of values) starts[slot] = value;
    for (const slot of tied) starts[slot] = common;
    for (const slot of [...values.keys(), ...tied.slice(1)]) held.add(slot);
  }
  const unknowns = model.unknowns.map((unknown, slot) => {
    const start = starts[slot];
    return held.has(slot) ? { ...unknown, start, lower: start, upper: start } : { ...unknown, start };
  });
  const narrower = { ...model, unknowns, unused: [...new Set([...model.unused, ...held])] };
  const leaders = leadersOf(restrictions);
  if (leaders.size === 0) return narrower;
  const tie = (node: NodeId): NodeId => tieParameters(model.graph, node, leaders);
  const blocks = model.blocks.map((block) => mapBlockNodes(block, tie));
  for (const block of blocks) findLimits(model.graph, block, unknowns);
  const systems = model.systems.map((system) => ({
    ...system,
    parameters: system.parameters.map((nodes) => nodes.map(tie)),
  }));
  return { ...narrower, blocks, systems };
}

function constraintsOf(
  { compiler, x }: Solution,
  uncertainty: Uncertainty,
  restrictions: readonly Restriction[],
): Constraint[] {
  const leaders = leadersOf(restrictions);
  return restrictions
    .flatMap(({ constraints }) => constraints)
    .map((node) => {
      const [stderr] = curveErrors(compiler, node, ONE_ROW, x, uncertainty);
      const scale = stderr || Math.abs(compiler.evaluate(node, ONE_ROW, x)[0]) || 1;
      const weight = (MULTIPLIERS.weight * Math.sqrt(uncertainty.variance || 1)) / scale;
      return { node: tieParameters(compiler.graph, node, leaders), scale, weight };
    });
}

function withConstraints(
  formulation: Formulation,
  objective: Objective,
  constraints: readonly (Constraint & { target?: number })[],
): Objective {
  const terms = constraints.map(({ node, target = 0, weight }) =>
    formulation.constraintTerm(node, target, weight),
  );
  return terms.length > 0 ? objective.withTerms([...objective.terms, ...terms]) : objective;
}

/** The nearby minimum that meets the constraints; its cost is infinite if there is none. */
function constrainedMinimum(
  formulation: Formulation,
  { objective, box }: BoundedProblem,
  constraints: readonly Constraint[],
  from: Float64Array,
): EvaluatedPoint {
  const states = constraints.map((constraint) => ({ ...constraint, target: 0, violation: Infinity }));
  let x = from;
  for (let round = 0; round < MULTIPLIERS.rounds; round++) {
    x = minimumHolding(
      new BoundedProblem(withConstraints(formulation, objective, states), box),
      [],
      x,
      REFIT,
    ).x;
    for (const state of states) {
      const [violation] = formulation.compiler.evaluate(state.node, ONE_ROW, x);
      const growth = Math.abs(violation) > MULTIPLIERS.slow * state.violation ? MULTIPLIERS.growth : 1;
      state.target = (state.target - violation) / growth ** 2;
      state.weight *= growth;
      state.violation = Math.abs(violation);
    }
    if (states.every(({ violation, scale }) => violation <= MULTIPLIERS.tolerance * scale)) {
      const cost = objective.cost(x);
      return { x, cost: Number.isNaN(cost) ? Infinity : cost };
    }
  }
  return { x, cost: Infinity };
}

/** `least` is the cost at the full model's minimum. Undefined if no point meets the restrictions. */
export function narrowerFit(
  solution: Solution,
  uncertainty: Uncertainty,
  restrictions: readonly Restriction[],
  least: number,
): NarrowerFit | undefined {
  const model = narrowerModel(solution, restrictions);
  const monitor = { ...NO_MONITOR, cancelled: () => solution.monitor.cancelled() };
  const formulation = new Formulation(model, counterFor(monitor), solution.compiler.workload);
  const context = runContext(
    formulation,
    { method: "auto", options: { seed: solution.plan.options.seed } },
    monitor,
  );
  const problem = problemOf(context, solution.variant);
  const { objective, box } = problem;
  const constraints = constraintsOf(solution, uncertainty, restrictions);
  let best = constrainedMinimum(formulation, problem, constraints, startOf(model));
  if (!(best.cost < least + NEARBY * uncertainty.dispersion.objectiveVariance)) {
    const penalized = new BoundedProblem(withConstraints(formulation, objective, constraints), box);
    const seeds = approximateStarts(() => searchHostOf(context), penalized);
    const { verdict, log } = auto(searchContext(searchHostOf(context), penalized), seeds);
    // The search prefers the start's own minimum to one that is only a little lower, but a test needs the lowest.
    for (const { x } of new Set([verdict, log.minima[0]])) {
      const other = constrainedMinimum(formulation, problem, constraints, x);
      if (other.cost < best.cost) best = other;
    }
  }
  const { x, cost } = best;
  if (cost === Infinity) return undefined;
  const free = indices(x.length).filter((slot) => !box.holds(slot));
  const rankOf = (inner: Objective): number => {
    const sum = withConstraints(formulation, inner, constraints);
    return sum.count > 0 ? sum.linearize(x).factor(free).rank : 0;
  };
  const rank = rankOf(informationAt(formulation.plain(), x)) - rankOf(objective.withTerms([]));
  const leaders = leadersOf(restrictions);
  return { x: x.map((_, slot) => x[leaders.get(slot) ?? slot]), cost, rank };
}
