// Signs, phases and the order of like terms give equal fits. Of those, this picks the one nearest the user's
// start, or else the plainest. It proposes moves blindly, and keeps only those that leave the cost as it was.
import { extent, indices } from "../../linalg/vector";
import type { Visit } from "../../methods/trust-region/surface";
import { type NodeId, isActive } from "../../model/graph/graph";
import type { Parameter } from "../../model/model";
import type { Term } from "../../model/objective";
import { projectedSurface } from "../projection";
import type { Terrain } from "../terrain";
import type { Anatomy } from "./anatomy";
import { groupsOf } from "./groups";

/** In a term with more parameters than this, signs are tried one at a time. */
const MOST_COMBINED = 4;
const MOST_ROUNDS = 12;
const MOST_ANGLES = 64;

interface Phase {
  readonly slot: number;
  readonly period: number;
  /** The value that it should lie nearest to. */
  readonly home: number;
}

function isBefore(a: readonly number[], b: readonly number[]): boolean {
  const decisive = a.findIndex(
    (value, k) => Math.abs(value - b[k]) > 1e-4 * Math.max(Math.abs(value), Math.abs(b[k])),
  );
  return decisive >= 0 && a[decisive] < b[decisive];
}

/** The one value of all slopes that are not zero; 0 if they differ. */
function commonSlope(slopes: Float64Array): number {
  let common = 0;
  for (let row = 0; row < slopes.length; row++) {
    if (slopes[row] === 0) continue;
    if (common !== 0 && slopes[row] !== common) return 0;
    common = slopes[row];
  }
  return common;
}

export class Preference {
  /** The arguments of the sines and cosines that depend on parameters. */
  private readonly angles: { readonly term: Term; readonly id: NodeId }[] = [];
  /** The groups that could change places. */
  private readonly likePairs: [number, number][] = [];
  private readonly groups: readonly (readonly number[])[];
  /** Slots whose signs may have to change together: those of a term, and those of one value of a `per` column. */
  private readonly signSets: readonly (readonly number[])[];

  constructor(
    private readonly terrain: Terrain,
    private readonly anatomy: Anatomy,
    private readonly unknowns: readonly Parameter[],
  ) {
    const { graph, groups, amplitudes } = anatomy;
    // Under a loss the linear parameters do not follow by themselves, and must be moved with their terms.
    this.groups = terrain.linear.length > 0 ? groups : groups.map((group, k) => [...group, ...amplitudes[k]]);
    const large = this.groups.filter(({ length }) => length > MOST_COMBINED);
    const ownSlots = large.length > 0 ? groupsOf(terrain).map(({ slots }) => slots) : [];
    const parts = ownSlots.flatMap((own) => large.map((group) => group.filter((slot) => own.has(slot))));
    this.signSets = [...this.groups, ...parts.filter(({ length }) => length > 1)];
    for (const term of terrain.objective.terms) {
      for (const node of graph.reachable([term.node], isActive)) {
        const { op, active, loops, args } = graph.nodes[node];
        if (
          (op === "sin" || op === "cos") &&
          active &&
          loops.length === 0 &&
          this.angles.length < MOST_ANGLES
        )
          this.angles.push({ term, id: args[0] });
      }
    }
    for (let b = 0; b < this.groups.length; b++)
      for (let a = 0; a < b; a++)
        if (this.groups[a].length === this.groups[b].length) this.likePairs.push([a, b]);
  }

  get hasWaves(): boolean {
    return this.angles.length > 0;
  }

  /** The most preferred of the points, which must be equally good. */
  first<Point extends Visit>(points: readonly Point[]): Point {
    return points.reduce((best, point) =>
      isBefore(this.scoreOf(point.x), this.scoreOf(best.x)) ? point : best,
    );
  }

  /** The preferred form of the same fit; x itself if it is that already. */
  tidy(x: Float64Array): Float64Array {
    const { objective, box, linear } = this.terrain;
    const surface = projectedSurface(objective, box, linear);
    const start = surface.visit(x);
    const tolerance = this.toleranceAt(start);
    let best = { x, score: this.scoreOf(start.x) };
    for (let round = 0, isBetter = true; isBetter && round < MOST_ROUNDS; round++) {
      isBetter = false;
      for (const moved of this.movesFrom(best.x)) {
        // The linear parameters, which are yet to follow, can only add to the distance.
        const isFarther = isBefore([best.score[0]], [this.distanceFromStart(moved, surface.eliminated)]);
        const next = box.contains(moved) && !isFarther ? surface.visit(moved) : undefined;
        if (!next || !(Math.abs(next.cost - start.cost) <= tolerance)) continue;
        const score = this.scoreOf(next.x);
        if (isBefore(score, best.score)) [best, isBetter] = [{ x: next.x, score }, true];
      }
    }
    return best.x;
  }

  /** The lowest point that the same moves lead down to; `from` itself if there is none. */
  cheapest(from: Visit): Visit {
    const { objective, box, linear } = this.terrain;
    const surface = projectedSurface(objective, box, linear);
    const tolerance = this.toleranceAt(from);
    let best = from;
    for (let round = 0, before: Visit | undefined; best !== before && round < MOST_ROUNDS; round++) {
      before = best;
      for (const moved of this.movesFrom(before.x)) {
        const next = box.contains(moved) ? surface.visit(moved) : undefined;
        if (next && next.cost < best.cost - tolerance) best = next;
      }
    }
    return best;
  }

  private toleranceAt(point: Visit): number {
    return 1e-8 * point.cost + 100 * this.terrain.noiseAt(point);
  }

  private distanceFromStart(x: Float64Array, ignored: readonly number[] = []): number {
    let distance = 0;
    for (let slot = 0; slot < x.length; slot++) {
      const { start } = this.unknowns[slot];
      if (start !== undefined && !ignored.includes(slot))
        distance += ((x[slot] - start) / (Math.abs(x[slot]) + Math.abs(start))) ** 2 || 0;
    }
    return distance;
  }

  /** Compared in order: distance from the start, frequency, negative values, size of phases, order of like terms. */
  private scoreOf(x: Float64Array): number[] {
    const { groups, nonlinear, amplitudes } = this.anatomy;
    const phases = this.phasesAt(x);
    const negatives = (slots: readonly number[]): number =>
      slots.filter((slot) => x[slot] < 0 && !phases.some((phase) => phase.slot === slot)).length;
    const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);
    const unshifted = x.map((value, slot) => (phases.some((phase) => phase.slot === slot) ? 0 : value));
    const sweeps = this.angles
      .map(({ term, id }) => extent(this.terrain.objective.compiler.evaluate(id, term, unshifted)))
      .map(([least, most]) => most - least);
    const inversions = this.likePairs.filter(([a, b]) => x[groups[a][0]] > x[groups[b][0]]).length;
    const phaseSizes = phases.map(({ slot, home, period }) => Math.abs(x[slot] - home) / period);
    return [
      this.distanceFromStart(x),
      sum(sweeps),
      negatives(nonlinear),
      sum(amplitudes.map(negatives)),
      sum(phaseSizes),
      inversions,
    ];
  }

  /** The parameters that shift an angle by the same amount on every row; with `among`, those of them alone. */
  private phasesAt(x: Float64Array, among?: readonly number[]): Phase[] {
    const phases: Phase[] = [];
    for (const { term, id } of this.angles) {
      const slots = this.anatomy.slotsOf(id).filter((slot) => among?.includes(slot) ?? true);
      if (slots.length === 0) continue;
      const table = this.terrain.objective.compiler.differentiate(id, term, x);
      for (const slot of slots) {
        const slope = commonSlope(table.column(slot));
        if (!slope) continue;
        // A plain phase belongs near 0; a shift in time belongs near the start of the data.
        const home =
          this.unknowns[slot].start ?? (Math.abs(slope) === 1 ? 0 : x[slot] - table.get(0, x.length) / slope);
        phases.push({ slot, period: (2 * Math.PI) / Math.abs(slope), home });
      }
    }
    return phases;
  }

  private *movesFrom(x: Float64Array): Generator<Float64Array> {
    const { groups } = this;
    for (const group of this.signSets) {
      const subsets =
        group.length > MOST_COMBINED
          ? [[], ...group.map((slot) => [slot])]
          : indices(2 ** group.length).map((mask) => group.filter((_, k) => (mask >> k) & 1));
      for (const negated of subsets) {
        const mirrored = x.map((value, slot) => (negated.includes(slot) ? -value : value));
        if (negated.length > 0) yield mirrored;
        for (const { slot, period, home } of this.phasesAt(mirrored, group)) {
          for (const shifted of [mirrored[slot], mirrored[slot] + period / 2]) {
            yield mirrored.with(slot, shifted - period * Math.round((shifted - home) / period));
          }
        }
      }
    }
    for (const [a, b] of this.likePairs) {
      const swapped = x.slice();
      groups[a].forEach((slot, k) => ([swapped[slot], swapped[groups[b][k]]] = [x[groups[b][k]], x[slot]]));
      yield swapped;
    }
  }
}
