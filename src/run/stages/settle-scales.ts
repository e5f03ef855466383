// A scale that is not given comes from the residuals, which depend on the fit. The two are found by fixed-point iteration.
import { hasUnknownScales, scalesAt } from "../../model/errors/scales";
import type { Stage } from "../context";
import { innerSolve } from "./inner-solve";

const MOST_ROUNDS = 60;
/** The scales have converged when they change by less than this fraction, which leaves ten digits of the fit alone. */
const TOLERANCE = 1e-11;

export const settleScales: Stage = (context, state) => {
  const { model, formulation } = context;
  if (!hasUnknownScales(model)) return state;
  let x = state.search ? state.x : innerSolve(context, state.variant, state.x).x;
  let scales = scalesAt(formulation, x);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    x = innerSolve(context, { ...state.variant, scales }, x).x;
    const next = scalesAt(formulation, x);
    if (next.every((scale, k) => Math.abs(scale - scales[k]) <= TOLERANCE * scale)) break;
    scales = next;
  }
  return { ...state, x, variant: { ...state.variant, scales } };
};
