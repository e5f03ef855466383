// One stage on the way down in α. A large α can pull a nonlinear problem onto a stationary point, such as the origin,
// that no later stage would leave by itself.
import { indices } from "../linalg/vector";
import type { Stop } from "./course";
import type { Terrain } from "./terrain";
import { findSaddle } from "./verdict/saddle";

/** The minimum that `from` leads to, unless that is a saddle, or one of the `anchors` is better even as it stands. */
export function alphaStage(
  terrain: Terrain,
  from: Float64Array,
  anchors: readonly Float64Array[],
  run: (start: Float64Array) => Stop,
): Stop {
  const { objective, box } = terrain;
  let stop = run(from);
  for (const anchor of anchors) if (objective.cost(anchor) < objective.cost(stop.x)) stop = run(anchor);
  const station = terrain.stationAt(stop.x);
  const movable = indices(from.length).filter((slot) => !box.sideOf(slot, stop.x[slot]));
  const saddle =
    station && stop.ending.kind === "converged"
      ? findSaddle(terrain, station, movable, terrain.noiseAt(station))
      : undefined;
  return saddle?.kind === "saddle" ? run(saddle.lower) : stop;
}
