// Runs a method of the papers in BigNumbers, and says when it has all the digits that were asked for.
import type { RunPlan } from "../language/run-plan";
import type { BigVector } from "../methods/digits/big-algebra";
import { log10Of } from "../methods/digits/big-arithmetic";
import type { MakeBig } from "../methods/digits/big-numbers.late";
import { bigSystems, toDoubles } from "../methods/digits/big-system";
import type { Ending, Iterates } from "../methods/ending";
import { GENERIC_METHODS } from "../methods/papers";
import type { Formulation } from "../model/formulation";
import { FailureWatch } from "./failure-watch";
import { guarded } from "./watched";

/** Carried beyond the digits asked for, so that those are right. */
const GUARD_DIGITS = 12;
const PATIENCE = 3;

export type BigNumbers = (precision: number) => MakeBig;

export function watchedInDigits(
  formulation: Formulation,
  { method, options }: RunPlan,
  digits: number,
  bigNumbers: BigNumbers,
): Iterates {
  const precision = digits + GUARD_DIGITS;
  const { forMethod, forMonitor } = bigSystems(formulation, bigNumbers(precision), precision);
  const { algebra } = forMonitor;
  const steps = GENERIC_METHODS[method as keyof typeof GENERIC_METHODS](forMethod, options);
  const failures = new FailureWatch();
  const log10Norm = (v: BigVector): number => log10Of(algebra.norm(v));

  function* measure(): Iterates {
    const least = { step: Infinity, idle: 0 };
    for (let before: BigVector | undefined; ;) {
      const { x, details, gradient } = steps.next().value;
      const F = forMonitor.residuals(x);
      const log10 = {
        rss: 2 * log10Norm(F),
        gradientNorm: log10Norm(gradient ?? algebra.applyTransposed(forMonitor.jacobian(x), F)),
        stepNorm: before ? log10Norm(algebra.addScaled(x, algebra.scalars.from(-1), before)) : NaN,
      };
      before = x;
      // A root at 0 has no relative accuracy, so the start lends it a scale.
      const log10Step = log10.stepNorm - Math.max(log10Norm(x), log10Norm(forMonitor.start) - digits);
      least.idle = log10Step < -digits / 2 && log10Step >= least.step ? least.idle + 1 : 0;
      if (log10Step < least.step) least.step = log10Step;
      const isExact = log10.rss === -Infinity;
      const reached = isExact || log10Step <= -digits ? digits : Math.max(1, Math.floor(-log10Step) || 1);
      const arrived: Ending | undefined = isExact
        ? { kind: "converged", test: "exact" }
        : log10Step <= -digits || least.idle >= PATIENCE
          ? { kind: "converged", test: "digits", log10Step, digits: reached }
          : undefined;
      const [point, cost] = [toDoubles(x), 10 ** log10.rss];
      const values = (): string[] =>
        x.map((value) => value.toSignificantDigits(least.idle >= PATIENCE ? reached : digits).toString());
      const ending = failures.see(point, cost) ?? arrived;
      yield {
        x: point,
        cost,
        gradientNorm: 10 ** log10.gradientNorm,
        details,
        ending,
        precise: { log10, values },
      };
    }
  }
  return guarded(measure(), failures);
}
