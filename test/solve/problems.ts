import { normalDeviate, seededRandom } from "../../src/solve/random";
import { table } from "../solving";

/** A table of x and of the curve's y, with seeded normal noise. */
export function measured(x, curve, deviation = 0) {
  const random = seededRandom(x.length);
  return table({ x, y: x.map((place) => curve(place) + deviation * normalDeviate(random)) });
}

export const bell = (x, centre, width) => Math.exp(-(((x - centre) / width) ** 2) / 2);
