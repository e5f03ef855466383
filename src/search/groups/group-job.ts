// The work on single groups, as tasks that any thread can take. Each group has its own stream of random numbers.
import { Graph } from "../../graph/graph";
import { Compiler } from "../../kernel/compiler";
import { ONE_THREAD, type PoolJob, type Task } from "../../kernel/pool";
import { BoundedProblem } from "../../methods/bounded-problem";
import { Box } from "../../methods/box";
import type { Term } from "../../model/model";
import { Objective } from "../../model/objective";
import { seededRandom } from "../../numerics/random";
import { indices, pick } from "../../numerics/vector";
import { MARGIN } from "../compare-minima";
import { serialCorrelation } from "../search-rows";
import { SeparableStructure } from "../separable-structure";
import { GroupFit, type GroupResult } from "./group-fit";

const EXPECTED_PASSES = 1000;

/** A term whose formula has one group's parameters alone, with its rows in the order of the groups. */
export interface GroupedTerm extends Term {
  /** The first row of each group, and last the number of rows. */
  readonly offsets: Int32Array;
}

/** All that a thread needs to fit groups, as plain data. The arrays are by the slots of the whole problem. */
export interface GroupSetup {
  readonly graph: Graph;
  readonly terms: readonly GroupedTerm[];
  readonly settings: Float64Array;
  /** A group's own slots are these plus its number. */
  readonly firsts: readonly number[];
  readonly box: Pick<Box, "lower" | "upper">;
  readonly x: Float64Array;
  /** NaN where the user gave none. */
  readonly starts: Float64Array;
  readonly seed: number;
}

export interface GroupInput {
  readonly groups: readonly number[];
  readonly groupsPerTask: number;
  /** Solutions of other groups, to start from. */
  readonly library: readonly Float64Array[];
  /** The operations that the multistart of one group may take; 0 for a descent alone. */
  readonly searchWork: number;
}

export interface GroupOutcome extends GroupResult {
  readonly rowCount: number;
  /** The serial correlation of its residuals. */
  readonly correlation: number;
  readonly residual: number;
  readonly jacobian: number;
}

const HEADER = 6;

export function outcomeWidth(size: number): number {
  return HEADER + 2 * size;
}

function writeOutcome(outcome: GroupOutcome): number[] {
  const { x, cost, held, isImprecise, rowCount, correlation, residual, jacobian } = outcome;
  const isHeld = indices(x.length).map((slot) => Number(held.includes(slot)));
  return [cost, Number(isImprecise), rowCount, correlation, residual, jacobian, ...x, ...isHeld];
}

export function readOutcome(numbers: Float64Array, size: number): GroupOutcome {
  const [cost, isImprecise, rowCount, correlation, residual, jacobian] = numbers;
  const held = indices(size).filter((slot) => numbers[HEADER + size + slot] === 1);
  const x = numbers.slice(HEADER, HEADER + size);
  return { x, cost, held, isImprecise: isImprecise === 1, rowCount, correlation, residual, jacobian };
}

function rowsOf({ node, block, columns, offsets }: GroupedTerm, group: number): Term {
  const [first, end] = [offsets[group], offsets[group + 1]];
  const own = new Map<number, Float64Array>();
  for (const [id, values] of columns) own.set(id, values.subarray(first, end));
  return { node, block, columns: own, rowCount: end - first };
}

function prepare(setup: GroupSetup, checkpoint: () => void): Task<GroupInput> {
  const { terms, settings, firsts, seed } = setup;
  const size = firsts.length;
  const counter = { residual: 0, jacobian: 0, checkpoint };
  const workload = { pool: ONE_THREAD, passes: EXPECTED_PASSES };
  const compiler = new Compiler(Graph.copyOf(setup.graph), size, settings.length, workload);
  const problemOf = (own: readonly Term[], slots: readonly number[]): BoundedProblem =>
    new BoundedProblem(
      new Objective(compiler, own, settings, counter),
      new Box(pick(setup.box.lower, slots), pick(setup.box.upper, slots)),
    );
  const structure = new SeparableStructure(problemOf(terms, firsts).asLeastSquares());

  const outcomeOf = (group: number, { library, searchWork }: GroupInput): GroupOutcome => {
    counter.residual = counter.jacobian = 0;
    const slots = firsts.map((first) => first + group);
    const own = terms.map((term) => rowsOf(term, group)).filter(({ rowCount }) => rowCount > 0);
    const problem = problemOf(own, slots);
    const { objective } = problem;
    const unknowns = slots.map((slot) => ({
      start: Number.isNaN(setup.starts[slot]) ? undefined : setup.starts[slot],
    }));
    const fit = new GroupFit(problem, structure, unknowns);
    const x = pick(setup.x, slots);
    const given = structure.nonlinear.every((slot) => unknowns[slot].start !== undefined)
      ? fit.follow(x, [])
      : undefined;
    let best = given && library.length === 0 ? given : fit.follow(x, library);
    if (searchWork > 0 && own.length > 0) best = fit.search(best, seededRandom(seed, -group - 2), searchWork);
    const variance = best.cost / Math.max(1, objective.count - size);
    const keepsGiven = given?.isStationary && given.cost <= best.cost + MARGIN.significant * variance;
    const result = fit.finish(keepsGiven ? given : best, library[0]);
    const correlation = serialCorrelation(objective.residuals(result.x));
    return {
      ...result,
      rowCount: objective.count,
      correlation,
      residual: counter.residual,
      jacobian: counter.jacobian,
    };
  };
  return (input, task) => {
    const { groups, groupsPerTask } = input;
    const numbers = new Float64Array(groupsPerTask * outcomeWidth(size));
    groups
      .slice(task * groupsPerTask, (task + 1) * groupsPerTask)
      .forEach((group, k) => numbers.set(writeOutcome(outcomeOf(group, input)), k * outcomeWidth(size)));
    return numbers;
  };
}

export const GROUP_JOB: PoolJob<GroupSetup, GroupInput> = { name: "group", prepare };
