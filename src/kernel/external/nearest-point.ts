// For each row, a point of the surface f = 0 at a locally least distance from the measured point, in units of its errors.
//
// A step goes to the nearest point of the tangent plane (Britt and Luecke 1973). Its part along that plane is stretched by a
// secant estimate of the curvature, and the step is halved until it lowers an exact penalty function (Zhang and Der Kiureghian
// 1995) or makes the next step shorter. All rows step together, so that one kernel evaluates f for them.
import { EPSILON } from "../../numerics/vector";

/** The distance is stationary at the nearest point, so a step below this fraction of it leaves an error of its square. */
const TOLERANCE = 1e-8;
/** A step within this many round-offs of the coordinates is noise. One that has stopped shrinking may be `stagnant` times larger. */
const NOISE = { roundoffs: 16, stagnant: 100 };
const MOST_EVALUATIONS = 100;
/** The limits of the factor on the step along the tangent plane. */
const STRETCH = { least: 1e-3, most: 20 };

/** A batch of rows. Coordinate i of a row is at `row·size + i`, and counts errors from the measured point. */
export interface Surface {
  readonly size: number;
  /** For the j-th of `rows`, writes f at its point to `values[j]`, and its slopes and its round-off in the same way. */
  linearize(rows: Int32Array, count: number, points: Float64Array): void;
  readonly values: Float64Array;
  readonly slopes: Float64Array;
  readonly roundoffs: Float64Array;
}

export class NearestPoints {
  /** Where each row starts, and then where it is. */
  readonly points: Float64Array;
  /** For each row, the best point found, the length of the gradient there, and the signed distance; NaN if none is found. */
  readonly nearest: Float64Array;
  readonly gradientNorms: Float64Array;
  readonly distances: Float64Array;
  /** f at the best point, which is zero only to the tolerance. */
  readonly remainders: Float64Array;

  /** The last point that was accepted, and what was found there. */
  private readonly bases: Float64Array;
  private readonly tangentSteps: Float64Array;
  private readonly stepLengths: Float64Array;
  private readonly penalties: Float64Array;
  private readonly merits: Float64Array;

  constructor(
    private readonly surface: Surface,
    capacity: number,
  ) {
    const perRow = (width = 1): Float64Array => new Float64Array(width * capacity);
    this.points = perRow(surface.size);
    this.nearest = perRow(surface.size);
    this.bases = perRow(surface.size);
    this.tangentSteps = perRow(surface.size);
    this.gradientNorms = perRow();
    this.distances = perRow();
    this.remainders = perRow();
    this.stepLengths = perRow();
    this.penalties = perRow();
    this.merits = perRow();
  }

  /** Iterates from `points`, whose linearisation the surface holds. It overwrites `rows`, and keeps an earlier result that is nearer. */
  improve(rows: Int32Array, count: number): void {
    for (let evaluation = 1; ; evaluation++) {
      let left = 0;
      for (let j = 0; j < count; j++) if (this.advance(rows[j], j, evaluation === 1)) rows[left++] = rows[j];
      if (left === 0 || evaluation === MOST_EVALUATIONS) return;
      this.surface.linearize(rows, (count = left), this.points);
    }
  }

  /** Judges a row's point by the j-th linearisation, and moves it. False once the row has ended. */
  private advance(row: number, j: number, isFirst: boolean): boolean {
    const { points, bases, tangentSteps } = this;
    const { size, slopes, values, roundoffs } = this.surface;
    const at = row * size;
    const slopeAt = j * size;
    const value = values[j];
    let gradientSquared = 0;
    let rise = 0;
    let radiusSquared = 0;
    for (let i = 0; i < size; i++) {
      gradientSquared += slopes[slopeAt + i] * slopes[slopeAt + i];
      rise += slopes[slopeAt + i] * points[at + i];
      radiusSquared += points[at + i] * points[at + i];
    }
    const inverse = 1 / gradientSquared;
    let stepSquared = value * value * inverse;
    let moved = 0;
    let change = 0;
    for (let i = 0; i < size; i++) {
      const tangentStep = slopes[slopeAt + i] * rise * inverse - points[at + i];
      stepSquared += tangentStep * tangentStep;
      moved += tangentSteps[at + i] * (points[at + i] - bases[at + i]);
      change += tangentSteps[at + i] * (tangentSteps[at + i] - tangentStep);
    }
    const step = Math.sqrt(stepSquared);
    const gradientNorm = Math.sqrt(gradientSquared);
    const distance = (value - rise) / gradientNorm;
    const shrinks = isFirst || step < this.stepLengths[row];
    const tolerance =
      TOLERANCE * Math.abs(distance) + (NOISE.roundoffs * EPSILON * roundoffs[j]) / gradientNorm;
    if (step < Infinity && step <= (shrinks ? 1 : NOISE.stagnant) * tolerance) {
      if (Math.abs(distance) >= Math.abs(this.distances[row])) return false;
      for (let i = 0; i < size; i++) this.nearest[at + i] = points[at + i];
      this.distances[row] = distance;
      this.gradientNorms[row] = gradientNorm;
      this.remainders[row] = value;
      return false;
    }
    const descends = radiusSquared / 2 + this.penalties[row] * Math.abs(value) < this.merits[row];
    if (!(step < Infinity && (shrinks || descends))) {
      for (let i = 0; i < size; i++) points[at + i] = (points[at + i] + bases[at + i]) / 2;
      return !isFirst;
    }
    const secant = isFirst ? 1 : moved / change;
    const stretch = secant > 0 ? Math.max(STRETCH.least, Math.min(STRETCH.most, secant)) : 1;
    for (let i = 0; i < size; i++) {
      const tangentStep = slopes[slopeAt + i] * rise * inverse - points[at + i];
      tangentSteps[at + i] = tangentStep;
      bases[at + i] = points[at + i];
      points[at + i] += stretch * tangentStep - slopes[slopeAt + i] * value * inverse;
    }
    // Twice the Lagrange multiplier makes the penalty exact.
    this.penalties[row] = (2 * Math.max(Math.sqrt(radiusSquared), Math.abs(distance))) / gradientNorm;
    this.merits[row] = radiusSquared / 2 + this.penalties[row] * Math.abs(value);
    this.stepLengths[row] = step;
    return true;
  }
}
