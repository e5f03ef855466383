import { normalDeviate, seededRandom } from "../src/numerics/random";
import { table } from "./solving";

/** The columns x and the curve's y, with seeded normal noise. */
export function noisyColumns(x, curve, deviation = 0) {
  const random = seededRandom(x.length);
  return { x, y: x.map((place) => curve(place) + deviation * normalDeviate(random)) };
}

/** The same as a table in place. */
export const measured = (x, curve, deviation) => table(noisyColumns(x, curve, deviation));

export const bell = (x, centre, width) => Math.exp(-(((x - centre) / width) ** 2) / 2);
