// Problems that are stored sparse, against the same problems cut into pieces that are solved dense, and against closed forms.
import { describe, expect, it } from "vitest";
import { withEquationFamilies } from "../../src/model/equation-families";
import { Formulation } from "../../src/model/formulation";
import { logUniform, normalDeviate, seededRandom } from "../../src/numerics/random";
import { indices } from "../../src/numerics/vector";
import { NO_MONITOR, counterFor } from "../../src/run/monitor";
import { expectDigits, load, solve, table } from "../solving";

const WELLS = 48;
const DOSES = [0.3, 1, 3, 10, 30, 100, 300, 1000];

function plate(wells = indices(WELLS), change = (y) => y) {
  const rows = wells.flatMap((well) => {
    const random = seededRandom(well);
    const [top, ec50] = [80 + 40 * random(), logUniform(random(), 5, 100)];
    return DOSES.map((dose, k) => [
      well,
      dose,
      change(top / (1 + (ec50 / dose) ** 1.2) + 2 * normalDeviate(random), well, k),
    ]);
  });
  const [well, dose, y] = [0, 1, 2].map((k) => rows.map((row) => row[k]));
  return table({ well: well.map((own) => `w${own}`), dose, y });
}

const HILL = "fit y = top/(1 + (ec50/dose)^n)";
const OWN = "param top = 100 per well, ec50 = 30 in [0, inf] per well";

async function isSparse(text) {
  return new Formulation((await load(text)).built.model, counterFor(NO_MONITOR)).plain().isSparse;
}

describe("a plate of wells", () => {
  it("is sparse, unless it is small", async () => {
    expect(await isSparse(`${plate()}${OWN}, n = 1\n${HILL}`)).toBe(true);
    expect(await isSparse(`${plate([1, 2, 3])}${OWN}, n = 1\n${HILL}`)).toBe(false);
  });

  it.each([
    ["known sigmas", OWN, "sigma 2"],
    ["a loss", OWN, "loss huber(3)"],
    ["bounds that hold", "param top = 90 in [0, 95] per well, ec50 = 30 in [0, inf] per well", "sigma 2"],
    ["a penalty on the wells", OWN, "sigma 2\nsolve lm with alpha = 0.001"],
  ])("gives each well its own fit, with %s", async (_, parameters, clauses) => {
    const text = `${parameters}, n = 1.2 fixed\n${HILL} ${clauses}${clauses.includes("solve") ? "" : "\nsolve lm"}`;
    const whole = await solve(plate() + text);
    expect(whole.run.status).toBe("converged");
    for (const well of [0, 7, 31]) {
      const { of } = await solve(plate([well]) + text);
      for (const name of [`top[w${well}]`, `ec50[w${well}]`]) {
        expectDigits(whole.of[name].value, of[name].value, 9);
        expect(whole.of[name].atBound).toBe(of[name].atBound);
        if (clauses.includes("sigma") && !of[name].atBound)
          expectDigits(whole.of[name].stderr, of[name].stderr, 8);
      }
    }
  });

  it("has the values and errors that Gauss–Newton finds with the whole Jacobian", async () => {
    const { runs } = await solve(
      `${plate()}param top = 100 per well, lec = 3 per well, n = 1.2\nlet ec50 = exp(lec)\n${HILL}\nsolve lm\nsolve gauss-newton with damping = golden`,
    );
    runs[0].parameters.forEach(({ value }, k) => expectDigits(value, runs[1].parameters[k].value, 9));
    const { covariance } = runs[0].statistics;
    runs[0].parameters.forEach(({ stderr }, k) => expectDigits(stderr ** 2, covariance[k][k], 9));
    expectDigits(
      runs[0].derived[5].stderr,
      runs[0].derived[5].value * runs[0].parameters[WELLS + 5].stderr,
      9,
    );
  });

  it("names what is redundant, and keeps the errors of the rest", async () => {
    const { of, said, run } = await solve(
      `${plate()}${OWN}, n = 1, gain = 1\nfit y = gain*top/(1 + (ec50/dose)^n)\nsolve lm`,
    );
    const plain = await solve(`${plate()}${OWN}, n = 1\n${HILL}\nsolve lm`);
    expect(said("unidentifiable").text).toBe("gain");
    expect([of.gain.stderr, of["top[w3]"].stderr, run.dof]).toEqual([null, null, plain.run.dof]);
    expectDigits(of.n.stderr, plain.of.n.stderr, 8);
  });

  it("finds an outlier", async () => {
    const data = plate(undefined, (y, well, k) => (well === 9 && k === 6 ? y - 40 : y));
    expect((await solve(`${data}${OWN}, n = 1\n${HILL}\nsolve lm`)).said("outlier").message).toContain(
      "row 79",
    );
  });

  it("does not take a saddle in one well for a minimum", async () => {
    const starts = indices(80).map((k) => (k === 33 ? 0 : 1));
    const { said } = await solve(
      `param u[1..80] = [${starts}]\nequation u[i]^2 = 4 for i in 1..80\nsolve lm`,
    );
    expect(said("saddle").message).toContain("u[34]");
  });
});

describe("a large system of equations", () => {
  it("solves a tridiagonal one to its closed form, and keeps a short history", async () => {
    const { run, of } = await solve(`let n = 20000
param u[0..n] = 0
equation u[0] = 0
equation u[n] = 0
equation (u[i - 1] - 2*u[i] + u[i + 1])*n^2 = -2 for i in 1..n - 1`);
    expect(run.status).toBe("converged");
    expectDigits(of["u[5000]"].value, 0.25 * 0.75, 8);
    expect(run.history.map(({ parameters }) => parameters.length).slice(0, 2)).toEqual([20_001, 50]);
  });

  const line = (i) => `equation (3 - 2*x[${i}])*x[${i}] - x[${i - 1}] - 2*x[${i + 1}] + ${1 + i / 1000} = 0`;
  const ENDS = "param x[0..301] = -1\nequation x[0] = 0\nequation x[301] = 0\n";

  it("evaluates separate lines as the family that they are", async () => {
    const text =
      ENDS +
      indices(300)
        .map((k) => line(k + 1))
        .join("\n");
    expect(withEquationFamilies((await load(text)).built.model).map(({ rowCount }) => rowCount)).toEqual([
      1, 1, 300,
    ]);
    const family = await solve(
      `${ENDS}equation (3 - 2*x[i])*x[i] - x[i - 1] - 2*x[i + 1] + 1 + i/1000 = 0 for i in 1..300`,
    );
    expectDigits((await solve(text)).of["x[77]"].value, family.of["x[77]"].value);
  });

  it("still blames the right one of those lines", async () => {
    const lines = indices(100).map((k) => `equation log(x[${k}] - ${k === 41 ? 7 : 0.5}) = 1`);
    const { said } = await solve(`param x[0..99] = 2\n${lines.join("\n")}\nsolve lm`);
    expect(said("not-finite").text).toBe("log(x[41] - 7)");
  });

  it.each([
    [
      "a row with all the unknowns",
      "equation u[i] = i for i in 1..20000\nequation sum(u[j] for j in 1..20000) = 1",
      "act together",
    ],
    ["a method of the papers", "equation u[i] = i for i in 1..20000\nsolve newton", "whole Jacobian"],
    ["profiles", "equation u[i] = i for i in 1..20000\nsolve with intervals = profile", "profile"],
  ])("refuses %s", async (_, text, words) => {
    expect((await solve(`param u[1..20000] = 0\n${text}`)).said("limit").message).toContain(words);
  });
});
