// Points that look like minima only because doubles have run out of range or of digits.
import { maxNorm, norm } from "../../linalg/vector";
import type { Ending } from "../../methods/ending";
import type { Station } from "../../methods/trust-region/station";
import { observedOf } from "../../model/model";
import { Terrain } from "../terrain";

const LEAST_DIGITS = 5;

/** Residuals below 1e-154 have squares of zero, which any point would then seem to minimise. */
export function hasUnderflowed({ x, cost, triangle, columnNorms }: Station): boolean {
  return (
    cost < 1e-290 &&
    triangle.columnNorm(x.length) > 1e-10 * maxNorm(x.map((value, slot) => value * columnNorms[slot]))
  );
}

/** Residuals within round-off are an exact fit only if round-off is slight against the data. */
export function swampedEnding(
  { objective }: Terrain,
  { x, cost }: Station,
  roundoff: number,
): Ending | undefined {
  if (Math.sqrt(cost) > 100 * roundoff) return undefined;
  const { compiler } = objective;
  const { graph } = compiler;
  const sizes = objective.terms.map(({ block }) => {
    const observed = observedOf(graph, block);
    return block && observed !== undefined
      ? norm(compiler.evaluate(graph.apply("mul", observed, block.weight), block, x))
      : 0;
  });
  const digits = Math.log10(norm(Float64Array.from(sizes)) / roundoff);
  return digits > -Infinity && digits < LEAST_DIGITS ? { kind: "swamped", digits } : undefined;
}
