// Runs a method of the papers in BigNumbers, and says when it has all the digits that were asked for.
import type { RunPlan } from "../../../language/run-plan";
import type { BigVector } from "./big-algebra";
import { log10Of } from "./big-arithmetic";
import type { MakeBig } from "./big-numbers.late";
import { bigSystems, toDoubles } from "./big-system";
import type { Termination, Iterates } from "../../termination";
import { GENERIC_METHODS } from "..";
import type { Formulation } from "../../../model/formulation";
import { FailureDetector } from "../failure-detector";
import { catchingNotFinite } from "../iterates";

/** Carried beyond the digits asked for, so that those are right. */
const GUARD_DIGITS = 12;
const STAGNANT_STEPS = 3;

export type BigNumbers = (precision: number) => MakeBig;

export function iteratesInDigits(
  formulation: Formulation,
  { method, options }: RunPlan,
  digits: number,
  bigNumbers: BigNumbers,
): Iterates {
  const precision = digits + GUARD_DIGITS;
  const { forMethod, forMonitor } = bigSystems(formulation, bigNumbers(precision), precision);
  const { algebra } = forMonitor;
  const steps = GENERIC_METHODS[method as keyof typeof GENERIC_METHODS](forMethod, options);
  const failures = new FailureDetector();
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
      const converged: Termination | undefined = isExact
        ? { kind: "converged", test: "exact" }
        : log10Step <= -digits || least.idle >= STAGNANT_STEPS
          ? { kind: "converged", test: "digits", log10Step, digits: reached }
          : undefined;
      const [point, cost] = [toDoubles(x), 10 ** log10.rss];
      const values = (): string[] =>
        x.map((value) =>
          value.toSignificantDigits(least.idle >= STAGNANT_STEPS ? reached : digits).toString(),
        );
      const termination = failures.see(point, cost) ?? converged;
      yield {
        x: point,
        cost,
        gradientNorm: 10 ** log10.gradientNorm,
        details,
        termination,
        precise: { log10, values },
      };
    }
  }
  return catchingNotFinite(measure(), failures);
}
