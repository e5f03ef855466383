import fc from "fast-check";
import { derivative, evaluate, parse } from "mathjs";
import { describe, expect, it } from "vitest";
import { FUNCTIONS } from "../../src/language/catalog/functions";
import { SPECIAL_FUNCTIONS } from "../../src/language/catalog/special-functions";
import { table } from "../solving";
import { objectiveOf } from "./measuring";

/** The value, gradient and Hessian of a formula in a and b, on the one row where x has this value. */
async function measure(formula, { a, b, x }) {
  const objective = await objectiveOf(`${table({ x: [x] })}param a, b\nfit ${formula} = 0*x`);
  const point = Float64Array.of(a, b);
  const [value] = objective.residuals(point);
  return {
    value,
    gradient: [...objective.jacobian(point).data],
    hessian: [...objective.curvature(point).data].map((entry) => entry / value),
  };
}

function expectNear(actual, expected, tolerance, label) {
  const size = Math.max(1, ...expected.map(Math.abs));
  expected.forEach((value, k) =>
    expect(Math.abs(actual[k] - value), `${label}: ${actual} against ${expected}`).toBeLessThanOrEqual(
      tolerance * size,
    ),
  );
}

// Each wrapper keeps its function's argument well inside the domain.
const WRAPPERS = [
  "(-#)",
  "sin(#)",
  "cos(#)",
  "atan(#)",
  "tanh(#)",
  "asinh(#)",
  "exp(sin(#))",
  "log(2 + cos(#))",
  "sqrt(1 + (#)^2)",
  "(#)^2",
  "(#)^3",
  "(2 + sin(#))^b",
  "(2 + sin(#))^-1.5",
];
const JOINS = ["(# + #)", "(# - #)", "(#*#)", "(#/(2 + sin(#)))"];
const fill = (template, parts) => parts.reduce((text, part) => text.replace("#", part), template);
const { formula } = fc.letrec((tie) => ({
  formula: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom("a", "b", "x", "0.7", "(a*b)", "(b*x)"),
    fc
      .tuple(fc.constantFrom(...WRAPPERS), tie("formula"))
      .map(([template, ...parts]) => fill(template, parts)),
    fc
      .tuple(fc.constantFrom(...JOINS), tie("formula"), tie("formula"))
      .map(([template, ...parts]) => fill(template, parts)),
  ),
}));
const number = fc.integer({ min: 2, max: 15 }).map((tenths) => tenths / 10);

describe("compiled formulas", () => {
  it("have the values and first and second derivatives that mathjs finds", () =>
    fc.assert(
      fc.asyncProperty(formula, fc.record({ a: number, b: number, x: number }), async (inner, scope) => {
        const text = `1000 + ${inner}`;
        const by = (node, name) => derivative(node, name, { simplify: false });
        const slopes = ["a", "b"].map((name) => by(parse(text), name));
        const ours = await measure(text, scope);
        expectNear([ours.value], [evaluate(text, { ...scope })], 1e-13, text);
        expectNear(
          ours.gradient,
          slopes.map((slope) => slope.evaluate({ ...scope })),
          1e-11,
          text,
        );
        expectNear(
          ours.hessian,
          slopes.flatMap((slope) => ["a", "b"].map((name) => by(slope, name).evaluate({ ...scope }))),
          1e-10,
          text,
        );
      }),
      { seed: 2, numRuns: 80 },
    ));

  const IN_MATHJS = {
    ln: "log(#)",
    lgamma: "log(gamma(#))",
    erfc: "1 - erf(#)",
    erfcx: "exp((#)^2)*(1 - erf(#))",
  };
  const elementary = Object.keys(FUNCTIONS).filter((name) => !(name in SPECIAL_FUNCTIONS));
  it.each(elementary)("%s agrees with mathjs and with differences of it", async (name) => {
    const args = FUNCTIONS[name].formals.length > 1 ? "3*a*b, b + x" : name === "acosh" ? "1 + a*b" : "a*b";
    const theirs = (a, b) =>
      10 + evaluate(IN_MATHJS[name]?.replaceAll("#", args) ?? `${name}(${args})`, { a, b, x: 0.55 });
    const [a, b, h] = [0.6, 0.9, 1e-4];
    const slope =
      (f, [da, db]) =>
      (p, q) =>
        (f(p + da, q + db) - f(p - da, q - db)) / (2 * h);
    const axes = [
      [h, 0],
      [0, h],
    ];
    const ours = await measure(`10 + ${name}(${args})`, { a, b, x: 0.55 });
    expectNear([ours.value], [theirs(a, b)], 1e-13, name);
    expectNear(
      ours.gradient,
      axes.map((axis) => slope(theirs, axis)(a, b)),
      1e-6,
      name,
    );
    expectNear(
      ours.hessian,
      axes.flatMap((first) => axes.map((second) => slope(slope(theirs, first), second)(a, b))),
      1e-5,
      name,
    );
  });

  it.each([
    ["a*x^b", 0, [0, 0]],
    ["a*sqrt(b*x)", 0, [0, 0]],
    ["1/(1 + (a/x)^b)", 0, [0, 0]],
    ["exp(-a/x)*b", 0, [0, 0]],
    ["b/(1 + exp(a*x))", 5000, [0, 0]],
    ["x > 0 ? a*log(b*x) : b", -1, [0, 1]],
    ["hypot(a*x, b*x)", 0, [0, 0]],
  ])("keep the derivatives of %s finite at x = %d", async (text, x, gradient) => {
    const ours = await measure(`(${text}) + 1`, { a: 2, b: 0.5, x });
    expect(ours.gradient.map(Math.abs)).toEqual(gradient);
    expect(ours.hessian.every(Number.isFinite)).toBe(true);
  });

  it("never let a NaN condition choose a branch", async () => {
    expect((await measure("sqrt(x) < a ? a : b", { a: 2, b: 3, x: -1 })).value).toBeNaN();
  });
});

describe("sums and products that are loops", () => {
  const n = 18;
  const written = (operator, term, first = 1, last = n) =>
    `(${Array.from({ length: last - first + 1 }, (_, k) => term.replaceAll("j", `(${first + k})`)).join(operator)})`;

  it.each([
    [
      "a sum inside a function",
      "sin(sum(v[j]*v[j]/j for j in 1..n))",
      () => `sin(${written("+", "v[j]*v[j]/j")})`,
    ],
    [
      "a product with a zero factor",
      "2 + prod(v[j] - 0.5 for j in 1..n)",
      () => `2 + ${written("*", "(v[j] - 0.5)")}`,
    ],
    [
      "a range that ends at the row",
      "exp(sum(v[j]^2 for j in 1..i))",
      (i) => `exp(${written("+", "v[j]^2", 1, i)})`,
    ],
    [
      "a band",
      "1 + sum(v[j]*v[i] for j in max(1, i - 1)..i + 1)",
      (i) => `1 + ${written("+", `v[j]*v[${i}]`, Math.max(1, i - 1), i + 1)}`,
    ],
    [
      "a sum within a sum",
      "sum((v[j] - sum(v[k] for k in 1..n)/n)^2 for j in 1..n)^2",
      () => `${written("+", `(v[j] - ${written("+", "v[j]")}/n)^2`)}^2`,
    ],
  ])("%s equals the same thing written out", async (_, looped, plain) => {
    const head = `let n = ${n}\nparam v[1..n]\n`;
    const loops = await objectiveOf(`${head}equation ${looped} = 0 for i in 1..3`);
    const lines = await objectiveOf(head + [1, 2, 3].map((i) => `equation ${plain(i)} = 0`).join("\n"));
    const point = Float64Array.from({ length: n }, (_, k) => 0.5 + 0.7 * Math.sin(k));
    expect(loops.compiler.graph.loopCounts.length).toBeGreaterThan(0);
    expectNear(loops.residuals(point), [...lines.residuals(point)], 1e-13, "values");
    expectNear(loops.jacobian(point).data, [...lines.jacobian(point).data], 1e-13, "Jacobian");
    expectNear(loops.curvature(point).data, [...lines.curvature(point).data], 1e-12, "curvature");
  });

  it.each([0, 1, 2])("differentiate a long product with %d zero factors", async (zeros) => {
    const objective = await objectiveOf("param v[1..120]\nequation prod(v[j] for j in 1..120) = 0");
    const point = Float64Array.from({ length: 120 }, (_, k) => (k < zeros ? 0 : 1 + Math.sin(k) / 5));
    const others = Array.from(point, (_, k) =>
      point.reduce((product, value, j) => (j === k ? product : product * value), 1),
    );
    expectNear(objective.jacobian(point).data, others, 1e-13, "Jacobian");
  });

  it("compile to a program whose size does not grow with the range", async () => {
    const sizeAt = async (count) => {
      const { compiler, terms } = await objectiveOf(
        `param v[1..${count}]\nequation sum(exp(v[j]/i) for j in 1..${count}) = i for i in 1..${count}`,
      );
      return compiler.jacobian(terms[0].node).schedule.registers.length;
    };
    expect(await sizeAt(300)).toBe(await sizeAt(30));
  });

  it("hold none of the user's text", async () => {
    const { compiler, terms } = await objectiveOf(
      `${table({ "alert(1)": [1, 2] })}param constructor\nfit \`alert(1)\` = constructor^2`,
    );
    expect(JSON.stringify(compiler.jacobian(terms[0].node).schedule)).not.toMatch(/alert|constructor/);
  });
});
