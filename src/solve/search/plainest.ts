// Signs, phases and the order of like terms give equal fits. Of those, this picks the one nearest the user's
// start, or else the plainest. It proposes moves blindly, and keeps only those that leave the cost as it was.
import { extent, indices } from "../../linalg/vector";
import type { Visit } from "../../methods/trust-region/surface";
import type { NodeId } from "../../model/graph/graph";
import type { Parameter } from "../../model/model";
import type { Term } from "../../model/objective";
import { projectedSurface } from "../projection";
import type { Terrain } from "../terrain";
import type { Anatomy } from "./anatomy";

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

export class Preference {
  /** The arguments of the sines and cosines that depend on parameters. */
  private readonly angles: { readonly term: Term; readonly id: NodeId }[];

  private readonly groups: readonly (readonly number[])[];

  constructor(
    private readonly terrain: Terrain,
    private readonly anatomy: Anatomy,
    private readonly unknowns: readonly Parameter[],
  ) {
    const { graph, groups, amplitudes } = anatomy;
    // Under a loss the linear parameters do not follow by themselves, and must be moved with their terms.
    this.groups = terrain.linear.length > 0 ? groups : groups.map((group, k) => [...group, ...amplitudes[k]]);
    this.angles = terrain.objective.terms
      .flatMap((term) =>
        graph
          .reachable([term.node], (node) => node.active)
          .map((id) => graph.nodes[id])
          .filter(({ op, active, loops }) => (op === "sin" || op === "cos") && active && loops.length === 0)
          .map(({ args }) => ({ term, id: args[0] })),
      )
      .slice(0, MOST_ANGLES);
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
    const { visit } = projectedSurface(objective, box, linear);
    const start = visit(x);
    const tolerance = 1e-8 * start.cost + 100 * this.terrain.noiseAt(start);
    let best = { x, score: this.scoreOf(start.x) };
    for (let round = 0, isBetter = true; isBetter && round < MOST_ROUNDS; round++) {
      isBetter = false;
      for (const moved of this.movesFrom(best.x)) {
        const next = box.contains(moved) ? visit(moved) : undefined;
        if (!next || !(Math.abs(next.cost - start.cost) <= tolerance)) continue;
        const score = this.scoreOf(next.x);
        if (isBefore(score, best.score)) [best, isBetter] = [{ x: next.x, score }, true];
      }
    }
    return best.x;
  }

  /** Compared in order: distance from the start, frequency, negative values, size of phases, order of like terms. */
  private scoreOf(x: Float64Array): number[] {
    const { groups, nonlinear, amplitudes } = this.anatomy;
    const phases = this.phasesAt(x);
    const negatives = (slots: readonly number[]): number =>
      slots.filter((slot) => x[slot] < 0 && !phases.some((phase) => phase.slot === slot)).length;
    const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);
    const gaps = this.unknowns.map(({ start }, slot) =>
      start === undefined ? 0 : ((x[slot] - start) / (Math.abs(x[slot]) + Math.abs(start))) ** 2 || 0,
    );
    const unshifted = x.map((value, slot) => (phases.some((phase) => phase.slot === slot) ? 0 : value));
    const sweeps = this.angles
      .map(({ term, id }) => extent(this.terrain.objective.compiler.evaluate(id, term, unshifted)))
      .map(([least, most]) => most - least);
    const inversions = this.likePairs().filter(([a, b]) => x[groups[a][0]] > x[groups[b][0]]).length;
    const phaseSizes = phases.map(({ slot, home, period }) => Math.abs(x[slot] - home) / period);
    return [
      sum(gaps),
      sum(sweeps),
      negatives(nonlinear),
      negatives(amplitudes.flat()),
      sum(phaseSizes),
      inversions,
    ];
  }

  /** The parameters that shift an angle by the same amount on every row. */
  private phasesAt(x: Float64Array): Phase[] {
    return this.angles.flatMap(({ term, id }) => {
      const table = this.terrain.objective.compiler.differentiate(id, term, x);
      return this.anatomy.slotsOf(id).flatMap((slot) => {
        const slopes = table.column(slot).filter((slope) => slope !== 0);
        if (slopes.length === 0 || slopes.some((slope) => slope !== slopes[0])) return [];
        // A plain phase belongs near 0; a shift in time belongs near the start of the data.
        const home =
          this.unknowns[slot].start ??
          (Math.abs(slopes[0]) === 1 ? 0 : x[slot] - table.get(0, x.length) / slopes[0]);
        return [{ slot, period: (2 * Math.PI) / Math.abs(slopes[0]), home }];
      });
    });
  }

  private likePairs(): [number, number][] {
    const { groups } = this;
    return indices(groups.length).flatMap((b) =>
      indices(b).flatMap((a): [number, number][] => (groups[a].length === groups[b].length ? [[a, b]] : [])),
    );
  }

  private *movesFrom(x: Float64Array): Generator<Float64Array> {
    const { groups } = this;
    for (const group of groups) {
      const subsets =
        group.length > MOST_COMBINED
          ? [[], ...group.map((slot) => [slot])]
          : indices(2 ** group.length).map((mask) => group.filter((_, k) => (mask >> k) & 1));
      for (const negated of subsets) {
        const mirrored = x.map((value, slot) => (negated.includes(slot) ? -value : value));
        if (negated.length > 0) yield mirrored;
        for (const { slot, period, home } of this.phasesAt(mirrored).filter((phase) =>
          group.includes(phase.slot),
        )) {
          for (const shifted of [mirrored[slot], mirrored[slot] + period / 2]) {
            yield mirrored.with(slot, shifted - period * Math.round((shifted - home) / period));
          }
        }
      }
    }
    for (const [a, b] of this.likePairs()) {
      const swapped = x.slice();
      groups[a].forEach((slot, k) => ([swapped[slot], swapped[groups[b][k]]] = [x[groups[b][k]], x[slot]]));
      yield swapped;
    }
  }
}
