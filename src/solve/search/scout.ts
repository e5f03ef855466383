// One start of the search, from its draws to its end. It has its own stream of random numbers, so any thread can take it.
import { Box } from "../../methods/box";
import type { Surface, Visit } from "../../methods/trust-region/surface";
import { Graph } from "../../model/graph/graph";
import { Compiler } from "../../model/kernel/compiler";
import { type Meter, Objective, type Term } from "../../model/objective";
import { ONE_THREAD, type PoolJob, type Task } from "../../model/pool";
import { ProjectedSurface, projectedSurface } from "../projection";
import { type Random, seededRandom } from "../random";
import { type Descent, Terrain, descend } from "../terrain";
import { Anatomy } from "./anatomy";
import { Proposer, type Resources } from "./proposer";
import { Sampler } from "./sampler";

/** Every start gets a glance; one that is then within `PROMISE` times the best cost is followed to its end. */
const GLANCE = { iterations: 6, gain: 1e-7 };
export const FOLLOW = { iterations: 60, gain: 1e-9 };
const PROMISE = 2;
const LONGEST_TRAIL = GLANCE.iterations + FOLLOW.iterations + 1;
/** A search seldom takes fewer. */
const EXPECTED_PASSES = 1000;
/** More than any search has starts. */
const STREAMS_PER_SEARCH = 10_000;

/** How the starts of one search are drawn. */
export interface Orders {
  readonly given: Resources["given"];
  readonly seed: number;
  /** Tells apart the searches of one run. */
  readonly round: number;
}

/** All that a scout needs, as plain data. */
export interface Briefing extends Orders {
  readonly graph: Graph;
  readonly terms: readonly Term[];
  readonly settings: Float64Array;
  readonly share: number;
  readonly box: Pick<Box, "lower" | "upper">;
}

/** What the starts numbered from `first` on may know: the minima so far, best first. */
export interface Situation {
  readonly first: number;
  readonly minima: readonly Visit[];
}

/** The descent's cost is infinite where the start was dropped. */
export interface Report extends Pick<Meter, "residual" | "jacobian"> {
  readonly descent: Descent;
}

const HEADER = 5;

export function reportWidth(size: number): number {
  return HEADER + size * (1 + LONGEST_TRAIL);
}

function writeReport({ descent, residual, jacobian }: Report): Float64Array {
  const { x, cost, settled, trail } = descent;
  const numbers = new Float64Array(reportWidth(x.length));
  numbers.set([residual, jacobian, cost, Number(settled), trail.length]);
  [x, ...trail].forEach((point, k) => numbers.set(point, HEADER + k * x.length));
  return numbers;
}

export function readReport(numbers: Float64Array, size: number): Report {
  const [residual, jacobian, cost, settled, length] = numbers;
  const point = (k: number): Float64Array => numbers.slice(HEADER + k * size, HEADER + (k + 1) * size);
  const trail = Array.from({ length }, (_, k) => point(k + 1));
  return { residual, jacobian, descent: { x: point(0), cost, settled: settled === 1, trail } };
}

export function briefingOf({ objective, box }: Terrain, orders: Orders): Briefing {
  const { compiler, terms, settings, share } = objective;
  return { ...orders, graph: Graph.copyOf(compiler.graph), terms, settings, share, box };
}

export function searchSurface({ objective, box, linear }: Terrain): Surface {
  return Object.assign(projectedSurface(objective, box, linear), { curvature: () => undefined });
}

function terrainOf({ graph, terms, settings, share, box }: Briefing, meter: Meter): Terrain {
  const workload = { pool: ONE_THREAD, passes: EXPECTED_PASSES };
  const compiler = new Compiler(Graph.copyOf(graph), box.lower.length, settings.length, workload);
  return new Terrain(new Objective(compiler, terms, settings, meter, share), new Box(box.lower, box.upper));
}

function prepare(briefing: Briefing, checkpoint: () => void): Task<Situation> {
  const { given, seed, round } = briefing;
  const meter = { residual: 0, jacobian: 0, checkpoint };
  const terrain = terrainOf(briefing, meter);
  // A loss hides which parameters are linear, so the formula is read, and draws are completed, without it.
  const plain = terrain.withoutLosses();
  const anatomy = new Anatomy(plain);
  const surface = searchSurface(terrain);
  const projected = new ProjectedSurface(plain.objective, plain.box, plain.linear);
  const complete = plain === terrain ? undefined : (x: Float64Array): Float64Array => projected.visit(x).x;
  let stream: Random;
  const random = (): number => stream();
  const sampler = new Sampler(plain, anatomy, random);
  // Whether a minimum's terms were already ranked differs between threads, so that pass must not count.
  const unmetered = new Terrain(terrain.objective.unmetered(), terrain.box);
  const proposer = new Proposer({ terrain: unmetered, anatomy, sampler, random, given, complete }, surface);

  const descentOf = (index: number, minima: readonly Visit[]): Descent => {
    const glance = descend(surface, terrain.box, proposer.start(index, minima), GLANCE);
    if (glance.settled || !(glance.cost < Infinity)) return glance;
    if (!(glance.cost < PROMISE * (minima[0]?.cost ?? Infinity)) && index % 8 !== 0)
      return { ...glance, cost: Infinity };
    const descent = descend(surface, terrain.box, glance.x, FOLLOW);
    return { ...descent, trail: [...glance.trail.slice(0, -1), ...descent.trail] };
  };
  return ({ first, minima }, offset) => {
    stream = seededRandom(seed, STREAMS_PER_SEARCH * round + first + offset);
    sampler.startAfresh();
    meter.residual = meter.jacobian = 0;
    const descent = descentOf(first + offset, minima);
    return writeReport({ descent, residual: meter.residual, jacobian: meter.jacobian });
  };
}

export const SCOUT_JOB: PoolJob<Briefing, Situation> = { name: "start", prepare };
