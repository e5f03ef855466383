// Profile intervals (Bates and Watts 1988): a quantity is held ever further from its estimate, the rest is refitted,
// and the interval ends where the objective has risen by s²t², or by z² with known sigmas.
import { withEntry } from "../../linalg/vector";
import type { Visit } from "../../methods/trust-region/surface";
import type { NodeId } from "../../model/graph/graph";
import { ONE_ROW } from "../../model/model";
import { figure, type Profile } from "../../result/result";
import type { Outcome } from "../../solve/run";
import { Terrain } from "../../solve/terrain";
import type { Uncertainty } from "./uncertainty";

const REFIT = { iterations: 200, gain: 1e-14 };
/** The first stride, in standard errors, and how far out, in strides that keep growing, an end counts as open. */
const MARCH = { firstStride: 0.4, mostStrides: 70, farthest: 1e9 };
/** A spring this much stiffer than the data holds a derived quantity close to where it is wanted. */
const STIFFNESS = 20;

interface Held extends Visit {
  /** What was asked for, and what the quantity then is. */
  readonly target: number;
  readonly value: number;
}

export interface ProfileSubject {
  readonly name: string;
  readonly value: number;
  readonly stderr: number;
  /** A parameter's slot, or a derived quantity's node. */
  readonly what: { readonly slot: number } | { readonly node: NodeId };
}

export class Profiler {
  private readonly terrain: Terrain;
  private readonly least: number;
  private readonly rise: number;

  constructor(
    private readonly outcome: Outcome,
    uncertainty: Uncertainty,
  ) {
    const { course, variant, x } = outcome;
    this.terrain = course.terrainOf(variant);
    this.least = this.terrain.objective.cost(x);
    this.rise = uncertainty.reach ** 2 * uncertainty.objectiveVariance;
  }

  /** An open end is infinite. */
  profile(subject: ProfileSubject): { lower: number; upper: number; curve: Profile } {
    const centre = { x: this.outcome.x, cost: this.least, target: subject.value, value: subject.value };
    const points = [centre];
    const [lower, upper] = [-1, 1].map((sign) => this.endOf(subject, centre, sign, points));
    const shown = points.filter(
      ({ value, cost }) =>
        Math.abs(value - subject.value) < 100 * subject.stderr && cost < this.least + 4 * this.rise,
    );
    shown.sort((a, b) => a.value - b.value);
    const curve = {
      name: subject.name,
      values: shown.map(({ value }) => value),
      objective: shown.map(({ cost }) => figure(cost)),
      threshold: this.least + this.rise,
    };
    return { lower, upper, curve };
  }

  private hold(
    { what, value, stderr }: ProfileSubject,
    target: number,
    { x: from, value: reached }: Held,
  ): Held {
    const { terrain } = this;
    if ("slot" in what)
      return {
        ...terrain.minimumHolding([what.slot], withEntry(from, what.slot, target), REFIT),
        target,
        value: target,
      };
    // Wherever the spring comes to rest, no point with that value of the quantity fits better: it lies on the profile.
    const { objective, box } = terrain;
    const stiffness = (STIFFNESS * Math.sqrt(this.rise)) / Math.max(stderr, Math.abs(reached - value));
    const spring = this.outcome.course.formulation.spring(what.node, target, stiffness);
    const { x, cost } = new Terrain(objective.withTerms([...objective.terms, spring]), box).minimumHolding(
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
  private excessOf({ cost }: Visit): number {
    return Math.sqrt(Math.max(0, cost - this.least) / this.rise) - 1;
  }

  private endOf(subject: ProfileSubject, centre: Held, sign: number, points: Held[]): number {
    const { what, value, stderr } = subject;
    let inner = centre;
    let stride = MARCH.firstStride * stderr;
    for (
      let strides = 0;
      strides < MARCH.mostStrides && stride < MARCH.farthest * (stderr + Math.abs(value));
      strides++
    ) {
      const wanted = inner.target + sign * stride;
      const target = "slot" in what ? this.terrain.box.clampValue(what.slot, wanted) : wanted;
      if (target === inner.target) return target;
      const outer = this.hold(subject, target, inner);
      points.push(outer);
      if (!(this.excessOf(outer) < 0)) return this.crossing(subject, inner, outer);
      // A derived quantity that will not follow its spring has reached the end of its own range.
      if (sign * (outer.value - inner.value) < 1e-9 * stride)
        return sign > 0 ? Math.max(outer.value, inner.value) : Math.min(outer.value, inner.value);
      if (this.excessOf(outer) - this.excessOf(inner) < 0.12) stride *= 2;
      inner = outer;
    }
    return sign * Infinity;
  }

  /** False position, with every third step a bisection so that it cannot stall. */
  private crossing(subject: ProfileSubject, base: Held, outer: Held): number {
    // Every trial starts from one point, so that all have the same spring.
    let inner = this.hold(subject, base.value, base);
    for (let step = 0; step < 90 && Math.abs(outer.target - inner.target) > 1e-11 * subject.stderr; step++) {
      const [below, above] = [this.excessOf(inner), this.excessOf(outer)];
      const fraction = step % 3 === 2 || !Number.isFinite(above) ? 0.5 : below / (below - above);
      const middle = this.hold(subject, inner.target + fraction * (outer.target - inner.target), base);
      if (Math.abs(this.excessOf(middle)) < 1e-10) return middle.value;
      if (this.excessOf(middle) < 0) inner = middle;
      else outer = middle;
    }
    return inner.value;
  }
}
