import { expect, it } from "vitest";
import { CIRCUIT_SNIPPETS } from "../../src/extension/onboarding/circuits";
import { expectDigits, solve, table } from "../solving";

it("the snippets of circuit elements agree with each other and with the Randles circuit", async () => {
  const elements = CIRCUIT_SNIPPETS.slice(0, -1).flatMap(({ body }) => body);
  const same = [
    ["zarc(3i, 2, 10, 0.8)", "parallel(2, cpe(3i, 10^0.8/2, 0.8))"],
    ["havriliak_negami(3i, 2, 10, 1, 0.5)", "gerischer(3i, 2, 10)"],
    ["warburg(4i, 6)", "3 - 3i"],
    ["warburg_short(4i, 1, 1e6)", "warburg_open(4i, 1, 1e6)"],
    ["capacitor(2i, 0.25)", "-inductor(2i, 1)"],
  ];
  const equations = same.map(([left, right]) => `equation k*${left} = ${right}`);
  const { of, run } = await solve(["param k", ...elements, ...equations].join("\n"));
  expectDigits(of.k.value, 1);
  expect(run.rss).toBeLessThan(1e-28);
  const randles = CIRCUIT_SNIPPETS.at(-1)
    .body.join("\n")
    .replace(/\$\{\d:(\w+)\}/g, "$1");
  const data = table({ f: [1, 10, 100], zr: [300, 200, 30], zi: [-60, -120, -40] });
  expect((await solve(data + randles)).run.dof).toBe(2);
});
