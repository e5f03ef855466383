import fc from "fast-check";
import katex from "katex";
import { evaluate } from "mathjs/number";
import { describe, expect, it } from "vitest";
import { COMPLEX_FUNCTIONS, FUNCTIONS } from "../../src/language/catalog/functions";
import { SPECIAL_FUNCTIONS } from "../../src/language/catalog/special-functions";
import { parse } from "../../src/language/parser";
import { modelDerivatives, typesetProblem } from "../../src/language/symbolic";

function derivatives(statements: string, parameter = "p") {
  const text = `data "f"\nparam a, p, c[1..2]\n${statements}`;
  return modelDerivatives({ text, columns: [["x", "y"]], parameter });
}

describe("derivatives", () => {
  it.each([
    ["fit y = a*x/(p + x)", "∂y/∂p = -a*x/(p + x)^2"],
    ["fit y = a*(1 - e^(-p*x))", "∂y/∂p = a*x*exp(-p*x)"],
    ["fit y = a*exp(-((x - a)/p)^2)", "∂y/∂p = 2*a*(x - a)^2*exp(-(x - a)^2/p^2)/p^3"],
    ["fit log(y) = x^p", "∂(log(y))/∂p = x^p*log(x)"],
    ["equation p^2 = 2", "∂(left − right)/∂p = 2*p"],
    ["let u = p*x\nlet f(z) = z^2\nfit y = f(u)", "∂y/∂p = 2*u*x"],
    ["fit y = x < a ? p*x : 1", "∂y/∂p = ((x < a) ? x : 0)"],
    ["fit y = sum(sin(j*p) for j in 1..3)", "∂y/∂p = sum(j*cos(j*p) for j in 1..3)"],
    [
      "let f(u) = sum(u*j for j in 1..2)\nfit y = sum(f(j*p) for j in 1..3)",
      "∂y/∂p = sum(sum(j_*j for j_ in 1..2) for j in 1..3)",
    ],
  ])("%j", async (statements, line) => expect(await derivatives(statements)).toEqual([line]));

  it("gives one line for each element of a vector, and none for a fit without the parameter", async () => {
    expect(await derivatives("fit y = c[1] + c[2]*x\nfit y = a*x", "c")).toEqual([
      "∂y/∂c[1] = 1",
      "∂y/∂c[2] = x",
    ]);
  });

  it("gives up on functions that double at each level, and on circles", async () => {
    const levels = Array.from({ length: 60 }, (_, i) => `let f${i + 1}(u) = f${i}(u)*f${i}(u + 1)`);
    expect(await derivatives(`let f0(u) = u\n${levels.join("\n")}\nfit y = f60(p)`)).toEqual([]);
    expect(await derivatives(`let g(u) = u*u + u\nfit y = ${"g(".repeat(60)}p${")".repeat(60)}`)).toEqual([]);
    expect(await derivatives("let u = p*v\nlet v = u\nfit y = u")).toEqual([]);
  });

  async function expectSlope(model: string) {
    const at = (text: string, p: number): number => {
      const erfc = (u: number) => 1 - evaluate("erf(u)", { u });
      const erfcx = (u: number) => Math.exp(u * u) * erfc(u);
      const digamma = (u: number) => evaluate("(lgamma(u + 1e-5) - lgamma(u - 1e-5))/2e-5", { u });
      return evaluate(text, { p, a: 1.3, x: 0.7, ln: Math.log, erfc, erfcx, digamma });
    };
    const difference = (step: number) => (at(model, 0.43 + step) - at(model, 0.43 - step)) / (2 * step);
    const expected = difference(1e-5);
    if (!(Math.abs(expected - difference(1e-4)) < 1e-5 && Math.abs(at(model, 0.43)) < 1e3)) return false;
    const [line = "= 0"] = await derivatives(`fit y = ${model}`);
    const slope = at(line.slice(line.indexOf("= ") + 2), 0.43);
    if (Number.isNaN(slope)) return false;
    expect(slope, `${model}: ${line}`).toBeCloseTo(expected, 4);
    return true;
  }

  it("of a special function come from its table, where they can be written", async () => {
    expect(await derivatives("fit y = expint(p)")).toEqual(["∂y/∂p = -exp(-p)/p"]);
    expect((await derivatives("fit y = lambertw(p)"))[0]).toContain("exp(-lambertw(p))");
    for (const formula of ["voigt(x, p, 1)", "re(p*1i)", "integral(p*u for u in 0..1)"])
      expect(await derivatives(`fit y = ${formula}`)).toEqual([]);
  });

  const elementary = Object.entries(FUNCTIONS).filter(
    ([name]) => !(name in { ...SPECIAL_FUNCTIONS, ...COMPLEX_FUNCTIONS }),
  );
  it.each(elementary)("of %s agree with differences", async (name, { formals }) => {
    const args = [name === "acosh" ? "1 + p*x" : "p*x", "p^2"].slice(0, formals.length);
    expect(await expectSlope(`${name}(${args.join(", ")})`)).toBe(true);
  });

  it("of random formulas agree with differences", async () => {
    const { formula } = fc.letrec<{ formula: string }>((tie) => ({
      formula: fc.oneof(
        { maxDepth: 4 },
        fc.constantFrom("p", "p", "x", "a", "2", "0.5", "3"),
        ...Array(3).fill(
          fc
            .tuple(tie("formula"), fc.constantFrom(..."+-*/^"), tie("formula"))
            .map((parts) => `(${parts.join(" ")})`),
        ),
        fc
          .tuple(fc.constantFrom("-", "exp", "sin", "sqrt", "erf"), tie("formula"))
          .map(([f, u]) => `(${f}(${u}))`),
      ),
    }));
    let compared = 0;
    for (const model of fc.sample(formula, { seed: 2, numRuns: 400 }))
      compared += Number(await expectSlope(model));
    expect(compared).toBeGreaterThan(250);
  });
});

describe("typesetting", () => {
  const typeset = (text: string) => typesetProblem(parse(text).program);

  /** What a reader sees, in reading order. It throws on bad TeX. */
  function rendered(tex: string) {
    const mathml = katex.renderToString(tex, { output: "mathml", throwOnError: true, strict: false });
    return mathml.replace(/<annotation.*<\/annotation>|<[^>]*>/gs, "").replace(/[\s\u2061]+/g, "");
  }

  it.each([
    ["fit y = b1*(1 - exp(-k_on*x))", "y=b1⋅(1−exp(−kon⋅x))"],
    ["fit y = (a - (b - c))^2 - alpha", "y=(a−(b−c))2−α"],
    ["equation sum(x[j] + 1 for j in 1..i)*2 = 2e-3^2 for i in 1..n", "(∑j=1i(xj+1))⋅2=(2⋅10−3)2,i=1,…,n"],
    ["let gamma(u) = gamma(u) + atan2(u, 1)", "γ(u)=γ(u)+atan2(u,1)"],
    ["fit `\\href{x}{$%^~&#_}` = час", "\\href{x}{$%^~&amp;#_}=час"],
  ])("%s", async (text, expected) => expect((await typeset(text)).map(rendered)).toEqual([expected]));

  it("renders every function", async () => {
    for (const [name, { formals }] of Object.entries(FUNCTIONS))
      expect((await typeset(`penalty ${name}(${formals.join(", ")})^2`)).map(rendered)).toHaveLength(1);
  });

  it("renders integrals, roots and imaginary numbers", async () => {
    const [integral, root] = await typeset(
      "fit y = integral(2i*u for u in 0..inf)\nfit y = root(u^2 = x for u in 0..9)",
    );
    expect(rendered(integral)).toMatch(/∫0∞2.?i.?udu/);
    expect(rendered(root)).toContain("0≤u≤9(u2=x)");
  });

  it("leaves out constants and lists, and cuts a huge formula short", async () => {
    const text = `let n = 4\nlet t = [1, a]\nparam a\nfit y = ${Array(1000).fill("a*x").join(" + ")}`;
    expect((await typeset(text)).map(rendered)).toEqual(["y=…"]);
  });
});
