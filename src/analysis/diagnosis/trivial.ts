import type { Diagnostic } from "../../language/diagnostic";
import { fixParameter } from "../../language/edits";
import { keywordSpan } from "../../language/tree";
import { isFit } from "../../model/model";
import { indices } from "../../numerics/vector";
import { trivialFitAt } from "../../optimality/trivial";
import type { DiagnosisContext } from "./context";

export const EXPLICIT_FORM =
  "Write the fit with a measured column alone on one side, and not on the other. Or give starting values near the answer, with bounds around them.";

/** A coefficient this small has been driven to zero, and only round-off is left of it. */
const VANISHED = 1e-12;

/**
 * Where the formula is zero because its coefficients are, they are determined only up to a common factor. This gives
 * them in the order of their share in the least singular vector of J, since the one that is fixed must not be zero.
 */
function coefficientsAtZero({ solution }: DiagnosisContext): number[] {
  const { x, linearized, problem } = solution;
  if (!linearized || linearized.qr.rank === 0 || problem.objective.isSparse) return [];
  const { columnNorms, free } = linearized;
  if (free.some((slot) => Math.abs(x[slot]) > VANISHED)) return [];
  const qr = problem.objective.linearizeDense(x).factor(free);
  const direction = qr.nullDirections()[0] ?? qr.unitDirection(qr.rank - 1);
  const share = (slot: number): number => Math.abs(direction[slot]) * columnNorms[slot];
  return free.toSorted((a, b) => share(b) - share(a));
}

export function trivialSolution(context: DiagnosisContext): Diagnostic {
  const { model, solution, source } = context;
  const block = trivialFitAt(solution.problem, solution.x) ?? model.blocks.filter(isFit)[0];
  const span = keywordSpan(block.statement);
  const message = `At ${context.values(indices(solution.x.length))} the formula holds for any data, so these values say nothing about yours.`;
  const [slot] = coefficientsAtZero(context);
  if (slot === undefined)
    return context.diagnostic("error", "trivial-solution", span, message, { hint: EXPLICIT_FORM });
  const { declaration } = model.unknowns[slot];
  const isPlain = !declaration.indices && !declaration.per && model.unknowns[slot].start !== 0;
  return context.diagnostic("error", "trivial-solution", span, message, {
    hint: `Any multiple of a solution is a solution too. Fix one coefficient that is not zero, such as ${context.nameOf(slot)} = 1, or add an equation that sets the scale.`,
    fixes: isPlain ? [fixParameter(source.program, declaration, 1)] : undefined,
  });
}
