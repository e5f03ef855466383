// The state of `lm` between steps: where it stands, how far it trusts its model, and how it takes the next step.
import type { Matrix } from "../../linalg/matrix";
import { addScaled, allFinite, dot, norm, sumOfSquares } from "../../linalg/vector";
import type { Box } from "../box";
import { costNoise } from "../convergence";
import type { Details, Ending } from "../ending";
import { QuadraticModel } from "./quadratic-model";
import { type Proposal, Station } from "./station";
import type { Surface } from "./surface";

/** The trust region leaves an eliminated parameter alone, since its value follows from the others. */
const ELIMINATED_SCALE = 1e-20;
/** A scale remembers this much of its earlier value, so that a fading parameter cannot take huge steps at once. */
const SCALE_MEMORY = 0.9;
/** The first step is short, so that the run stays in the valley where it starts. */
const FIRST_RADIUS = 0.1;
/** Gauss–Newton is slow if steps gain less than `gain` of the cost, and leave more than `left` of what there is to gain. */
const SLOW = { gain: 0.05, left: 0.02, steps: 2 };
/** A step that takes away all but this much of a parameter's influence is refused, a few times in a run. */
const FADING = { ratio: 1e-5, refusals: 8 };
/** A step that multiplies a parameter by this much is checked against the round-off where it lands. */
const SWELLING = { slightGain: 1e-3, withSlightGain: 1.2, otherwise: 30 };
const MAX_TRIALS = 200;

interface Position {
  readonly station: Station;
  readonly scales: Float64Array;
  readonly model: QuadraticModel;
  readonly curvature?: Matrix;
}

/** Whether the second derivatives would have foretold the last step's gain better than Gauss–Newton's model did. */
function helps(curvature: Matrix, from: Station, to: Station): boolean {
  const step = addScaled(to.x, -1, from.x);
  const linear = addScaled(from.triangle.column(step.length), 1, from.triangle.apply(step));
  const miss = to.cost - sumOfSquares(linear);
  return Math.abs(miss - dot(step, curvature.apply(step))) < 0.5 * Math.abs(miss);
}

export class TrustRegion {
  here: Position;
  details?: Details;
  private radius: number;
  private slowSteps = 0;
  private refusals = 0;
  /** After a step that went as predicted, the next will likely be taken, and its cost comes free with its Jacobian. */
  private confident = false;
  private rounding?: { readonly x: Float64Array; readonly length: number };
  private wall?: Float64Array;

  constructor(
    private readonly surface: Surface,
    private readonly box: Box,
    start: Station,
  ) {
    this.here = this.positionAt(start);
    const size = norm(start.x.map((value, slot) => value * this.here.scales[slot]));
    this.radius = FIRST_RADIUS * Math.max(size, Math.sqrt(start.cost));
  }

  roundoff(): number {
    return this.roundoffAt(this.here.station.x);
  }

  private roundoffAt(x: Float64Array): number {
    const known = this.rounding;
    if (known?.x.every((value, slot) => Math.abs(x[slot] - value) <= 0.1 * Math.abs(value)))
      return known.length;
    this.rounding = { x, length: this.surface.roundoff(x) };
    return this.rounding.length;
  }

  /** Moves to x if the cost is lower there. */
  jump(x: Float64Array): boolean {
    const station = this.stationAt(x);
    if (!station || !(station.cost < this.here.station.cost)) return false;
    this.here = this.positionAt(station);
    this.details = undefined;
    this.confident = true;
    return true;
  }

  /** Takes one step, or says why none can be taken. */
  advance(): Ending | undefined {
    let hasShrunk = false;
    let hasRestarted = false;
    this.wall = undefined;
    for (let trial = 0; trial < MAX_TRIALS; trial++) {
      const { station, model, scales, curvature } = this.here;
      const proposal = station.propose(model, this.radius, scales, curvature);
      const { cost, reach } = this.visit(proposal.x);
      const ratio = (station.cost - cost) / proposal.predicted;
      const isVisible = (): boolean => proposal.predicted > this.noise();
      const isGood = proposal.predicted > 0 && ratio > 1e-4 && ((ratio > 0.25 && ratio < 4) || isVisible());
      if (isGood && this.accept(reach(), proposal, ratio)) return undefined;
      if (!isGood && model.fullGain <= 4 * this.noise())
        return this.polish(proposal.lambda === 0 ? reach : undefined);
      // A bound may be too close for the step onto it to show in the cost.
      if (
        proposal.landsOnBound &&
        !isVisible() &&
        cost <= station.cost + this.noise() &&
        this.accept(reach(), proposal, 0.5)
      )
        return undefined;
      if (isVisible() || proposal.landsOnBound || Number.isNaN(proposal.predicted)) {
        this.radius = (Math.min(this.radius, proposal.length) || this.radius) * (ratio > -10 ? 0.4 : 0.15);
        this.confident = false;
        hasShrunk = true;
      } else if (!hasShrunk && proposal.lambda > 0) {
        this.radius *= 100;
      } else if (hasRestarted) {
        break;
      } else {
        // Stale scales or a missing second derivative may be all that is in the way.
        this.here = this.positionAt(station, this.surface.curvature(station.x));
        this.radius = Math.sqrt(station.cost);
        hasRestarted = true;
      }
    }
    return { kind: "stalled", gain: this.here.model.fullGain, wall: this.wall };
  }

  private noise(): number {
    return costNoise(this.here.station.cost, this.roundoff());
  }

  /** The cost at a trial point, and a way to get its linear model that spends nothing twice. */
  private visit(target: Float64Array): { cost: number; reach: () => Station | undefined } {
    if (!allFinite(target)) return { cost: NaN, reach: () => undefined };
    if (this.confident && this.surface.eliminated.length === 0) {
      const station = this.stationAt(target);
      return { cost: station?.cost ?? NaN, reach: () => station };
    }
    const { x, cost } = this.surface.visit(target);
    if (!Number.isFinite(cost)) this.wall = x;
    return { cost, reach: () => (Number.isFinite(cost) ? this.stationAt(x) : undefined) };
  }

  private stationAt(x: Float64Array): Station | undefined {
    const station = Station.at(x, this.surface.linearize(x), this.box);
    const inside = station ? undefined : this.box.offBounds(x);
    if (!station && !inside) this.wall = x;
    return inside ? this.stationAt(inside) : station;
  }

  private positionAt(station: Station, curvature?: Matrix, earlier?: Float64Array): Position {
    const scales = station.columnNorms.map(
      (length, slot) => Math.max(length, SCALE_MEMORY * (earlier?.[slot] ?? 0)) || 1e-300,
    );
    for (const slot of this.surface.eliminated)
      scales[slot] = Math.max(ELIMINATED_SCALE * station.columnNorms[slot], 1e-300);
    return { station, scales, curvature, model: new QuadraticModel(station.qr, scales, curvature) };
  }

  private accept(next: Station | undefined, proposal: Proposal, ratio: number): boolean {
    const { station, model, scales } = this.here;
    const { length, lambda } = proposal;
    if (!next || (!model.isExact && this.fades(next)) || this.drowns(next)) return false;
    const gainsLittle = station.cost - next.cost < SLOW.gain * station.cost;
    const isSlow =
      gainsLittle && (model.isExact || norm(next.qr.explained()) ** 2 > SLOW.left * model.fullGain);
    this.slowSteps = isSlow ? this.slowSteps + 1 : 0;
    this.details = { λ: lambda, radius: this.radius };
    // The model was exact, as it is for a linear problem, so nothing is gained by caution.
    if (Math.abs(1 - ratio) < 1e-6) this.radius = Math.max(this.radius, 1000 * length);
    else if (ratio < 0.25) this.radius = 0.5 * Math.min(this.radius, length);
    else if (ratio > 0.75) this.radius = Math.max(this.radius, length * (Math.abs(1 - ratio) < 0.01 ? 3 : 2));
    this.confident = ratio > 0.75 && lambda === 0;
    const curvature = this.slowSteps >= SLOW.steps ? this.surface.curvature(next.x) : undefined;
    this.here = this.positionAt(
      next,
      curvature && helps(curvature, station, next) ? curvature : undefined,
      scales,
    );
    return true;
  }

  /** A step onto a plateau can lower the cost, yet nothing would ever lead back from there. */
  private fades(next: Station): boolean {
    const { station } = this.here;
    const [before, after] = [Math.sqrt(station.cost), Math.sqrt(next.cost)];
    const hasFaded = (slot: number): boolean =>
      next.columnNorms[slot] * before < FADING.ratio * station.columnNorms[slot] * after &&
      next.columnNorms[slot] * Math.abs(next.x[slot]) < FADING.ratio * after;
    return station.free.some(hasFaded) && this.refusals++ < FADING.refusals;
  }

  /** Far out, large terms cancel, and a step can seem to gain what is only their round-off. */
  private drowns(next: Station): boolean {
    const { station } = this.here;
    const gain = station.cost - next.cost;
    const growth = gain < SWELLING.slightGain * station.cost ? SWELLING.withSlightGain : SWELLING.otherwise;
    const swells = station.free.some(
      (slot) => Math.abs(next.x[slot]) > growth * Math.abs(station.x[slot]) && station.x[slot] !== 0,
    );
    if (!swells) return false;
    const [before, after] = [this.roundoff(), this.roundoffAt(next.x)];
    return after > before && gain < costNoise(next.cost, after);
  }

  /** Where the cost can no longer tell points apart, takes a step that leaves less to gain. */
  private polish(fullStep?: () => Station | undefined): Ending | undefined {
    const { station } = this.here;
    const noise = this.noise();
    const tryStep = (fraction: number, reach?: () => Station | undefined): boolean => {
      const { model, scales, curvature } = this.here;
      const full = station.propose(model, Infinity, scales, curvature);
      const target =
        fraction === 1 ? full : station.propose(model, fraction * full.length, scales, curvature);
      const next = reach ? reach() : allFinite(target.x) ? this.stationAt(target.x) : undefined;
      if (!next || !(next.cost <= station.cost + noise)) return false;
      // On the way to infinity there is ever less to gain, but also ever more noise.
      if (this.roundoffAt(next.x) > 1.3 * this.roundoffAt(station.x)) return false;
      const isSlow =
        norm(next.qr.explained()) ** 2 > Math.max(SLOW.left * model.fullGain, this.roundoff() ** 2);
      const position = this.positionAt(
        next,
        model.isExact || isSlow ? this.surface.curvature(next.x) : undefined,
        scales,
      );
      if (!(position.model.fullGain < 0.99 * model.fullGain) && position.model.isExact === model.isExact)
        return false;
      if (model.isExact && !position.model.isExact) return false;
      this.details = { λ: target.lambda };
      this.here = position;
      this.confident = true;
      this.radius = Math.max(this.radius, 2 * target.length);
      return true;
    };
    if (tryStep(1, fullStep)) return undefined;
    if (this.here.model.fullGain > this.roundoff() ** 2) {
      if (!this.here.curvature) this.here = this.positionAt(station, this.surface.curvature(station.x));
      if ((this.here.model.isExact && tryStep(1)) || tryStep(0.3) || tryStep(0.03)) return undefined;
    }
    return { kind: "converged", test: "roundoff", gain: this.here.model.fullGain, noise };
  }
}
