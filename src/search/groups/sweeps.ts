// Block coordinate descent: each group is fitted on its own rows, in turns with a descent of all parameters together.
// Every step costs time in proportion to the number of groups.
import type { BoundedProblem } from "../../methods/bounded-problem";
import { descend } from "../../methods/lm/descend";
import { PlainEvaluator } from "../../methods/lm/evaluator";
import { resolutionOf } from "../../methods/tolerances";
import { PASS_OVERHEAD } from "../../model/objective";
import { spreadRows } from "../../model/rows";
import { indices, median, pick } from "../../numerics/vector";
import type { UndeterminedPart } from "../undetermined";
import { GROUP_JOB, type GroupOutcome, type GroupedTerm, outcomeWidth, readOutcome } from "./group-job";
import { type Partition, groupedTerms, oneGroupFormulas, partitionsOf } from "./partition";

/** The groups that fit worst are searched in batches of so many, until a batch gains nothing. */
const BATCH = 12;
/** A search has gained if it lowers a group's cost by this many typical residual variances. */
const GAIN = 4;
/** So many groups are searched first, and the others start from their solutions. */
const LIBRARY = 6;
/** The operations of one group's search: its share of `inAll`, or else the least. */
const SEARCH_WORK = { inAll: 1e9, least: 3e7 };
const MOST_ROUNDS = 4;
const JOINT_DESCENT = { iterations: 8, reduction: 1e-6 };
const GROUPS_PER_TASK = 64;
/** Roughly how many passes a group's descent takes, and its search. */
const PASSES = { descent: 30, search: 500 };

export interface SweepOptions {
  /** By slot, with NaN where the user gave none. */
  readonly starts: Float64Array;
  readonly seed: number;
  report(done: number, total: number): void;
}

/** The groups of one column, with what is known of each. */
class Groups {
  readonly outcomes: GroupOutcome[] = [];
  library: Float64Array[] = [];
  readonly terms: GroupedTerm[];

  constructor(
    problem: BoundedProblem,
    readonly partition: Partition,
  ) {
    this.terms = groupedTerms(problem.graph, partition);
  }

  slotsOf(group: number): number[] {
    return this.partition.firsts.map((first) => first + group);
  }

  /** The most doubtful first: by scatter, by a pattern in the residuals, and by the lack of a minimum, in turn. */
  byDoubt(): number[] {
    const { outcomes } = this;
    const all = indices(outcomes.length);
    const descending = (values: number[]): number[] => all.toSorted((a, b) => values[b] - values[a] || 0);
    const orders = [
      descending(outcomes.map(({ cost, rowCount }) => cost / rowCount)),
      descending(outcomes.map(({ correlation }) => correlation)),
      all.filter((group) => outcomes[group].held.length > 0),
    ];
    return [...new Set(all.flatMap((rank) => orders.flatMap((order) => order[rank] ?? [])))];
  }
}

export class GroupSweeps {
  x: Float64Array;
  /** How many groups have had a search of their own. */
  searches = 0;
  private readonly all: readonly Groups[];

  constructor(
    private readonly problem: BoundedProblem,
    x: Float64Array,
    private readonly options: SweepOptions,
  ) {
    this.x = x.slice();
    this.all = partitionsOf(problem).map((partition) => new Groups(problem, partition));
  }

  /** With `isSolved`, the groups stand at minima already, and need no starts from each other. */
  run(isSolved: boolean): void {
    for (const groups of this.all) {
      const { count } = groups.partition;
      const examples = Array.from(spreadRows(count, LIBRARY));
      if (!isSolved) this.fit(groups, examples, "search");
      groups.library = isSolved ? [] : this.libraryOf(groups, examples);
      this.fit(groups, indices(count), "descent");
      if (isSolved) groups.library = this.libraryOf(groups, examples);
    }
    for (let round = 0, hasGained = true; hasGained && round < MOST_ROUNDS; round++) {
      this.descendJointly();
      hasGained = this.all.map((groups) => this.searchDoubtful(groups)).includes(true);
    }
    this.recheck(({ isImprecise }) => isImprecise);
  }

  /** Fits some groups again from where they stand, with the present values of the shared parameters. */
  recheck(isChosen: (outcome: GroupOutcome) => boolean): void {
    for (const groups of this.all) {
      const chosen = indices(groups.outcomes.length).filter((group) => isChosen(groups.outcomes[group]));
      this.fit(groups, chosen, "descent");
    }
  }

  /** None where hardly any group is determined, since that is a fault of the model and not of some groups' data. */
  get undetermined(): UndeterminedPart[] {
    return this.all.flatMap((groups) => {
      const { outcomes, partition } = groups;
      const found = outcomes.flatMap(({ held }, group) =>
        held.length > 0
          ? { slots: groups.slotsOf(group), held: held.map((own) => partition.firsts[own] + group) }
          : [],
      );
      // A penalty or an equation may determine what the group's own rows do not.
      const hasAllRows = this.problem.objective.terms.every(
        (term) => partition.codes.has(term) || !this.reads(term.node, partition),
      );
      return hasAllRows && outcomes.length - found.length > 1 ? found : [];
    });
  }

  private reads(node: number, { firsts, count }: Partition): boolean {
    return this.problem.graph
      .slotsOf([node])
      .some((slot) => firsts.some((first) => slot >= first && slot < first + count));
  }

  private libraryOf(groups: Groups, examples: readonly number[]): Float64Array[] {
    const precise = examples.filter((group) => groups.outcomes[group]?.isImprecise === false);
    return (precise.length > 1 ? precise : examples).map((group) => pick(this.x, groups.slotsOf(group)));
  }

  private descendJointly(): void {
    const { objective, box } = this.problem;
    const held = this.undetermined.flatMap((group) => group.held);
    const { x, cost } = descend(
      new PlainEvaluator(objective),
      box.holding(held, this.x),
      this.x,
      JOINT_DESCENT,
    );
    if (cost < Infinity) this.x = x.slice();
  }

  /** Returns whether any group has gained. */
  private searchDoubtful(groups: Groups): boolean {
    const { outcomes, partition } = groups;
    const order = groups.byDoubt();
    const variance = median(
      Float64Array.from(
        outcomes,
        ({ cost, rowCount }) => cost / Math.max(1, rowCount - partition.firsts.length),
      ),
    );
    const roundoff = resolutionOf(this.problem.noiseAt({ x: this.x, cost: 0 }));
    const fit = this.fitter(groups);
    for (let first = 0; first < order.length; first += BATCH) {
      const batch = order.slice(first, first + BATCH);
      // The shared parameters have moved since the last fit, and that gain must not count.
      const before = fit(batch, "descent", []);
      const hasGained = fit(batch, "search", groups.library).some(
        ({ cost }, k) => before[k].cost - cost > GAIN * Math.min(variance, cost) + roundoff,
      );
      if (!hasGained) return first > 0;
      this.options.report(first, order.length);
    }
    return order.length > 0;
  }

  private fit(groups: Groups, chosen: readonly number[], kind: keyof typeof PASSES): void {
    if (chosen.length > 0) this.fitter(groups)(chosen, kind, groups.library);
  }

  /** Fits chosen groups from the present point, and enters the results in it. */
  private fitter(
    groups: Groups,
  ): (
    chosen: readonly number[],
    kind: keyof typeof PASSES,
    library: readonly Float64Array[],
  ) => GroupOutcome[] {
    const { problem, options } = this;
    const { firsts, count } = groups.partition;
    const { compiler, counter, settings } = problem.objective;
    const formulas = oneGroupFormulas(problem, firsts, groups.terms, this.x);
    if (!formulas) return () => [];
    const setup = {
      ...formulas,
      settings,
      firsts,
      box: problem.box,
      x: this.x.slice(),
      starts: options.starts,
      seed: options.seed,
    };
    const task = GROUP_JOB.prepare(setup, () => counter.checkpoint());
    const passWork = problem.objective.work("value") / count + PASS_OVERHEAD;
    const width = outcomeWidth(firsts.length);
    return (chosen, kind, library) => {
      const groupsPerTask = kind === "search" ? 1 : GROUPS_PER_TASK;
      const searchWork = kind === "search" ? Math.max(SEARCH_WORK.least, SEARCH_WORK.inAll / count) : 0;
      const batch = {
        job: GROUP_JOB,
        setup,
        input: { groups: chosen, groupsPerTask, library, searchWork },
        count: Math.ceil(chosen.length / groupsPerTask),
        width: groupsPerTask * width,
        work: chosen.length * PASSES[kind] * passWork,
      };
      const outcomes: GroupOutcome[] = [];
      for (const numbers of compiler.workload.pool.run(batch, task)) {
        for (let k = 0; k < groupsPerTask && outcomes.length < chosen.length; k++)
          outcomes.push(readOutcome(numbers.subarray(k * width), firsts.length));
        if (batch.count > BATCH) options.report(outcomes.length, chosen.length);
      }
      outcomes.forEach((outcome, k) => {
        groups.outcomes[chosen[k]] = outcome;
        firsts.forEach((first, own) => (this.x[first + chosen[k]] = outcome.x[own]));
      });
      // A pass over one group counts as its share of a pass over all.
      for (const pass of ["residual", "jacobian"] as const)
        counter[pass] += Math.ceil(outcomes.reduce((sum, outcome) => sum + outcome[pass], 0) / count);
      if (kind === "search") this.searches += chosen.length;
      return outcomes;
    };
  }
}
