import { isFit, startOf } from "../model/model";
import { type Attempt, attempt, inPreferredForm, isSound } from "./attempt";
import type { Course } from "./course";
import { MOST_SEARCHED, preferenceOn } from "./search/search";
import type { Terrain } from "./terrain";

/** Whether a change of sign, or a swap of two values, would bring x nearer to the start. */
function mayBeMirrored(x: Float64Array, start: Float64Array): boolean {
  const gap = (value: number, slot: number): number =>
    Math.abs(value - start[slot]) / (Math.abs(value) + Math.abs(start[slot]));
  const gainsBySwap = (a: number, b: number): boolean =>
    gap(x[a], b) + gap(x[b], a) < 0.7 * (gap(x[a], a) + gap(x[b], b));
  return x.some((value, a) => value * start[a] < 0 || x.some((_, b) => b < a && gainsBySwap(a, b)));
}

/** `lm` searches for nothing, but like terms can change places on its way, and it puts them back. */
export function lmRun(course: Course, terrain: Terrain, start: Float64Array): Attempt {
  const result = attempt(course, terrain, start, { recorded: true, isOwn: true });
  const isTidied =
    isSound(result) &&
    course.model.blocks.some(isFit) &&
    start.length <= MOST_SEARCHED &&
    mayBeMirrored(result.x, startOf(course.model));
  return isTidied ? inPreferredForm(course, terrain, preferenceOn(course, terrain), result) : result;
}
