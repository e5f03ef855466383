// Every run passes through here before it is called converged.
import { cholesky } from "../../linalg/cholesky";
import { Matrix } from "../../linalg/matrix";
import type { PivotedQr } from "../../linalg/pivoted-qr";
import { solveUpperTransposed } from "../../linalg/triangular";
import { indices, maxNorm, norm, pick } from "../../linalg/vector";
import { costNoise } from "../../methods/convergence";
import type { Ending } from "../../methods/ending";
import type { Station } from "../../methods/trust-region/station";
import type { Stop } from "../course";
import { Terrain } from "../terrain";
import { hasUnderflowed, swampedEnding } from "./arithmetic";
import { inertEnding, inertSlots } from "./no-effect";
import { findFlatSaddle, findRidge } from "./probe";
import { findSaddle } from "./saddle";
import { walkValleys } from "./valley";

/** A run that still wants to change a parameter by this fraction has not pinned it down. */
const UNSETTLED = 1e-3;
/** A share of a null direction below this is round-off. */
const NULL_SHARE = 1e-6;
const HUGE = 1e290;
/** In operations for one factorisation. */
const LARGE_PROBLEM = 1e5;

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

/** Where J is singular at a minimum, Gauss–Newton promises a gain for ever, and only the full Hessian shows that there is none. */
function newtonArrival(
  { objective }: Terrain,
  { x, free, triangle, gradient }: Station,
  noise: number,
): Ending | undefined {
  if (!objective.affordsCurvature()) return undefined;
  const [gram, curvature] = [triangle.gram(), objective.curvature(x)];
  const factor = cholesky(
    Matrix.from(
      free.length,
      free.length,
      (i, j) => gram.get(free[i], free[j]) + curvature.get(free[i], free[j]),
    ),
  );
  const gain = factor ? norm(solveUpperTransposed(factor, pick(gradient, free))) ** 2 : Infinity;
  return gain <= 4 * noise ? { kind: "converged", test: "roundoff", gain, noise } : undefined;
}

export interface Circumstances {
  readonly unused: readonly number[];
  /** Where the run began, unless a search chose that. */
  readonly start?: Float64Array;
  /** The linear model at the last point, if the method has it. */
  readonly station?: Station;
}

/** A rank that is no higher at an ordinary point belongs to the formula, and a large problem is spared the walk to find that out. */
function isRedundantByForm(terrain: Terrain, { qr }: Station, ordinary: Float64Array | undefined): boolean {
  const elsewhere =
    ordinary && terrain.objective.count * qr.size ** 2 > LARGE_PROBLEM
      ? terrain.stationAt(ordinary)?.qr
      : undefined;
  return elsewhere?.rank === qr.rank && elsewhere.order.length === qr.order.length;
}

/** The ending that the point deserves, where that is not the one that the run gave it. */
function secondOpinion(
  terrain: Terrain,
  station: Station,
  ending: Ending,
  { unused, start }: Circumstances,
): Ending | undefined {
  const { x, cost, qr, columnNorms, free } = station;
  const extreme = x.findIndex((value, slot) => Math.abs(value) > HUGE || columnNorms[slot] > HUGE);
  if (extreme >= 0)
    return { kind: "out-of-range", slots: [...new Set([extreme, ...unsettledSlots(station)])] };
  const roundoff = terrain.objective.roundoff(x);
  const noise = costNoise(cost, roundoff);
  const gain = qr.explained() ** 2;
  const used = indices(x.length).filter((slot) => !unused.includes(slot));
  const inside = used.filter((slot) => !terrain.box.sideOf(slot, x[slot]));
  const inert = inertSlots(terrain, station, inside, roundoff);
  const hasArrived = ending.kind === "converged";

  const redundant =
    qr.rank < qr.order.length && !isRedundantByForm(terrain, station, start)
      ? redundantGroups(qr).flat()
      : [];
  const wentOut = (slot: number): boolean => !start || Math.abs(x[slot]) > 2 * Math.abs(start[slot]);
  const suspects = new Set([
    ...[...inert.keys()].filter(wentOut),
    ...redundant,
    ...unsettledSlots(station).filter((slot) => !inert.has(slot)),
  ]);
  const valley = walkValleys(terrain, station, [...suspects], hasArrived);
  if (valley?.kind === "runaway") return valley;
  if (ending.kind === "iteration-limit") return undefined;
  if (hasUnderflowed(station)) return { kind: "underflow" };
  const swamped = swampedEnding(terrain, station, roundoff);
  if (swamped) return swamped;

  // A parameter that rests on a bound without pressing on it can still leave it.
  const movable = used.filter(
    (slot) => inside.includes(slot) || free.includes(slot) || columnNorms[slot] === 0,
  );
  const saddle =
    hasArrived || gain <= 1e-6 * cost ? findSaddle(terrain, station, movable, noise + gain) : undefined;
  // The user's own tolerances may stop a run anywhere, and then it is no surprise that more could be gained.
  const plateau =
    hasArrived && (ending.test === "tolerances" || ending.test === "exact") ? undefined : valley;
  return (
    saddle ??
    inertEnding(station, inert) ??
    (hasArrived
      ? (plateau ??
        findRidge(terrain, station, noise + gain) ??
        (redundant.length > 0 && cost > 100 * noise
          ? findFlatSaddle(terrain, station, noise + gain)
          : undefined))
      : newtonArrival(terrain, station, noise))
  );
}

export function examine({ objective, box }: Terrain, stop: Stop, circumstances: Circumstances): Verdict {
  const { x, ending } = stop;
  if (ending.kind !== "converged" && ending.kind !== "stalled" && ending.kind !== "iteration-limit")
    return stop;
  const terrain = new Terrain(objective.unmetered(), box);
  const station = circumstances.station?.x === x ? circumstances.station : terrain.stationAt(x);
  if (!station) return stop;
  return { x, ending: secondOpinion(terrain, station, ending, circumstances) ?? ending, station };
}
