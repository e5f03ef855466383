// Chooses α by following the minimum of rss + α·Σ penalty² from large α to small.
import type { Matrix } from "../linalg/matrix";
import type { PivotedQr } from "../linalg/pivoted-qr";
import { indices, addScaled, distance, norm, sumOfSquares } from "../linalg/vector";
import type { Ending } from "../methods/ending";
import { goldenSection } from "../methods/papers/damping";
import type { Objective } from "../model/objective";
import { type Regularization, figure } from "../result/result";
import type { Terrain } from "./terrain";

/** α runs down from `first` times the ratio of the two terms' curvatures, over so many decades. */
const PATH = { first: 1e3, decades: 17, perDecade: 3 };
/** The curvature of the L-curve is taken over at least this part of its extent, so that round-off makes no corners. */
const CORNER_REACH = 0.03;

export interface PathProblem {
  readonly plain: Objective;
  readonly penalty: Objective;
  terrainAt(alpha: number): Terrain;
  /** The minimum for this α that `from` leads to. */
  minimize(alpha: number, from: Float64Array): { readonly x: Float64Array; readonly settled: boolean };
  /** Told of each point on the way down. */
  passed(alpha: number, x: Float64Array, done: number, total: number): void;
}

interface PathPoint {
  readonly alpha: number;
  readonly x: Float64Array;
  readonly rss: number;
  readonly penalty: number;
  criterion: number;
}

export interface AlphaChoice {
  readonly report: Regularization;
  readonly x: Float64Array;
  /** Set if no α meets the rule. */
  readonly failure?: Ending;
  /** The rule found no corner or minimum, and fell back on the end of its range. */
  readonly isDoubtful?: boolean;
}

/** An α at which the penalty weighs about as much as the residuals. */
export function balancingAlpha(
  { plain, penalty }: Pick<PathProblem, "plain" | "penalty">,
  x: Float64Array,
): number {
  const [data, prior] = [plain, penalty].map((objective) =>
    sumOfSquares(objective.linearize(x).triangle.data, 0, x.length * (x.length + 1)),
  );
  return data / prior > 0 && data / prior < Infinity ? data / prior : 1;
}

/** The trace of the influence matrix J(JᵀJ + αPᵀP)⁻¹Jᵀ, from the factors with the penalty and without it. */
export function effectiveParameters(penalized: PivotedQr, plainTriangle: Matrix): number {
  const rows = plainTriangle.transpose();
  return indices(penalized.size).reduce(
    (trace, i) => trace + sumOfSquares(penalized.whiten(rows.column(i))),
    0,
  );
}

export class AlphaPath {
  private readonly points: PathPoint[] = [];

  constructor(
    private readonly problem: PathProblem,
    private readonly start: Float64Array,
  ) {}

  /** The α at which the residuals' root mean square is `noise`. */
  discrepancy(noise: number): AlphaChoice {
    const rms = (point: PathPoint): number =>
      (point.criterion = Math.sqrt(point.rss / this.problem.plain.count));
    this.descend((point) => rms(point) < noise);
    let [below, above] = this.points.toReversed();
    if (this.points.length < 2 || below.criterion >= noise) {
      return {
        ...this.choice("discrepancy", below),
        failure: { kind: "noise-out-of-reach", noise, nearest: below.criterion },
      };
    }
    while (above.alpha > below.alpha * (1 + 1e-11)) {
      const middle = this.pointAt(Math.sqrt(above.alpha * below.alpha), above.x).point;
      if (rms(middle) < noise) below = middle;
      else above = middle;
    }
    return this.choice("discrepancy", below);
  }

  /** Generalised cross-validation is flat, so of its local minima this takes the one with the largest α. */
  gcv(): AlphaChoice {
    const { points } = this;
    const score = (point: PathPoint): number =>
      (point.criterion = (this.problem.plain.count * point.rss) / this.freedomAt(point) ** 2);
    this.descend((point) => Number.isNaN(score(point)));
    const dip = points.findIndex(
      ({ criterion }, k) =>
        criterion < 0.9999 * points[k - 1]?.criterion && criterion <= points[k + 1]?.criterion,
    );
    if (dip < 0)
      return {
        ...this.choice(
          "gcv",
          points.reduce((a, b) => (b.criterion < a.criterion ? b : a)),
        ),
        isDoubtful: true,
      };
    const at = (logAlpha: number): PathPoint => this.pointAt(Math.exp(logAlpha), points[dip].x).point;
    const range: [number, number] = [Math.log(points[dip + 1].alpha), Math.log(points[dip - 1].alpha)];
    return this.choice("gcv", goldenSection(at, (a, b) => score(a) < score(b), range, 1e-3).value);
  }

  /** The point of greatest curvature of log‖penalty‖ against log‖residuals‖ (Hansen 1992). */
  lcurve(): AlphaChoice {
    this.descend(() => false);
    const places = this.points.map(({ rss, penalty }) =>
      Float64Array.of(Math.log(rss) / 2, Math.log(penalty) / 2),
    );
    const finite = places.filter((place) => Number.isFinite(norm(place)));
    const reach =
      finite.length > 1 ? CORNER_REACH * distance(finite[0], finite[finite.length - 1]) : Infinity;
    this.points.forEach((point, k) => {
      const isApart = (place: Float64Array): boolean => distance(place, places[k]) >= reach;
      const [before, after] = [places.slice(0, k).findLast(isApart), places.slice(k + 1).find(isApart)];
      if (!before || !after) return;
      const [a, b] = [addScaled(places[k], -1, before), addScaled(after, -1, places[k])];
      point.criterion = (2 * (a[1] * b[0] - a[0] * b[1])) / (norm(a) * norm(b) * distance(after, before));
    });
    const corner = this.points.reduce(
      (best, point) => (point.criterion > (best.criterion || 0) ? point : best),
      this.points[this.points.length - 1],
    );
    return { ...this.choice("lcurve", corner), isDoubtful: !(corner.criterion > 0) };
  }

  /** The limit of the minimum as α falls to zero. Extrapolating reaches it long before round-off takes over the null space. */
  vanishing(): AlphaChoice {
    const ratio = 10 ** (1 / PATH.perDecade);
    let row: Float64Array[] = [];
    let best = { x: this.start, change: Infinity };
    this.descend(({ x }) => {
      const next = [x];
      row
        .slice(0, 4)
        .forEach((coarser, k) =>
          next.push(addScaled(next[k], 1 / (ratio ** (k + 1) - 1), addScaled(next[k], -1, coarser))),
        );
      const [limit, before] = [next[next.length - 1], row[row.length - 1]];
      const change = row.length === 5 ? distance(limit, before) / norm(limit) || 0 : Infinity;
      row = next;
      if (change <= best.change) best = { x: limit, change };
      return change <= 1e-12;
    });
    const { report } = this.choice("vanishing", this.points[this.points.length - 1]);
    return { report: { ...report, alpha: 0 }, x: best.x };
  }

  private freedomAt({ alpha, x }: PathPoint): number {
    const { plain } = this.problem;
    const qr = this.problem.terrainAt(alpha).stationAt(x)?.qr;
    return qr ? plain.count - effectiveParameters(qr, plain.linearize(x).triangle) : NaN;
  }

  private pointAt(alpha: number, from: Float64Array): { point: PathPoint; settled: boolean } {
    const { x, settled } = this.problem.minimize(alpha, from);
    return {
      point: {
        alpha,
        x,
        rss: this.problem.plain.cost(x),
        penalty: this.problem.penalty.cost(x),
        criterion: NaN,
      },
      settled,
    };
  }

  /** Goes down until `isFarEnough` says so, or the problem has grown too ill-posed to solve. */
  private descend(isFarEnough: (point: PathPoint) => boolean): void {
    const first = PATH.first * balancingAlpha(this.problem, this.start);
    const total = PATH.decades * PATH.perDecade;
    for (let k = 0; k <= total; k++) {
      const { point, settled } = this.pointAt(
        first * 10 ** (-k / PATH.perDecade),
        this.points.at(-1)?.x ?? this.start,
      );
      if (!settled && k >= 3 * PATH.perDecade) return;
      this.points.push(point);
      this.problem.passed(point.alpha, point.x, k, total);
      if (isFarEnough(point)) return;
    }
  }

  private choice(rule: Regularization["rule"], chosen: PathPoint): AlphaChoice {
    const curve = [...new Set([...this.points, chosen])]
      .sort((a, b) => b.alpha - a.alpha)
      .map(({ alpha, rss, penalty, criterion }) => ({
        alpha,
        residualNorm: figure(Math.sqrt(rss)),
        penaltyNorm: figure(Math.sqrt(penalty)),
        criterion: figure(criterion),
      }));
    return { report: { rule, alpha: chosen.alpha, curve }, x: chosen.x };
  }
}
