// A formula in a and b, with its derivatives, on the one row where x has a given value.
import { expect } from "vitest";
import { Formulation } from "../../src/model/formulation";
import { NO_MONITOR, counterFor } from "../../src/run/monitor";
import { load, table } from "../solving";

export async function objectiveOf(text) {
  const { built, diagnostics } = await load(text);
  expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  return new Formulation(built.model, counterFor(NO_MONITOR)).plain();
}

/** The value, the gradient, and the value times the Hessian. */
export async function measure(formula, x = 0.55, [a, b] = [1.3, 0.7], starts = "a, b") {
  const objective = await objectiveOf(`${table({ x: [x] })}param ${starts}\nfit ${formula} = 0*x`);
  const point = Float64Array.of(a, b);
  return [
    ...objective.residuals(point),
    ...objective.jacobian(point).data,
    ...objective.curvature(point).data,
  ];
}

export async function expectSame(formula, reference, ...where) {
  const [found, expected] = [await measure(formula, ...where), await measure(reference, ...where)];
  expect(expected.every(Number.isFinite)).toBe(true);
  for (const [first, end] of [
    [0, 3],
    [3, 7],
  ]) {
    const size = Math.max(...expected.slice(first, end).map(Math.abs), first && expected[0] ** 2);
    for (let k = first; k < end; k++)
      expect(Math.abs(found[k] - expected[k]), `${found} against ${expected}`).toBeLessThanOrEqual(
        1e-11 * size,
      );
  }
}

/** The one error of a file, with the text that it underlines. */
export async function errorOf(text) {
  const errors = (await load(text)).diagnostics.filter(({ severity }) => severity === "error");
  expect(errors).toHaveLength(1);
  return { ...errors[0], text: text.slice(errors[0].span.start, errors[0].span.end) };
}

/** Without the second derivatives, for formulas in which those overflow or cancel. */
export async function expectSameSlopes(formula, reference, ...where) {
  const [found, expected] = [await measure(formula, ...where), await measure(reference, ...where)];
  const size = Math.max(...expected.slice(0, 3).map(Math.abs));
  for (const k of [0, 1, 2])
    expect(Math.abs(found[k] - expected[k]), `${found} against ${expected}`).toBeLessThan(1e-11 * size);
}
