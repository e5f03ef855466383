// A method of the papers only steps. This measures each of its points, at no cost to its counts, and says when to stop.
import type { SolveOptions } from "../language/run-plan";
import { allFinite, norm } from "../linalg/vector";
import type { Box } from "../methods/box";
import { VanishingWatch, costNoise, stepTest } from "../methods/convergence";
import type { Ending, Iterates } from "../methods/ending";
import { NotFinite, type Steps } from "../methods/papers/system";
import { Station } from "../methods/trust-region/station";
import type { Objective } from "../model/objective";
import { hasTolerances } from "./course";
import { FailureWatch } from "./failure-watch";

/** Steps without progress that end a run: at a minimum, and anywhere else. */
const PATIENCE = { atMinimum: 3, elsewhere: 12 };

class ArrivalWatch {
  private leastGain = Infinity;
  private lastCost = NaN;
  private idleAtMinimum = 0;
  private idleElsewhere = 0;
  private vanishing?: VanishingWatch;

  constructor(
    private readonly objective: Objective,
    private readonly testsStep: boolean,
  ) {}

  see({ x, cost, qr }: Station): Ending | undefined {
    const limit = (this.vanishing ??= new VanishingWatch(x)).limitOf(x);
    const isExact = cost === 0 || (this.testsStep && limit !== undefined && this.objective.cost(limit) === 0);
    if (isExact) return { kind: "converged", test: "exact" };
    const roundoff = this.objective.roundoff(x);
    const converged = this.testsStep ? stepTest(qr, x, cost, () => roundoff) : undefined;
    if (converged) return converged;
    const gain = qr.explained() ** 2;
    const noise = costNoise(cost, roundoff);
    const isIdle = !(gain < (1 - 1e-9) * this.leastGain);
    this.idleAtMinimum = isIdle && gain <= 4 * noise ? this.idleAtMinimum + 1 : 0;
    this.idleElsewhere = isIdle && Math.abs(cost - this.lastCost) <= 4 * noise ? this.idleElsewhere + 1 : 0;
    // An earlier, chance low must not hide the progress of a run that has moved on since.
    this.leastGain = Math.abs(cost - this.lastCost) <= 4 * noise ? Math.min(this.leastGain, gain) : gain;
    this.lastCost = cost;
    if (this.idleAtMinimum >= PATIENCE.atMinimum) return { kind: "converged", test: "roundoff", gain, noise };
    return this.idleElsewhere >= PATIENCE.elsewhere ? { kind: "stalled", gain } : undefined;
  }
}

/** Turns a point at which the model is not finite into an ending. */
export function* guarded(iterates: Iterates, failures: FailureWatch): Iterates {
  try {
    return yield* iterates;
  } catch (caught) {
    if (!(caught instanceof NotFinite)) throw caught;
    return failures.divergence() ?? { kind: "not-finite", at: caught.at };
  }
}

export function watched(
  steps: Steps<Float64Array>,
  objective: Objective,
  box: Box,
  options: SolveOptions,
): Iterates {
  const monitor = objective.unmetered();
  const arrival = new ArrivalWatch(monitor, !hasTolerances(options));
  const failures = new FailureWatch();
  function* measure(): Iterates {
    for (;;) {
      const { x, details, gradient, ending } = steps.next().value;
      const linearization = monitor.linearize(x);
      const { cost } = linearization;
      if (!Number.isFinite(cost) || !allFinite(x)) throw new NotFinite(x);
      const failure = failures.see(x, cost);
      const station = Station.at(x, linearization, box);
      const arrived = station
        ? arrival.see(station)
        : cost === 0
          ? ({ kind: "converged", test: "exact" } as const)
          : undefined;
      // Far out on a plateau, a run that has diverged looks as if it had arrived.
      const hasRunOff =
        arrived && !(arrived.kind === "converged" && station?.qr.rank === x.length)
          ? failures.divergence()
          : undefined;
      const gradientNorm = gradient ? norm(gradient) : station ? norm(station.gradient) : NaN;
      yield {
        x,
        cost,
        gradientNorm,
        details,
        ending: ending ?? failure ?? hasRunOff ?? (options.until === undefined ? arrived : undefined),
      };
    }
  }
  return guarded(measure(), failures);
}
