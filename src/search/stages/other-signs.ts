// Most starts are positive, and no descent crosses a pole to the other sign. It ends instead with a parameter on its way
// to zero or to infinity. Where the best minimum has such a parameter, a short search is confined to the other signs.
import { addendsBeside } from "../../graph/roles";
import { BoundedProblem } from "../../methods/bounded-problem";
import { Box } from "../../methods/box";
import type { EvaluatedPoint } from "../../methods/linearized-point";
import type { Factorization } from "../../numerics/linearization";
import { unitEntry } from "../../numerics/sparse-vector";
import { Multistart } from "../multistart";
import type { SeparableStructure } from "../separable-structure";

/** With more nonlinear parameters than this, so few starts would find nothing. */
const MOST_NONLINEAR = 8;
const SHORT_SEARCH = { starts: 24, share: 0.2 };
/** Besides all signs at once, so many are changed alone. */
const MOST_ALONE = 2;

/** The nonlinear parameters whose sign means something, which that of an offset or a phase does not. */
export function signedSlots({ graph, roots }: BoundedProblem, { nonlinear }: SeparableStructure): number[] {
  return nonlinear.filter((slot) => roots.some((root) => !addendsBeside(graph, root, slot)));
}

/** Those of the slots whose standard error exceeds their value, or that have none. */
export function undeterminedSlots(
  { objective }: BoundedProblem,
  qr: Factorization,
  { x, cost }: EvaluatedPoint,
  slots: readonly number[],
): number[] {
  const { count, size } = objective;
  if (count <= size) return [];
  const deviation = Math.sqrt(cost / (count - size));
  const independent = qr.order.slice(0, qr.rank);
  return slots.filter(
    (slot) => !independent.includes(slot) || deviation * qr.whitenedNorm(unitEntry(slot)) > Math.abs(x[slot]),
  );
}

/** The part of the box in which those parameters have the sign opposite to theirs in x, as far as their bounds allow. */
function oppositeBox(box: Box, slots: readonly number[], x: Float64Array): Box | undefined {
  const opposite = new Box(box.lower.slice(), box.upper.slice());
  const changed = slots.filter((slot) => box.lower[slot] < 0 && box.upper[slot] > 0);
  for (const slot of changed) (x[slot] > 0 ? opposite.upper : opposite.lower)[slot] = 0;
  return changed.length > 0 ? opposite : undefined;
}

export function searchOtherSigns(multistart: Multistart): void {
  const { setup } = multistart;
  const { problem, structure } = setup;
  const [best] = multistart.minima;
  if (!best || structure.nonlinear.length > MOST_NONLINEAR) return;
  const signed = signedSlots(problem, structure);
  const qr = problem.linearizeAt(best.x)?.qr;
  const undetermined = qr ? undeterminedSlots(problem, qr, best, signed) : [];
  if (undetermined.length === 0) return;
  const alone = signed.length > 1 ? undetermined.slice(0, MOST_ALONE).map((slot) => [slot]) : [];
  for (const slots of [signed, ...alone]) {
    const box = oppositeBox(problem.box, slots, best.x);
    if (!box) continue;
    const confined = new Multistart({
      ...setup,
      problem: new BoundedProblem(problem.objective, box),
      report: () => undefined,
    });
    confined.run(SHORT_SEARCH.share, SHORT_SEARCH.starts);
    multistart.starts += confined.starts;
    if (confined.minima.length > 0) multistart.descendFrom(confined.minima[0].x);
  }
}
