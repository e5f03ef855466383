// A `curve`: a function through the points of a table.
import type { ExternalFunction } from "../../graph/external";
import { type Spline, splineAt } from "../../numerics/spline";
import type { ExternalKind } from "./evaluator";

export interface CurveFunction extends ExternalFunction {
  readonly kind: "curve";
  readonly spline: Spline;
}

/** A search among the knots, and a cubic. */
const COST = 30;

export function curveFunction(name: string, spline: Spline): CurveFunction {
  return { kind: "curve", name, argumentCount: 1, order: Infinity, cost: COST, spline, knots: spline.knots };
}

export function isCurve(fn: ExternalFunction | undefined): fn is CurveFunction {
  return fn?.kind === "curve";
}

export const CURVE: ExternalKind<CurveFunction> = {
  create: ({ spline }) => ({
    prepare: () => undefined,
    evaluate(_, { quantities, args: [x], results, count }) {
      quantities.forEach(({ by, isErrorBound }, k) => {
        for (let row = 0; row < count; row++)
          results[k][row] = isErrorBound ? 0 : splineAt(spline, x[row], by.length);
      });
    },
  }),
};
