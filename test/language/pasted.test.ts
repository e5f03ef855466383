import { describe, expect, it } from "vitest";
import { load, table } from "../solving";

const HEAD = `${table({ x: [1, 2, 3], y: [3, 2, 1] })}param a, b\n`;

async function errorsOf(line) {
  return (await load(HEAD + line)).diagnostics.filter(({ severity }) => severity === "error");
}

describe("a pasted formula", () => {
  it.each([
    ["a*np.exp(-b*x) + np.pi", "a*exp(-b*x) + pi"],
    ["a*numpy.power(x + 1, -b)**2", "a*((x + 1)^(-b))^2"],
    [
      "np.where((x > 1) & (x < 3), a*np.arctan(x), np.maximum(b, x))",
      "(x > 1) and (x < 3) ? a*atan(x) : max(b, x)",
    ],
    ["a*scipy.special.erfc(b*x)/np.sinc(x/7)", "a*erfc(b*x)/(sin(pi*(x/7))/(pi*(x/7)))"],
    ["a*x if x < 2 else b", "x < 2 ? a*x : b"],
    ["a/Math.pow(Math.E, b*x) + (x === 2 ? Math.PI : 0);", "a/e^(b*x) + (x == 2 ? pi : 0)"],
    ["2*ifelse(x<2|x>4, a, pmin(b, x)) sigma 0.1", "2*(x<2 or x>4 ? a : min(b, x)) sigma 0.1"],
    ["a.*exp(-x./b).^2", "a*exp(-x/b)^2"],
    ["=IF(AND(x>1,x<>3),a*POWER(x,2),b*LN(PI()))", "(x>1) and (x!=3) ? a*x^2 : b*ln(pi)"],
    ["IF(x=2;0,5*a;SQRT(b))", "x==2 ? 0.5*a : sqrt(b)"],
    ["a*LOG(x) + LOG(x,2) + ATAN2(a,b)", "a*log10(x) + log(x, 2) + atan2(b, a)"],
    ["a*EXP(-b*x) # decay", "a*exp(-b*x) # decay"],
  ])("is converted by one fix: %s", async (pasted, ours) => {
    const text = `${HEAD}fit y = ${pasted}`;
    const errors = await errorsOf(`fit y = ${pasted}`);
    expect(errors).toHaveLength(1);
    const [{ span, text: inserted }] = errors[0].fixes[0].edits;
    expect(text.slice(0, span.start) + inserted + text.slice(span.end)).toBe(`${HEAD}fit y = ${ours}`);
    expect(await errorsOf(`fit y = ${ours}`)).toEqual([]);
  });

  it("warns where a spreadsheet means something else", async () => {
    const [{ hint }] = await errorsOf("fit y = a*LOG(x) + b*EXP(-x^2)");
    expect(hint).toContain("LOG has base 10");
    expect(hint).toContain("(-x)^2");
  });

  it("keeps the file's own functions", async () => {
    const [{ fixes }] = await errorsOf("let LOG(u) = 2*u\nfit y = a*LOG(x) + np.exp(b)");
    expect(fixes[0].edits[0].text).toBe("y = a*LOG(x) + exp(b)");
  });
});
