// One start of the search, from its draws to its end. It has its own stream of random numbers, so any thread can take it.
import { Graph } from "../../graph/graph";
import { Compiler } from "../../kernel/compiler";
import { ONE_THREAD, type PoolJob, type Task } from "../../kernel/pool";
import { BoundedProblem } from "../../methods/bounded-problem";
import { Box } from "../../methods/box";
import type { EvaluatedPoint } from "../../methods/linearized-point";
import { type Descent, descend } from "../../methods/lm/descend";
import type { Evaluator } from "../../methods/lm/evaluator";
import { VariableProjection, projectedEvaluator } from "../../methods/lm/variable-projection";
import type { Term } from "../../model/model";
import { type EvaluationCounter, Objective } from "../../model/objective";
import { type Random, seededRandom } from "../../numerics/random";
import { SeparableStructure } from "../separable-structure";
import { StateSearch } from "../states/state-search";
import { StartSampler } from "./sampler";
import { type Resources, StartSelector } from "./selector";

/** Every start gets a few steps. One that is then within `SCREENING_RATIO` times the best cost gets a full descent. */
const SCREENING = { iterations: 6, reduction: 1e-7 };
export const FULL_DESCENT = { iterations: 60, reduction: 1e-9 };
const SCREENING_RATIO = 2;
/** One start in so many gets a full descent in any case, since some good starts improve only slowly. */
const UNSCREENED = 8;
const LONGEST_PATH = SCREENING.iterations + FULL_DESCENT.iterations + 1;
/** A search seldom takes fewer. */
const EXPECTED_PASSES = 1000;
/** More than any search has starts. */
const STREAMS_PER_SEARCH = 10_000;

/** How the starts of one search are drawn. */
export interface SamplingOptions {
  readonly given: Resources["given"];
  readonly seed: number;
  /** Tells apart the searches of one run. */
  readonly round: number;
}

/** All that a thread needs to run starts, as plain data. */
export interface StartSetup extends SamplingOptions {
  readonly graph: Graph;
  readonly terms: readonly Term[];
  readonly settings: Float64Array;
  readonly share: number;
  readonly box: Pick<Box, "lower" | "upper">;
}

/** What the starts numbered from `first` on may know: the minima so far, best first. */
export interface StartInput {
  readonly first: number;
  readonly minima: readonly EvaluatedPoint[];
}

/** The descent's cost is infinite where the start was dropped. */
export interface StartResult extends Pick<EvaluationCounter, "residual" | "jacobian"> {
  readonly descent: Descent;
}

const HEADER = 5;

export function resultWidth(size: number): number {
  return HEADER + size * (1 + LONGEST_PATH);
}

function writeResult({ descent, residual, jacobian }: StartResult): Float64Array {
  const { x, cost, isStationary, path } = descent;
  const numbers = new Float64Array(resultWidth(x.length));
  numbers.set([residual, jacobian, cost, Number(isStationary), path.length]);
  [x, ...path].forEach((point, k) => numbers.set(point, HEADER + k * x.length));
  return numbers;
}

export function readResult(numbers: Float64Array, size: number): StartResult {
  const [residual, jacobian, cost, isStationary, length] = numbers;
  const point = (k: number): Float64Array => numbers.slice(HEADER + k * size, HEADER + (k + 1) * size);
  const path = Array.from({ length }, (_, k) => point(k + 1));
  return { residual, jacobian, descent: { x: point(0), cost, isStationary: isStationary === 1, path } };
}

export function startSetupOf({ objective, box }: BoundedProblem, options: SamplingOptions): StartSetup {
  const { compiler, terms, settings, share } = objective;
  return { ...options, graph: Graph.copyOf(compiler.graph), terms, settings, share, box };
}

export function searchEvaluator({ objective, box, linear }: BoundedProblem): Evaluator {
  return Object.assign(projectedEvaluator(objective, box, linear), { curvature: () => undefined });
}

function problemFrom(
  { graph, terms, settings, share, box }: StartSetup,
  counter: EvaluationCounter,
): BoundedProblem {
  const workload = { pool: ONE_THREAD, passes: EXPECTED_PASSES };
  const compiler = new Compiler(Graph.copyOf(graph), box.lower.length, settings.length, workload);
  return new BoundedProblem(
    new Objective(compiler, terms, settings, counter, share),
    new Box(box.lower, box.upper),
  );
}

/** Draws the start of that number, and descends from it. */
type StartRunner = (index: number, minima: readonly EvaluatedPoint[]) => Descent;

function formulaStarts(
  problem: BoundedProblem,
  given: SamplingOptions["given"],
  random: Random,
): StartRunner {
  // A loss hides which parameters are linear, so the formula is read, and draws are completed, without it.
  const plain = problem.asLeastSquares();
  const structure = new SeparableStructure(plain);
  const evaluator = searchEvaluator(problem);
  const projected = new VariableProjection(plain.objective, plain.box, plain.linear);
  const complete = plain === problem ? undefined : (x: Float64Array): Float64Array => projected.evaluate(x).x;
  const sampler = new StartSampler(plain, structure, random);
  // Whether a minimum's terms were already ranked differs between threads, so that pass must not count.
  const uncounted = new BoundedProblem(problem.objective.uncounted(), problem.box);
  const selector = new StartSelector(
    { problem: uncounted, structure, sampler, random, given, complete },
    evaluator,
  );

  return (index, minima) => {
    sampler.startAfresh();
    const screened = descend(evaluator, problem.box, selector.start(index, minima), SCREENING);
    if (screened.isStationary || !(screened.cost < Infinity)) return screened;
    if (!(screened.cost < SCREENING_RATIO * (minima[0]?.cost ?? Infinity)) && index % UNSCREENED !== 0)
      return { ...screened, cost: Infinity };
    const descent = descend(evaluator, problem.box, screened.x, FULL_DESCENT);
    return { ...descent, path: [...screened.path.slice(0, -1), ...descent.path] };
  };
}

function prepare(setup: StartSetup, checkpoint: () => void): Task<StartInput> {
  const { given, seed, round } = setup;
  const counter = { residual: 0, jacobian: 0, checkpoint };
  const problem = problemFrom(setup, counter);
  let stream: Random;
  const random = (): number => stream();
  const states = StateSearch.of(problem);
  const descentOf: StartRunner = states
    ? (index, minima) => states.runStart(index, minima, given, random)
    : formulaStarts(problem, given, random);
  return ({ first, minima }, offset) => {
    stream = seededRandom(seed, STREAMS_PER_SEARCH * round + first + offset);
    counter.residual = counter.jacobian = 0;
    const descent = descentOf(first + offset, minima);
    return writeResult({ descent, residual: counter.residual, jacobian: counter.jacobian });
  };
}

export const START_JOB: PoolJob<StartSetup, StartInput> = { name: "start", prepare };
