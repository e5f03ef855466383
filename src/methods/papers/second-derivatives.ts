import { hasSecondDerivatives } from "../../graph/queries";
import type { Diagnostic } from "../../language/diagnostic";
import { error } from "../../language/errors";
import type { RunPlan } from "../../language/run-plan";
import type { Model } from "../../model/model";

export function lacksSecondDerivatives({ graph, blocks }: Model, { method, options }: RunPlan): boolean {
  const needsThem = method === "newton" || options.hessian === true;
  return needsThem && !blocks.every(({ residual }) => hasSecondDerivatives(graph, residual));
}

/** The error, if a plan needs second derivatives that the model does not have. */
export function checkSecondDerivatives(model: Model, plan: RunPlan): Diagnostic[] {
  const { method, statement } = plan;
  if (!statement || !lacksSecondDerivatives(model, plan)) return [];
  const [subject, hint] =
    method === "newton" ? ["newton", "Use gauss-newton or lm."] : ["The option hessian", "Leave it out."];
  const message = `${subject} needs second derivatives, but the states of differential equations have only first ones.`;
  return [error("syntax", statement.span, message, { hint })];
}
