// Profile intervals (Bates and Watts 1988): a quantity is held ever further from its estimate, the rest is refitted,
// and the interval ends where the objective has risen by s²t², or by z² with known sigmas.
import type { NodeId } from "../../graph/node";
import { BoundedProblem } from "../../methods/bounded-problem";
import type { EvaluatedPoint } from "../../methods/linearized-point";
import { minimumHolding } from "../../methods/lm/descend";
import { ONE_ROW } from "../../model/model";
import { withEntry } from "../../numerics/vector";
import { type Profile, figure } from "../../result/result";
import type { Solution } from "../../run/solution";
import type { Uncertainty } from "./uncertainty";

const REFIT = { iterations: 200, reduction: 1e-14 };
/** The first step, in standard errors, and how far out, in steps that keep growing, an end counts as open. */
const STEPS = { firstStep: 0.4, mostSteps: 70, farthest: 1e9 };
/** A quadratic penalty this much stronger than the data holds a derived quantity close to its target. */
const CONSTRAINT_WEIGHT = 20;

interface ProfilePoint extends EvaluatedPoint {
  /** What was asked for, and what the quantity then is. */
  readonly target: number;
  readonly value: number;
}

export interface ProfiledQuantity {
  readonly name: string;
  readonly value: number;
  readonly stderr: number;
  /** A parameter's slot, or a derived quantity's node. */
  readonly what: { readonly slot: number } | { readonly node: NodeId };
}

export class Profiler {
  private readonly problem: BoundedProblem;
  private readonly least: number;
  private readonly rise: number;

  constructor(
    private readonly solution: Solution,
    uncertainty: Uncertainty,
  ) {
    const { x, problem } = solution;
    this.problem = problem;
    this.least = this.problem.objective.cost(x);
    this.rise = uncertainty.criticalValue ** 2 * uncertainty.dispersion.objectiveVariance;
  }

  /** An open end is infinite. */
  profile(quantity: ProfiledQuantity): { lower: number; upper: number; curve: Profile } {
    const centre = { x: this.solution.x, cost: this.least, target: quantity.value, value: quantity.value };
    const points = [centre];
    const [lower, upper] = [-1, 1].map((sign) => this.endOf(quantity, centre, sign, points));
    const shown = points.filter(
      ({ value, cost }) =>
        Math.abs(value - quantity.value) < 100 * quantity.stderr && cost < this.least + 4 * this.rise,
    );
    shown.sort((a, b) => a.value - b.value);
    const curve = {
      name: quantity.name,
      values: shown.map(({ value }) => value),
      objective: shown.map(({ cost }) => figure(cost)),
      threshold: this.least + this.rise,
    };
    return { lower, upper, curve };
  }

  private hold(
    { what, value, stderr }: ProfiledQuantity,
    target: number,
    { x: from, value: reached }: ProfilePoint,
  ): ProfilePoint {
    const { problem } = this;
    if ("slot" in what)
      return {
        ...minimumHolding(problem, [what.slot], withEntry(from, what.slot, target), REFIT),
        target,
        value: target,
      };
    // At the minimum with the penalty, no point with that value of the quantity fits better: it lies on the profile.
    const { objective, box } = problem;
    const weight = (CONSTRAINT_WEIGHT * Math.sqrt(this.rise)) / Math.max(stderr, Math.abs(reached - value));
    const constraint = this.solution.formulation.constraintTerm(what.node, target, weight);
    const { x, cost } = minimumHolding(
      new BoundedProblem(objective.withTerms([...objective.terms, constraint]), box),
      [],
      from,
      REFIT,
    );
    return {
      x,
      cost: cost < Infinity ? objective.cost(x) : cost,
      target,
      value: objective.compiler.evaluate(what.node, ONE_ROW, x)[0],
    };
  }

  /** −1 at the minimum and 0 at the interval's end; nearly linear in the value held. */
  private excessOf({ cost }: EvaluatedPoint): number {
    return Math.sqrt(Math.max(0, cost - this.least) / this.rise) - 1;
  }

  private endOf(
    quantity: ProfiledQuantity,
    centre: ProfilePoint,
    sign: number,
    points: ProfilePoint[],
  ): number {
    const { what, value, stderr } = quantity;
    let inner = centre;
    let step = STEPS.firstStep * stderr;
    for (
      let steps = 0;
      steps < STEPS.mostSteps && step < STEPS.farthest * (stderr + Math.abs(value));
      steps++
    ) {
      const wanted = inner.target + sign * step;
      const target = "slot" in what ? this.problem.box.clampValue(what.slot, wanted) : wanted;
      if (target === inner.target) return target;
      const outer = this.hold(quantity, target, inner);
      points.push(outer);
      if (!(this.excessOf(outer) < 0)) return this.crossing(quantity, inner, outer);
      // A derived quantity that does not follow its target has reached the end of its own range.
      if (sign * (outer.value - inner.value) < 1e-9 * step)
        return sign > 0 ? Math.max(outer.value, inner.value) : Math.min(outer.value, inner.value);
      if (this.excessOf(outer) - this.excessOf(inner) < 0.12) step *= 2;
      inner = outer;
    }
    return sign * Infinity;
  }

  /** False position, with every third step a bisection so that it cannot stall. */
  private crossing(quantity: ProfiledQuantity, base: ProfilePoint, outer: ProfilePoint): number {
    // Every trial starts from one point, so that all have the same weight.
    let inner = this.hold(quantity, base.value, base);
    for (let step = 0; step < 90 && Math.abs(outer.target - inner.target) > 1e-11 * quantity.stderr; step++) {
      const [below, above] = [this.excessOf(inner), this.excessOf(outer)];
      const fraction = step % 3 === 2 || !Number.isFinite(above) ? 0.5 : below / (below - above);
      const middle = this.hold(quantity, inner.target + fraction * (outer.target - inner.target), base);
      if (Math.abs(this.excessOf(middle)) < 1e-10) return middle.value;
      if (this.excessOf(middle) < 0) inner = middle;
      else outer = middle;
    }
    return inner.value;
  }
}
