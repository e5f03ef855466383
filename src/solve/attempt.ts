// One local run of `lm` with its verdict, either entered in the history as it goes or kept aside for later.
import type { Iterate, Iterates } from "../methods/ending";
import type { LmIterate } from "../methods/lm";
import { type Course, follow, hasTolerances } from "./course";
import { localRun } from "./local";
import type { Preference } from "./search/plainest";
import type { Terrain } from "./terrain";
import { type Verdict, examine } from "./verdict/examine";

export interface Attempt extends Verdict {
  /** Infinite where the model is not finite. */
  readonly cost: number;
  /** The iterates that are not yet in the history. */
  readonly unrecorded: readonly Iterate[];
}

export interface AttemptSettings {
  readonly recorded: boolean;
  /** Whether the start is the user's, rather than one that a search chose. */
  readonly isOwn: boolean;
}

interface Notes {
  last?: LmIterate;
  /** Absent where the iterates go straight into the history. */
  readonly unrecorded?: Iterate[];
}

function* noted(iterates: Iterates<LmIterate>, course: Course, notes: Notes): Iterates {
  for (let next = iterates.next(); ; next = iterates.next()) {
    if (next.done) return next.value;
    const { x, cost, gradientNorm, details, ending } = (notes.last = next.value);
    notes.unrecorded?.push({ x, cost, gradientNorm, details, evaluations: course.evaluations() });
    course.offer(x, cost);
    yield { x, cost, gradientNorm, details, ending };
  }
}

export function attempt(
  course: Course,
  terrain: Terrain,
  start: Float64Array,
  { recorded, isOwn }: AttemptSettings,
): Attempt {
  const { options } = course.plan;
  const notes: Notes = { last: undefined, unrecorded: recorded ? undefined : [] };
  const iterates = noted(localRun(terrain, start, !hasTolerances(options)), course, notes);
  const stop = recorded
    ? course.follow(iterates, start, terrain.objective)
    : follow(iterates, start, options);
  const { last, unrecorded = [] } = notes;
  const { x, ending, station } = examine(terrain, stop, {
    unused: course.idleSlots(terrain),
    start: isOwn ? start : undefined,
    station: last?.station,
  });
  return { x, ending, station, cost: last?.cost ?? Infinity, unrecorded };
}

export function isSound({ ending }: Verdict): boolean {
  return ending.kind === "converged";
}

/** Moves a recorded attempt to the preferred one of the fits that equal it. */
export function inPreferredForm(
  course: Course,
  terrain: Terrain,
  preference: Preference,
  result: Attempt,
): Attempt {
  const tidy = preference.tidy(result.x);
  if (tidy === result.x) return result;
  const again = attempt(course, terrain, tidy, { recorded: false, isOwn: false });
  if (!isSound(again) || again.cost > result.cost * (1 + 1e-9) + 100 * terrain.noiseAt(result)) return result;
  course.replay(again.unrecorded, terrain.objective);
  return again;
}
