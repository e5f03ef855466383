import { expect, it } from "vitest";
import { solve } from "../solving";

it("solves a system with too many unknowns to search from the default start", async () => {
  const { run } = await solve(`let n = 500
param x[1..n]
equation x[i]^3 + x[i] - 0.3*x[i+1] = sin(i) for i in 1..n-1
equation x[n] = 0`);
  const x = run.parameters.map(({ value }) => value);
  expect(run.status).toBe("converged");
  expect(run.search.starts).toBe(0);
  x.slice(0, -1).forEach((own, k) =>
    expect(own ** 3 + own - 0.3 * x[k + 1]).toBeCloseTo(Math.sin(k + 1), 12),
  );
});

it("spends no profiles on the unknowns of a grid that are zero at its edge", async () => {
  const { run } = await solve(`let m = 20
param u[0..m*m-1] = 0
equation mod(k,m) == 0 or mod(k,m) == m-1 or k < m or k >= m*m-m ? u[k] : u[k-1] + u[k+1] + u[k-m] + u[k+m] - 4*u[k] + 3*exp(u[k])/m^2 = 0 for k in 0..m*m-1`);
  expect(run.status).toBe("converged");
  expect(run.evaluations.jacobian).toBeLessThan(20);
});
