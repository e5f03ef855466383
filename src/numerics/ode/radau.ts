// The implicit Runge–Kutta method Radau IIA, for stiff problems (Hairer and Wanner 1996, section IV.8).
//
// The stages of the states come from a simplified Newton iteration. Those of the sensitivities follow with the same
// factors, as in the staggered corrector of Feehery, Tolsma and Barton 1997. The error is estimated from the defect of
// the collocation polynomial between two nodes, so it is the error of the dense output, for stiff components too.
import { ComplexLu } from "./complex-lu";
import type { ExtendedSystem } from "./extended-system";
import { addSensitivities } from "./problem";
import { type RadauTableau, radauTableau } from "./radau-tableau";
import { Segment, type Stepper } from "./segment";

/** More stages allow longer steps, which repays their cost only at a tight tolerance. */
const STAGES = { loose: 4, tight: 8, tightBelow: 1e-7 };
/** Newton's iteration ends when the error that it leaves is this fraction of the error allowed. */
const NEWTON = { accuracy: 0.03, maxIterations: 12, slowestRate: 0.9 };
/** The last step's polynomial predicts the stages of a step up to so many times as long. */
const FURTHEST_PREDICTION = 4;

export class Radau implements Stepper {
  readonly errorOrder: number;
  readonly end: Float64Array;
  private readonly tableau: RadauTableau;
  private readonly stageCount: number;
  private readonly denseNodes: Float64Array;
  private readonly factors: ComplexLu[];
  /** ∂f/∂y at the start of the step, by rows. */
  private readonly jacobian: Float64Array;
  /** For each entry of z, its change from the start of the step at every stage; and its rate there. */
  private readonly changes: Float64Array;
  private readonly stageRates: Float64Array;
  /** The partials of f at each stage. */
  private readonly partials: Float64Array[];
  /** For each pair of eigenvalues, a complex vector over the states. */
  private readonly sides: Float64Array[];
  private readonly point: Float64Array;
  private readonly rates: Float64Array;
  private readonly column: Float64Array;
  private readonly coefficients: number[];
  private previous: Segment | undefined = undefined;
  private hasJacobian = false;
  private length = 0;
  private readonly memory = (state: number): number =>
    1 / (1 / this.length + Math.abs(this.jacobian[state * (this.system.stateCount + 1)]));

  constructor(private readonly system: ExtendedSystem) {
    const { size, stateCount, tolerance, problem } = system;
    const stages = (this.stageCount = tolerance < STAGES.tightBelow ? STAGES.tight : STAGES.loose);
    this.tableau = radauTableau(stages);
    this.errorOrder = stages + 1;
    this.denseNodes = new Float64Array(stages);
    for (let j = 1; j < stages; j++) this.denseNodes[j] = this.tableau.nodes[j - 1];
    this.factors = this.tableau.eigenvalues.map(() => new ComplexLu(stateCount));
    this.sides = this.factors.map(() => new Float64Array(2 * stateCount));
    this.partials = Array.from({ length: stages }, () => new Float64Array(problem.rates.rows.length));
    this.coefficients = new Array<number>((stages + 1) * size).fill(NaN);
    this.jacobian = new Float64Array(stateCount * stateCount);
    [this.changes, this.stageRates] = [new Float64Array(stages * size), new Float64Array(stages * size)];
    [this.end, this.point, this.rates, this.column] = [
      new Float64Array(size),
      new Float64Array(size),
      new Float64Array(size),
      new Float64Array(stages),
    ];
  }

  restart(): void {
    this.previous = undefined;
    this.hasJacobian = false;
  }

  attempt(t: number, h: number, z: Float64Array): number {
    const { system, factors } = this;
    const { size, stateCount } = system;
    if (!this.hasJacobian) this.updateJacobian(t, z);
    for (let pair = 0; pair < factors.length; pair++) {
      const eigenvalue = this.tableau.eigenvalues[pair];
      factors[pair].factorShifted(this.jacobian, eigenvalue[0] / h, eigenvalue[1] / h);
    }
    this.length = h;
    this.predict(t, h, z);
    if (!this.solveStages(t, z, 0, stateCount)) return NaN;
    const ofStates = this.errorOf(t, z, 0, stateCount);
    if (size === stateCount || !(ofStates <= 1)) return ofStates;
    for (let stage = 0; stage < this.stageCount; stage++) {
      this.moveToStage(stage, z, 0, stateCount);
      const time = t + this.tableau.nodes[stage] * h;
      system.problem.rates.linearize(time, this.point, this.rates, this.partials[stage]);
    }
    if (!this.solveStages(t, z, stateCount, size)) return NaN;
    return Math.max(ofStates, this.errorOf(t, z, stateCount, size));
  }

  accept(t: number, h: number, z: Float64Array): Segment {
    const { stageCount, changes, denseNodes, coefficients } = this;
    const { nodes } = this.tableau;
    for (let i = 0; i < z.length; i++) {
      // Divided differences, over 0 and the nodes.
      const first = i * (stageCount + 1);
      coefficients[first] = 0;
      for (let j = 0; j < stageCount; j++) coefficients[first + j + 1] = changes[i * stageCount + j];
      for (let level = 1; level <= stageCount; level++) {
        for (let j = stageCount; j >= level; j--) {
          const difference = coefficients[first + j] - coefficients[first + j - 1];
          coefficients[first + j] = difference / (nodes[j - 1] - denseNodes[j - level]);
        }
      }
      coefficients[first] = z[i];
    }
    this.hasJacobian = false;
    return (this.previous = new Segment(t, h, denseNodes, coefficients.slice()));
  }

  private updateJacobian(t: number, z: Float64Array): void {
    const { jacobian } = this;
    const { stateCount, problem } = this.system;
    const { rows, columns } = problem.rates;
    const partials = this.partials[0];
    problem.rates.linearize(t, z, this.rates, partials);
    // It only guides the iteration, which can do without an entry that is infinite.
    for (let k = 0; k < rows.length; k++)
      if (columns[k] < stateCount)
        jacobian[rows[k] * stateCount + columns[k]] = Number.isFinite(partials[k]) ? partials[k] : 0;
    this.hasJacobian = true;
  }

  private predict(t: number, h: number, z: Float64Array): void {
    const { changes, stageCount, previous } = this;
    if (!previous || h > FURTHEST_PREDICTION * previous.length) return void changes.fill(0);
    for (let i = 0; i < z.length; i++)
      for (let j = 0; j < stageCount; j++)
        changes[i * stageCount + j] = previous.value(i, t + this.tableau.nodes[j] * h) - z[i];
  }

  private moveToStage(stage: number, z: Float64Array, first: number, end: number): void {
    const { point, changes, stageCount } = this;
    for (let i = first; i < end; i++) point[i] = z[i] + changes[i * stageCount + stage];
  }

  /** Newton's iteration for the entries from `first` to `end`: the states, or all the sensitivities. */
  private solveStages(t: number, z: Float64Array, first: number, end: number): boolean {
    const { system, changes, stageCount } = this;
    let before = Infinity;
    for (let iteration = 0; iteration < NEWTON.maxIterations; iteration++) {
      this.updateStageRates(t, z, first, end);
      for (let block = first; block < end; block += system.stateCount) this.correct(block);
      for (let i = first; i < end; i++) this.end[i] = z[i] + changes[(i + 1) * stageCount - 1];
      system.weigh(z, this.end, this.memory);
      let size = 0;
      for (let i = first; i < end; i++) size = Math.max(size, this.rates[i] * system.weights[i]);
      const rate = size / before;
      if (size <= NEWTON.accuracy || (iteration > 0 && size * rate <= NEWTON.accuracy * (1 - rate)))
        return true;
      // A state that starts from zero may first move in a later iteration, which is no divergence.
      if (!(rate < NEWTON.slowestRate) && (this.previous || !(size < Infinity))) break;
      before = size;
    }
    this.previous = undefined;
    return false;
  }

  private updateStageRates(t: number, z: Float64Array, first: number, end: number): void {
    const { point, rates, stageRates, stageCount } = this;
    const { stateCount, problem } = this.system;
    for (let stage = 0; stage < stageCount; stage++) {
      this.moveToStage(stage, z, first, end);
      if (first === 0) {
        problem.rates.evaluate(t + this.tableau.nodes[stage] * this.length, point, rates);
      } else {
        for (let i = first; i < end; i++) rates[i] = 0;
        addSensitivities(problem.rates, this.partials[stage], point, stateCount, rates);
      }
      for (let i = first; i < end; i++) stageRates[i * stageCount + stage] = rates[i];
    }
  }

  /** One Newton step for a block of n entries. It leaves the size of each entry's correction in `rates`. */
  private correct(block: number): void {
    const { changes, stageRates, stageCount, column, sides, factors, length } = this;
    const { differentiation, toEigenbasis, fromEigenbasis } = this.tableau;
    const { stateCount } = this.system;
    for (let state = 0; state < stateCount; state++) {
      const at = (block + state) * stageCount;
      for (let j = 0; j < stageCount; j++)
        column[j] = stageRates[at + j] - rowTimes(differentiation, j, changes, at, stageCount) / length;
      for (let j = 0; j < stageCount; j++)
        sides[j >> 1][2 * state + (j & 1)] = rowTimes(toEigenbasis, j, column, 0, stageCount);
    }
    for (let pair = 0; pair < factors.length; pair++) factors[pair].solve(sides[pair]);
    for (let state = 0; state < stateCount; state++) {
      let largest = 0;
      for (let j = 0; j < stageCount; j++) column[j] = sides[j >> 1][2 * state + (j & 1)];
      for (let j = 0; j < stageCount; j++) {
        const correction = rowTimes(fromEigenbasis, j, column, 0, stageCount);
        changes[(block + state) * stageCount + j] += correction;
        largest = Math.max(largest, Math.abs(correction));
      }
      this.rates[block + state] = largest;
    }
  }

  /** A defect d leaves an error of about (λ/h − J)⁻¹·d: a part of h·d in a slow component, and d/|J| in a fast one. */
  private errorOf(t: number, z: Float64Array, first: number, end: number): number {
    const { system, point, rates, changes, stageCount, length } = this;
    const { probe } = this.tableau;
    const side = this.sides[0];
    for (let i = 0; i < end; i++)
      point[i] = z[i] + rowTimes(probe.value, 0, changes, i * stageCount, stageCount);
    if (first === 0) system.problem.rates.evaluate(t + probe.at * length, point, rates);
    else system.rates(t + probe.at * length, point, rates);
    let error = 0;
    for (let block = first; block < end; block += system.stateCount) {
      for (let k = 0, i = block; k < side.length; k += 2, i++) {
        side[k] = rates[i] - rowTimes(probe.slope, 0, changes, i * stageCount, stageCount) / length;
        side[k + 1] = 0;
      }
      this.factors[0].solve(side);
      for (let k = 0, i = block; k < side.length; k += 2, i++)
        error = Math.max(error, (Math.abs(side[k]) + Math.abs(side[k + 1])) * system.weights[i]);
    }
    return error;
  }
}

/** One row of a matrix with `width` columns, times the stretch of a vector that begins at `first`. */
function rowTimes(
  matrix: Float64Array,
  row: number,
  vector: Float64Array,
  first: number,
  width: number,
): number {
  let sum = 0;
  for (let k = 0, at = row * width; k < width; k += 2, at += 2)
    sum += matrix[at] * vector[first + k] + matrix[at + 1] * vector[first + k + 1];
  return sum;
}
