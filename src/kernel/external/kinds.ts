import { CURVE } from "./curve";
import type { ExternalKind } from "./evaluator";
import { STATES } from "./ode/states";
import { PROJECTION } from "./projection";

/** Every kind of external function, by the name in its `kind`. */
export const EXTERNAL_KINDS: Record<string, ExternalKind> = {
  curve: CURVE,
  projection: PROJECTION,
  states: STATES,
};
