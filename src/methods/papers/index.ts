import type { MethodName, SolveOptions } from "../../language/run-plan";
import { autoregularized } from "./autoregularized";
import { gaussNewton } from "./gauss-newton";
import { midpoint } from "./midpoint";
import { newton } from "./newton";
import { pseudoinverse } from "./pseudoinverse";
import type { DoubleSystem, Steps, System } from "./system";
import { trajectory } from "./trajectory";
import { twoStep } from "./two-step";
import { twoStepSecant } from "./two-step-secant";

export type PaperMethodName = Exclude<MethodName, "auto" | "lm">;

type AnyArithmetic = <S, V, M>(system: System<S, V, M>, options: SolveOptions) => Steps<V>;
type InDoubles = (system: DoubleSystem, options: SolveOptions, alpha: number) => Steps<Float64Array>;

/** The methods that can run with `digits`. */
export const GENERIC_METHODS = {
  "gauss-newton": gaussNewton,
  midpoint,
  "two-step": twoStep,
  "two-step-secant": twoStepSecant,
} satisfies Partial<Record<PaperMethodName, AnyArithmetic>>;

export const PAPER_METHODS: Readonly<Record<PaperMethodName, InDoubles>> = {
  ...GENERIC_METHODS,
  newton,
  pseudoinverse,
  autoregularized,
  trajectory,
};
