// Runs one of the papers' methods on a problem, exactly as its formula says, and examines where it ends.
import type { RunPlan } from "../language/run-plan";
import { indices } from "../linalg/vector";
import type { Box } from "../methods/box";
import type { Ending, Iterates } from "../methods/ending";
import { PAPER_METHODS, type PaperMethodName } from "../methods/papers";
import { doubleSystem } from "../methods/papers/doubles";
import type { Formulation } from "../model/formulation";
import { type Course, type Stop, follow } from "./course";
import { localRun } from "./local";
import { Terrain } from "./terrain";
import { type Verdict, examine } from "./verdict/examine";
import { watched } from "./watched";
import { type BigNumbers, watchedInDigits } from "./watched-digits";

const LEAP = 10;

/** The unaveraged process solves F + αx = 0, which is not the minimum of rss + α‖x‖². */
export function paperTerrain(
  formulation: Formulation,
  box: Box,
  { options }: RunPlan,
  alpha: number,
): Terrain {
  const isShifted = options.averaging === "none" && alpha > 0;
  return new Terrain(isShifted ? formulation.shiftedSystem(alpha) : formulation.objective({ alpha }), box);
}

export function paperIterates(
  formulation: Formulation,
  { objective, box }: Terrain,
  { method, options }: RunPlan,
  alpha: number,
  start: Float64Array,
): Iterates {
  const system = doubleSystem(
    { plain: formulation.plain(), whole: objective, penalty: () => formulation.penalty() },
    start,
  );
  return watched(PAPER_METHODS[method as PaperMethodName](system, options, alpha), objective, box, options);
}

/** Where J is singular or the model has a corner, a run can stand at a minimum without its tests being able to tell. */
function vindicated({ objective, box }: Terrain, stop: Stop): Stop {
  if (stop.ending.kind !== "stalled") return stop;
  const terrain = new Terrain(objective.unmetered(), box);
  const cost = terrain.objective.cost(stop.x);
  const check = follow(localRun(terrain, stop.x, true), stop.x, { max_iterations: 50 });
  const gain = cost - terrain.objective.cost(check.x);
  const noise = 100 * terrain.noiseAt({ x: stop.x, cost });
  return check.ending.kind === "converged" && gain <= noise
    ? { x: stop.x, ending: { kind: "converged", test: "roundoff", gain, noise } }
    : stop;
}

/** A method that has leapt from a better point onto a plateau has diverged, though it can go no further. */
function thrownOff({ best, last }: Course): Ending | undefined {
  if (!best || !last || !(best.cost < last.cost)) return undefined;
  const slots = indices(last.x.length).filter(
    (slot) => Math.abs(last.x[slot]) > LEAP * Math.abs(best.x[slot]),
  );
  return slots.length > 0 ? { kind: "diverging", slots, since: best.iteration } : undefined;
}

export function paperRun(
  course: Course,
  alpha: number,
  start: Float64Array,
  bigNumbers?: BigNumbers,
): Verdict {
  const { formulation, plan, box } = course;
  const { digits } = plan.options;
  const terrain = paperTerrain(formulation, box, plan, alpha);
  const iterates =
    digits && bigNumbers
      ? watchedInDigits(formulation, plan, digits, bigNumbers)
      : paperIterates(formulation, terrain, plan, alpha, start);
  const stop = course.follow(iterates, start, terrain.objective);
  // Running out of steps says something about the method, not about the problem.
  if (stop.ending.kind === "iteration-limit") return stop;
  const verdict = examine(terrain, vindicated(terrain, stop), { unused: course.idleSlots(terrain), start });
  const isOnPlateau = verdict.ending.kind === "no-effect" || verdict.ending.kind === "plateau";
  return { ...verdict, ending: (isOnPlateau && thrownOff(course)) || verdict.ending };
}
