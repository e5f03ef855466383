// Every run passes through here before it is called converged.
import type { PivotedQr } from "../../linalg/pivoted-qr";
import { indices, maxNorm, norm } from "../../linalg/vector";
import { costNoise } from "../../methods/convergence";
import type { Ending } from "../../methods/ending";
import type { Station } from "../../methods/trust-region/station";
import type { Stop } from "../course";
import { Terrain } from "../terrain";
import { inertSlots } from "./no-effect";
import { findRunaway } from "./runaway";
import { findSaddle } from "./saddle";

/** A run that still wants to change a parameter by this fraction has not pinned it down. */
const UNSETTLED = 1e-3;
/** A share of a null direction below this is round-off. */
const NULL_SHARE = 1e-6;

export interface Verdict extends Stop {
  /** The linear model at x, where it is finite. */
  readonly station?: Station;
}

/** For each null direction, the slots that take part in it. */
export function redundantGroups(qr: PivotedQr): number[][] {
  return qr.nullDirections().map((direction) => {
    const shares = Float64Array.from(qr.order, (slot, k) => Math.abs(direction[slot]) * qr.lengths[k]);
    const least = NULL_SHARE * maxNorm(shares);
    return qr.order.filter((_, k) => shares[k] > least).sort((a, b) => a - b);
  });
}

/** The parameters that the next step would move most, against their own size. */
function unsettledSlots({ x, qr }: Station): number[] {
  const moves = qr.step().map((move, slot) => Math.abs(move / x[slot]));
  return qr.order
    .filter((slot) => moves[slot] > UNSETTLED)
    .sort((a, b) => Math.min(moves[b], 1) - Math.min(moves[a], 1));
}

export interface Circumstances {
  readonly unused: readonly number[];
  /** Where the run began, unless a search chose that. */
  readonly start?: Float64Array;
  /** The linear model at the last point, if the method has it. */
  readonly station?: Station;
}

function faultOf(
  terrain: Terrain,
  station: Station,
  ending: Ending,
  { unused, start }: Circumstances,
): Ending | undefined {
  const { x, cost, qr } = station;
  const roundoff = terrain.objective.roundoff(x);
  const noise = costNoise(cost, roundoff);
  const gain = norm(qr.explained()) ** 2;
  const inside = indices(x.length).filter(
    (slot) => !unused.includes(slot) && !terrain.box.sideOf(slot, x[slot]),
  );
  const inert = inertSlots(terrain, station, inside, roundoff);
  const suspects = new Set([...inert, ...redundantGroups(qr).flat(), ...unsettledSlots(station)]);
  const wentOut = (slot: number): boolean =>
    !start || !inert.includes(slot) || Math.abs(x[slot]) > 2 * Math.abs(start[slot]);
  const hasArrived = ending.kind === "converged";
  const runaway = findRunaway(terrain, station, [...suspects].filter(wentOut), hasArrived);
  if (runaway) return runaway;
  if (ending.kind === "iteration-limit") return undefined;
  // A parameter that rests on a bound without pressing on it can still leave it.
  const movable = indices(x.length).filter(
    (slot) =>
      inside.includes(slot) ||
      station.free.includes(slot) ||
      (!unused.includes(slot) && station.columnNorms[slot] === 0),
  );
  const saddle =
    hasArrived || gain <= 1e-6 * cost ? findSaddle(terrain, station, movable, noise + gain) : undefined;
  return saddle ?? (inert.length > 0 ? { kind: "no-effect", slots: inert } : undefined);
}

export function examine({ objective, box }: Terrain, stop: Stop, circumstances: Circumstances): Verdict {
  const { x, ending } = stop;
  if (ending.kind !== "converged" && ending.kind !== "stalled" && ending.kind !== "iteration-limit")
    return stop;
  const terrain = new Terrain(objective.unmetered(), box);
  const station = circumstances.station?.x === x ? circumstances.station : terrain.stationAt(x);
  if (!station) return stop;
  return { x, ending: faultOf(terrain, station, ending, circumstances) ?? ending, station };
}
