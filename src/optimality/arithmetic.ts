// Points that look like minima only because doubles have run out of range or of digits.
import type { BoundedProblem } from "../methods/bounded-problem";
import type { EvaluatedPoint, LinearizedPoint } from "../methods/linearized-point";
import type { Termination } from "../methods/termination";
import { SAME_COST, isZeroCost, resolutionOf } from "../methods/tolerances";
import { observedOf } from "../model/model";
import { maxNorm, norm } from "../numerics/vector";

/** A formula that keeps fewer digits of the data than this cannot tell a good fit from a bad one. */
export const LEAST_DIGITS = 5;
/** A cost below `cost` has underflowed if the residuals are still over `relativeResidual` of the model's terms. */
const UNDERFLOW = { cost: 1e-290, relativeResidual: 1e-10 };

/** Residuals below 1e-154 have squares of zero, which any point would then seem to minimise. */
export function hasUnderflowed({ x, cost, linearization, columnNorms }: LinearizedPoint): boolean {
  return (
    cost < UNDERFLOW.cost &&
    linearization.residualNorm() >
      UNDERFLOW.relativeResidual * maxNorm(x.map((value, slot) => value * columnNorms[slot]))
  );
}

/** Residuals within round-off are an exact fit only if round-off is slight against the data. */
export function cancellationTermination(
  { objective }: BoundedProblem,
  { x, cost }: EvaluatedPoint,
  roundoff: number,
): Termination | undefined {
  if (Math.sqrt(cost) > resolutionOf(roundoff)) return undefined;
  const { compiler } = objective;
  const { graph } = compiler;
  const sizes = objective.terms.map(({ block }) => {
    const observed = observedOf(graph, block);
    return block && observed !== undefined
      ? norm(compiler.evaluate(graph.apply("mul", observed, block.weight), block, x))
      : 0;
  });
  const digits = Math.log10(norm(Float64Array.from(sizes)) / roundoff);
  return digits > -Infinity && digits < LEAST_DIGITS ? { kind: "cancellation", digits } : undefined;
}

/** The cost plus its round-off, where that matters. Among many points, some have a low cost only by lucky rounding. */
export function assuredCost(problem: BoundedProblem, point: EvaluatedPoint): number {
  const { x, cost } = point;
  const noise = problem.noiseAt(point);
  if (!(noise > SAME_COST.searched * cost)) return cost;
  const isExact =
    isZeroCost(cost, noise) && !cancellationTermination(problem, point, problem.objective.roundoff(x));
  return isExact ? cost : cost + noise;
}
