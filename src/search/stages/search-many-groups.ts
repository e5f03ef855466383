// The search with more than a few groups. Multistart sees only three of them, to find the shared parameters, and the
// groups are then fitted one by one.
import type { BoundedProblem } from "../../methods/bounded-problem";
import { startOf } from "../../model/model";
import { pick } from "../../numerics/vector";
import { type LocalSolution, isMinimum } from "../../optimality/verdict";
import { CanonicalForms } from "../canonical-form";
import { type Partition, partitionsOf } from "../groups/partition";
import { pilotOf } from "../groups/pilot";
import { GroupSweeps } from "../groups/sweeps";
import type { SearchContext } from "../host";
import { Multistart } from "../multistart";
import { MOST_SEARCHED, type SampleProblem } from "../sample-problem";
import { SeparableStructure } from "../separable-structure";
import { SumSearch } from "../sums/search";
import { holdingUndetermined } from "../undetermined";
import type { Candidate } from "./candidate";
import { solvePastSaddles } from "./given-start";
import { hasNonlinearSlots, searchGroups } from "./search-groups";

/** Multistart takes fewer groups all at once, and fewer parameters if only linear ones are `per` group. */
const MANY = { groups: 4, parameters: 100 };
/** It also follows the search by groups where there are at most so many nonlinear parameters, and so many in all. */
const MULTISTART = { nonlinear: 12, parameters: 400 };
/** The pilot's share of the budget of a whole multistart. */
const PILOT_SHARE = 0.3;
const MOST_SOLVES = 3;

/** The `per` column with the most groups, if it has many. */
function manyGroupsOf(problem: BoundedProblem, structure: SeparableStructure): Partition | undefined {
  return partitionsOf(problem)
    .filter(
      (own) =>
        own.count >= MANY.groups &&
        (hasNonlinearSlots(own, structure) || problem.objective.size > MANY.parameters),
    )
    .sort((a, b) => b.count - a.count)[0];
}

/**
 * One run on a large plate would spend its whole limit of steps on a single dead well. So the groups follow the user's
 * starts each by itself, unless a second `per` column ties them together.
 */
export function isSolvedByGroups({ problem }: SearchContext, { structure }: SampleProblem): boolean {
  const { terms } = problem.objective;
  const partitions = structure.nonlinear.length > MOST_SEARCHED ? partitionsOf(problem) : [];
  return (
    partitions.length === 1 &&
    partitions[0].codes.size === terms.length &&
    manyGroupsOf(problem, structure) !== undefined
  );
}

/** The best point of the pilot groups, extended to all, and how many starts that took. */
function searchPilot(
  { host, problem: whole }: SearchContext,
  partition: Partition,
): { x: Float64Array; starts: number } {
  const { model, seed } = host;
  const { problem, slots, extended } = pilotOf(whole, partition);
  const unknowns = slots.map((slot) => model.unknowns[slot]);
  const base = startOf(model);
  const structure = new SeparableStructure(problem.asLeastSquares());
  const given = {
    x: pick(base, slots),
    open: structure.nonlinear.filter((slot) => unknowns[slot].start === undefined),
  };
  const report = (done: number, total: number): void => host.progress(done, total);
  const multistart = new Multistart({ problem, structure, seed, round: 0, given, report });
  const built = SumSearch.of(problem, { unknowns, seed, report })?.run(given.x);
  for (const x of built ? [given.x, built.x] : [given.x]) multistart.descendFrom(x);
  if (!built?.looksFinished) multistart.run(PILOT_SHARE);
  searchGroups(multistart);
  const [best] = multistart.minima;
  const x = best
    ? extended(new CanonicalForms(problem, structure, unknowns).canonicalForm(best.x), base)
    : base;
  return { x, starts: multistart.starts };
}

/** Undefined unless there are many groups. `seeds` are points at which every group is near a minimum already. */
export function searchManyGroups(
  context: SearchContext,
  { structure }: SampleProblem,
  given: LocalSolution | undefined,
  seeds: readonly Float64Array[],
): Candidate | undefined {
  const { host, problem } = context;
  const { model, seed } = host;
  const { objective } = problem;
  const partition = manyGroupsOf(problem, structure);
  if (!partition) return undefined;
  const starts = Float64Array.from(model.unknowns, ({ start }) => start ?? NaN);
  const hasStart = (slot: number): boolean => !Number.isNaN(starts[slot]);
  const isLarge = structure.nonlinear.length > MOST_SEARCHED;
  const solved = [...seeds, ...(given && isLarge && isMinimum(given) ? [given.x] : [])].find((x) =>
    Number.isFinite(objective.cost(x)),
  );
  const pilot = solved ? undefined : searchPilot(context, partition);
  // A group's own starts may say more than the pilot does, such as where its peak lies.
  const isOwn = (slot: number): boolean =>
    partition.firsts.some((first) => slot >= first && slot < first + partition.count);
  const first =
    solved ??
    (pilot?.x ?? startOf(model)).map((value, slot) => (isOwn(slot) && hasStart(slot) ? starts[slot] : value));
  const sweeps = new GroupSweeps(problem, first, {
    starts,
    seed,
    report: (done, total) => host.progress(done, total),
  });
  sweeps.run(solved !== undefined);

  for (let solves = 1; ; solves++) {
    const { undetermined, x } = sweeps;
    const solution = solvePastSaddles(holdingUndetermined(context, undetermined, x), x.slice(), "search");
    if (!isMinimum(solution) && solution.cost < Infinity && solves < MOST_SOLVES) {
      // The last steps of the shared parameters can take a weak group's minimum away.
      sweeps.x = solution.x.slice();
      sweeps.recheck(() => true);
      if (sweeps.undetermined.length > undetermined.length) continue;
    }
    const isSmall =
      structure.nonlinear.length <= MULTISTART.nonlinear && objective.size <= MULTISTART.parameters;
    const needsMultistart = isSmall && undetermined.length === 0;
    return {
      solution,
      kind: "groups",
      starts: (pilot?.starts ?? 0) + sweeps.searches,
      needsMultistart,
      undetermined,
    };
  }
}
