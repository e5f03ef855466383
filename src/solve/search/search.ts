// Sets the search up for a problem, and runs it.
import { indices } from "../../linalg/vector";
import { isFit, startOf } from "../../model/model";
import type { Course } from "../course";
import { type Descent, Terrain } from "../terrain";
import { Anatomy } from "./anatomy";
import { type Expedition, Explorer, type Minimum, isSameCost } from "./explorer";
import { doubtfulGroups } from "./groups";
import { Preference } from "./plainest";
import { searchRows } from "./search-rows";

/** The search sees this many rows, or this many for each parameter if that is more. */
const ROWS = { least: 400, perParameter: 25 };
/** Random starts cannot cover more dimensions than this; a user's start is then the only good guide. */
export const MOST_SEARCHED = 60;
const GROUP_SWEEPS = 3;

function rowsFor({ objective }: Terrain): number {
  return Math.max(ROWS.least, ROWS.perParameter * objective.size);
}

/** The search's preference among equal fits, for a run that searches for nothing. */
export function preferenceOn({ model, box }: Course, whole: Terrain): Preference {
  const most = rowsFor(whole);
  // The order of the rows matters only to a parameter that has no start to stay near.
  const suffices = whole.objective.count <= most && model.unknowns.every(({ start }) => start !== undefined);
  const terrain = suffices ? whole : new Terrain(searchRows(whole.objective, most), box);
  return new Preference(terrain, new Anatomy(terrain.withoutLosses()), model.unknowns);
}

export class Search {
  readonly anatomy: Anatomy;
  /** The problem on the rows that the search sees. */
  readonly terrain: Terrain;
  /** The fraction of the whole cost that those rows come to. */
  readonly share: number;
  readonly preference: Preference;
  private readonly expedition: Expedition;
  private readonly explorer: Explorer;

  /** `zoom` multiplies the number of rows. */
  constructor(course: Course, whole: Terrain, zoom = 1) {
    const { model, plan, monitor, formulation, box } = course;
    const rows = searchRows(whole.objective, zoom * rowsFor(whole));
    this.share = rows.share / whole.objective.share;
    const terrain = (this.terrain = new Terrain(rows, box));
    const anatomy = (this.anatomy = new Anatomy(terrain.withoutLosses()));
    this.preference = new Preference(terrain, anatomy, model.unknowns);
    this.expedition = {
      terrain,
      anatomy,
      seed: plan.options.seed ?? 0,
      round: zoom,
      given: {
        x: startOf(model),
        open: anatomy.nonlinear.filter((slot) => model.unknowns[slot].start === undefined),
      },
      report: (done, total) => {
        formulation.meter.checkpoint();
        monitor.progress?.({ task: "Searching for the best minimum", done, total });
        const [best] = this.explorer.minima;
        if (best) course.offer(best.x, best.cost / this.share);
      },
    };
    this.explorer = new Explorer(this.expedition);
  }

  get starts(): number {
    return this.explorer.starts;
  }

  seed(x: Float64Array): Descent {
    return this.explorer.seed(x);
  }

  /** The minima found, best first, in classes of equal cost. */
  run(): Minimum[][] {
    this.explorer.explore();
    for (let sweep = 0; sweep < GROUP_SWEEPS && this.improveGroups(); sweep++);
    this.tryOtherForms();
    const classes: Minimum[][] = [];
    for (const minimum of this.explorer.minima) {
      const last = classes.at(-1);
      if (last && this.isSameCost(last[0], minimum)) last.push(minimum);
      else classes.push([minimum]);
    }
    return classes;
  }

  /** Forms that fit one table equally well, such as like terms in another order, can differ to a penalty or a second fit. */
  private tryOtherForms(): void {
    const [best] = this.explorer.minima;
    const { terms } = this.terrain.objective;
    const mayDiffer = terms.length > 1 && terms.some(({ block }) => block && isFit(block));
    if (!best || !mayDiffer || this.anatomy.nonlinear.length > MOST_SEARCHED) return;
    const cheapest = this.preference.cheapest(best);
    if (cheapest !== best) this.explorer.seed(cheapest.x);
  }

  /** Searches each doubtful group alone, with all else held, and follows the combined point. Tells whether that helped. */
  private improveGroups(): boolean {
    const [best] = this.explorer.minima;
    const groups = best ? doubtfulGroups(this.terrain, best.x) : [];
    if (groups.length === 0) return false;
    let { x } = best;
    groups.forEach(({ rows, slots }, done) => {
      this.expedition.report(done, groups.length);
      const others = indices(x.length).filter((slot) => !slots.has(slot));
      const terrain = new Terrain(rows, this.terrain.box.holding(others, x));
      const anatomy = new Anatomy(terrain.withoutLosses());
      const explorer = new Explorer({
        ...this.expedition,
        terrain,
        anatomy,
        given: { x, open: [] },
        report: () => undefined,
      });
      explorer.seed(x);
      explorer.explore(1 / groups.length);
      x = explorer.minima[0]?.x ?? x;
    });
    return this.explorer.seed(x).cost < 0.99 * best.cost;
  }

  isSameCost(a: Descent, b: Descent): boolean {
    return isSameCost(a.cost, b.cost, Math.min(this.terrain.noiseAt(a), this.terrain.noiseAt(b)));
  }
}
