// Problems whose answers can be worked out by hand, for the host suite and the UI tests.
import { LIMITS } from "../../src/language/limits";

/** Rows on the line y = slope·x, off by +0.1, +0.1, −0.1, which is orthogonal to x and so leaves the slope exact. */
export function lineData(slope: number) {
  return `x,y\n1,${slope + 0.1}\n2,${2 * slope + 0.1}\n3,${3 * slope - 0.1}\n`;
}

export function lineFit(dataPath: string) {
  return `data "${dataPath}"\nparam slope = 1\nfit y = slope*x\n`;
}

export function rootOf(square: number) {
  return `param x = 1\nequation x^2 = ${square}\n`;
}

/** Newton's method on atan overshoots further at each step from any start beyond 1.39. */
export const DIVERGING = "param x = 2\nequation atan(x) = 0\nsolve gauss-newton\n";

/** Creeps from 100 towards 0 in as many costly steps as are allowed, so it runs until it is stopped. */
export const ENDLESS = `param x = 100
equation x + sum(sin(x + j) for j in 1..500000)/1e9 = 0
solve gauss-newton with damping = 1e-5, max_iterations = ${LIMITS.iterations}
`;
