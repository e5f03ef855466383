import type { Convergence } from "../../methods/ending";
import { formatPowerOfTen } from "../../result/format";
import { type Case, show } from "./case";

function convergenceReason(study: Case, convergence: Convergence): string {
  switch (convergence.test) {
    case "step":
      return `A further step would change no parameter by more than ${show(convergence.value, 2)} of its value (threshold ${show(convergence.threshold)}).`;
    case "exact":
      return "The residuals vanish: the sum of squares goes to 0.";
    case "roundoff":
      return `Round-off allows no progress: at most ${show(Math.max(0, convergence.gain), 2)} is left to gain in the sum of squares, whose noise is ${show(convergence.noise, 2)}.`;
    case "corner":
      return `The minimum lies on a corner of the model: the sum of squares rises on both sides of ${study.values(convergence.slots)}.`;
    case "digits":
      return `The last step changed the solution by ${formatPowerOfTen(convergence.log10Step, 2)} of its length (threshold 1e-${convergence.digits}).`;
    case "tolerances":
      return `The tolerances hold: ${convergence.met.map(({ name, value, threshold }) => `${name} = ${show(value, 2)} ≤ ${show(threshold)}`).join(", ")}.`;
  }
}

/** The test that ended a run, in one sentence. */
export function reasonOf(study: Case): string {
  const { ending, course } = study.outcome;
  switch (ending.kind) {
    case "converged":
      return convergenceReason(study, ending);
    case "cancelled":
      return "Cancelled. These are the best values so far.";
    case "until":
      return `The trajectory reached t = ${show(ending.time, 10)}, the value of until.`;
    case "iteration-limit":
      return `It reached the limit of ${ending.limit} iterations without converging.`;
    case "not-finite":
      return course.history.length > 1
        ? "A step left the region where the model is finite."
        : "The model is not finite at the start.";
    case "diverging":
      return `The iterates diverge, to ${study.values(ending.slots)}.`;
    case "cycling":
      return `The iterates repeat every ${ending.period} steps.`;
    case "stalled":
      return ending.wall
        ? "It is stuck at the edge of where the model is defined."
        : `No step lowers the sum of squares, though the slope promises a fall of ${show(ending.gain, 2)}.`;
    case "no-effect":
      return `The residuals do not depend on ${study.names(ending.slots, "or")} here.`;
    case "out-of-range":
      return `${study.nameOf(ending.slots[0])} leaves the range of floating-point numbers.`;
    case "underflow":
      return "The sum of squares underflows.";
    case "saddle":
      return "It stopped at a saddle point, which is no minimum.";
    case "plateau":
      return "It stopped on a plateau, where the slope is too slight to follow.";
    case "swamped":
      return "Round-off in the formula is as large as the residuals.";
    case "runaway":
      return `The best fit lies at infinity: it keeps improving as ${study.nameOf(ending.movers[0].slot)} grows.`;
    case "noise-out-of-reach":
      return `No α makes the root mean square residual ${show(ending.noise)}; the nearest is ${show(ending.nearest)}.`;
  }
}
