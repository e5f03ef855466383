// A formula can keep its shape, or nearly, when a parameter changes its sign or two exchange their values, as the rates of
// absorption and elimination do. Such images of a minimum lie in other basins, so each is tried.
import type { EvaluatedPoint } from "../../methods/linearized-point";
import { minimumHolding } from "../../methods/lm/descend";
import type { Parameter } from "../../model/model";
import type { Multistart } from "../multistart";
import { MOST_SEARCHED, type SampleProblem } from "../sample-problem";
import { signedSlots } from "./other-signs";

/** The pairs grow as the square of this. */
const MOST_MIRRORED = 8;
const REFIT = { iterations: 12, reduction: 1e-9 };
/** An image is worth a full descent if it costs at most this many times as much as the minimum. */
const PROMISING = 2;

/** The images of x, each with the parameters that it does not move refitted. One copy stands for all of a group or vector. */
export function mirrorImages(
  { problem, structure }: SampleProblem,
  unknowns: readonly Parameter[],
  x: Float64Array,
): EvaluatedPoint[] {
  const slots = structure.nonlinear.filter(
    (slot) => unknowns[slot].declaration !== unknowns[slot - 1]?.declaration,
  );
  const negated = (moved: readonly number[]): [readonly number[], Float64Array] => [
    moved,
    x.map((value, slot) => (moved.includes(slot) ? -value : value)),
  ];
  if (slots.length > MOST_MIRRORED || structure.nonlinear.length > MOST_SEARCHED) return [];
  const signed = signedSlots(problem, structure);
  const moves = signed.length > 1 ? [negated(signed)] : [];
  for (const a of slots) {
    moves.push(negated([a]));
    for (const b of slots) if (b < a) moves.push([[a, b], x.with(a, x[b]).with(b, x[a])]);
  }
  return moves
    .filter(([, image]) => problem.box.contains(image))
    .map(([moved, image]) => minimumHolding(problem, moved, image, REFIT));
}

export function searchMirrorImages(
  sample: SampleProblem,
  unknowns: readonly Parameter[],
  multistart: Multistart,
): void {
  const [best] = multistart.minima;
  for (const image of best ? mirrorImages(sample, unknowns, best.x) : [])
    if (image.cost <= PROMISING * best.cost) multistart.descendFrom(image.x);
}
