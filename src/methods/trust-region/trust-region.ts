// The state of `lm` between steps: where it stands, how far it trusts its model, and how it takes the next step.
import type { Matrix } from "../../linalg/matrix";
import { addScaled, allFinite, dot, sumOfSquares, zeros } from "../../linalg/vector";
import type { Box } from "../box";
import { costNoise } from "../convergence";
import type { Details, Ending } from "../ending";
import { QuadraticModel } from "./quadratic-model";
import { type Proposal, Station, scaledLength } from "./station";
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

/** Near enough for round-off to be much the same. */
function isNear(x: Float64Array, known: Float64Array): boolean {
  for (let slot = 0; slot < x.length; slot++)
    if (!(Math.abs(x[slot] - known[slot]) <= 0.1 * Math.abs(known[slot]))) return false;
  return true;
}

/** A point that was tried, with its linear model if that came with the cost. */
interface Trial {
  readonly x: Float64Array;
  readonly cost: number;
  readonly station: Station | undefined;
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
    const size = scaledLength(start.x, this.here.scales);
    this.radius = FIRST_RADIUS * Math.max(size, Math.sqrt(start.cost));
  }

  roundoff(): number {
    return this.roundoffAt(this.here.station.x);
  }

  private roundoffAt(x: Float64Array): number {
    const known = this.rounding;
    if (known && isNear(x, known.x)) return known.length;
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
      const tried = this.visit(proposal.x);
      const ratio = (station.cost - tried.cost) / proposal.predicted;
      const isGood =
        proposal.predicted > 0 && ratio > 1e-4 && ((ratio > 0.25 && ratio < 4) || this.isVisible(proposal));
      if (isGood && this.accept(this.reach(tried), proposal, ratio)) return undefined;
      if (!isGood && model.fullGain <= 4 * this.noise())
        return this.polish(proposal.lambda === 0 ? tried : undefined);
      // A bound may be too close for the step onto it to show in the cost.
      if (
        proposal.landsOnBound &&
        !this.isVisible(proposal) &&
        tried.cost <= station.cost + this.noise() &&
        this.accept(this.reach(tried), proposal, 0.5)
      )
        return undefined;
      if (this.isVisible(proposal) || proposal.landsOnBound || Number.isNaN(proposal.predicted)) {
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

  private isVisible({ predicted }: Proposal): boolean {
    return predicted > this.noise();
  }

  private visit(target: Float64Array): Trial {
    if (!allFinite(target)) return { x: target, cost: NaN, station: undefined };
    if (this.confident && this.surface.eliminated.length === 0) {
      const station = this.stationAt(target);
      return { x: target, cost: station ? station.cost : NaN, station };
    }
    const { x, cost } = this.surface.visit(target);
    if (!Number.isFinite(cost)) this.wall = x;
    return { x, cost, station: undefined };
  }

  private reach({ x, cost, station }: Trial): Station | undefined {
    return station ?? (Number.isFinite(cost) ? this.stationAt(x) : undefined);
  }

  private stationAt(x: Float64Array): Station | undefined {
    const station = Station.at(x, this.surface.linearize(x), this.box);
    const inside = station ? undefined : this.box.offBounds(x);
    if (!station && !inside) this.wall = x;
    return inside ? this.stationAt(inside) : station;
  }

  private positionAt(station: Station, curvature?: Matrix, earlier?: Float64Array): Position {
    const { columnNorms } = station;
    const scales = zeros(columnNorms.length);
    for (let slot = 0; slot < scales.length; slot++)
      scales[slot] = Math.max(columnNorms[slot], earlier ? SCALE_MEMORY * earlier[slot] : 0) || 1e-300;
    for (const slot of this.surface.eliminated)
      scales[slot] = Math.max(ELIMINATED_SCALE * station.columnNorms[slot], 1e-300);
    return { station, scales, curvature, model: new QuadraticModel(station.qr, scales, curvature) };
  }

  private accept(next: Station | undefined, proposal: Proposal, ratio: number): boolean {
    const { station, model, scales } = this.here;
    const { length, lambda } = proposal;
    if (!next || (!model.isExact && this.fades(next)) || this.drowns(next)) return false;
    const gainsLittle = station.cost - next.cost < SLOW.gain * station.cost;
    const isSlow = gainsLittle && (model.isExact || next.qr.explained() ** 2 > SLOW.left * model.fullGain);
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
    const before = Math.sqrt(station.cost);
    const after = Math.sqrt(next.cost);
    for (const slot of station.free) {
      const length = next.columnNorms[slot];
      const hasFaded =
        length * before < FADING.ratio * station.columnNorms[slot] * after &&
        length * Math.abs(next.x[slot]) < FADING.ratio * after;
      if (hasFaded) return this.refusals++ < FADING.refusals;
    }
    return false;
  }

  /** Far out, large terms cancel, and a step can seem to gain what is only their round-off. */
  private drowns(next: Station): boolean {
    const { station } = this.here;
    const gain = station.cost - next.cost;
    const growth = gain < SWELLING.slightGain * station.cost ? SWELLING.withSlightGain : SWELLING.otherwise;
    let swells = false;
    for (const slot of station.free)
      swells ||= Math.abs(next.x[slot]) > growth * Math.abs(station.x[slot]) && station.x[slot] !== 0;
    if (!swells) return false;
    const [before, after] = [this.roundoff(), this.roundoffAt(next.x)];
    return after > before && gain < costNoise(next.cost, after);
  }

  /** Where the cost can no longer tell points apart, takes a step that leaves less to gain. */
  private polish(fullStep?: Trial): Ending | undefined {
    const { station } = this.here;
    const noise = this.noise();
    const tryStep = (fraction: number, tried?: Trial): boolean => {
      const { model, scales, curvature } = this.here;
      const full = station.propose(model, Infinity, scales, curvature);
      const target =
        fraction === 1 ? full : station.propose(model, fraction * full.length, scales, curvature);
      const next = tried ? this.reach(tried) : allFinite(target.x) ? this.stationAt(target.x) : undefined;
      if (!next || !(next.cost <= station.cost + noise)) return false;
      // On the way to infinity there is ever less to gain, but also ever more noise.
      if (this.roundoffAt(next.x) > 1.3 * this.roundoffAt(station.x)) return false;
      const isSlow = next.qr.explained() ** 2 > Math.max(SLOW.left * model.fullGain, this.roundoff() ** 2);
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
