// A parameter inside a comparison changes the cost in jumps, which no derivative shows. It is tried in the gaps of the data.
import { withEntry } from "../../linalg/vector";
import type { Visit } from "../../methods/trust-region/surface";
import { COMPARISONS } from "../../model/graph/operations";
import { breakingNodes } from "../../model/structure";
import type { Terrain } from "../terrain";

const REFIT = { iterations: 4, gain: 1e-6 };
/** A scan tries as many gaps at a time as this much work allows, then closes in on the best. */
const SCAN = { work: 1e7, leastGaps: 16, mostGaps: 400 };

/** For each slot in a comparison, the values at which that changes its answer on some row. */
function crossingsAt({ objective }: Terrain, x: Float64Array): Map<number, number[]> {
  const { compiler, settings, terms } = objective;
  const { graph } = compiler;
  const inputs = Float64Array.of(...x, ...settings);
  const crossings = new Map<number, number[]>();
  for (const term of terms) {
    for (const id of breakingNodes(graph, [term.block?.residual ?? term.node], false)) {
      const { op, args, loops } = graph.nodes[id];
      if (!COMPARISONS.has(op) || loops.length > 0) continue;
      const table = compiler.differentiate(graph.apply("sub", args[0], args[1]), term, inputs);
      for (const slot of graph.slotsOf([id])) {
        const values = table.column(slot).map((slope, row) => x[slot] - table.get(row, x.length) / slope);
        crossings.set(slot, (crossings.get(slot) ?? []).concat([...values.filter(Number.isFinite)]));
      }
    }
  }
  return crossings;
}

function gapCentres(crossings: readonly number[]): number[] {
  const sorted = Float64Array.from(crossings).sort();
  const centres: number[] = [];
  for (let i = 1; i < sorted.length; i++) {
    if (sorted[i] - sorted[i - 1] > 1e-13 * Math.abs(sorted[i]))
      centres.push((sorted[i] + sorted[i - 1]) / 2);
  }
  return centres;
}

function bestGap(terrain: Terrain, from: Visit, slot: number, centres: readonly number[]): Visit {
  const atOnce = Math.max(
    SCAN.leastGaps,
    Math.min(SCAN.mostGaps, SCAN.work / terrain.objective.work("jacobian")),
  );
  let best = { place: -1, visit: { x: from.x, cost: Infinity } };
  for (let [first, last] = [0, centres.length - 1]; ;) {
    const stride = Math.ceil((last - first + 1) / atOnce);
    for (let place = first; place <= last; place += stride) {
      const visit = terrain.minimumHolding([slot], withEntry(from.x, slot, centres[place]), REFIT);
      if (visit.cost < best.visit.cost) best = { place, visit };
    }
    if (stride <= 1 || best.place < 0) break;
    [first, last] = [Math.max(first, best.place - 2 * stride), Math.min(last, best.place + 2 * stride)];
  }
  // Where it costs nothing, the middle of a gap is the fairest value to report.
  return best.visit.cost <= from.cost * (1 + 1e-12) ? best.visit : from;
}

export function acrossGaps(terrain: Terrain, from: Visit): Visit {
  let best = from;
  for (const [slot, crossings] of crossingsAt(terrain, from.x)) {
    const centres = gapCentres(crossings).filter((centre) => terrain.box.admits(slot, centre));
    if (centres.length > 0) best = bestGap(terrain, best, slot, centres);
  }
  return best;
}
