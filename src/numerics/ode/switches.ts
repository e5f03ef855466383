// Keeps the modes of a problem's switches, and locates the times at which they change.
import { pieceOf } from "../spline";
import { EPSILON } from "../vector";
import type { InitialValueProblem } from "./problem";
import type { Segment } from "./segment";

/** A step is searched in so many parts, since a switching function may leave its interval and come back. */
const PARTS = 3;
const MAX_ITERATIONS = 200;

/** Two times that differ only by rounding, with a change of mode between them. */
export interface Crossing {
  readonly before: number;
  readonly after: number;
}

export class Switches {
  readonly modes: Float64Array;
  readonly hasTimed: boolean;
  readonly hasUntimed: boolean;
  private readonly values: Float64Array;
  private readonly states: Float64Array;

  constructor(private readonly problem: InitialValueProblem) {
    const { switches } = problem;
    this.modes = new Float64Array(switches.length);
    this.values = new Float64Array(switches.length);
    this.states = new Float64Array(problem.rates.size);
    this.hasTimed = switches.some(({ isTimed }) => isTimed);
    this.hasUntimed = switches.some(({ isTimed }) => !isTimed);
  }

  /** The switches whose modes do not hold at this point. */
  outdated(t: number, y: Float64Array): number[] {
    const found: number[] = [];
    if (this.modes.length > 0) this.problem.switching.evaluate(t, y, this.values);
    for (let index = 0; index < this.modes.length; index++) if (this.isOutside(index)) found.push(index);
    return found;
  }

  /** Brings the modes up to date at this point, but for those that are `kept`. */
  update(t: number, y: Float64Array, kept: readonly number[] = []): void {
    const { switches } = this.problem;
    for (let round = 0; round < switches.length; round++) {
      const index = this.outdated(t, y).find((candidate) => !kept.includes(candidate));
      if (index === undefined) return;
      const [{ thresholds }, value] = [switches[index], this.values[index]];
      this.modes[index] = thresholds === "integers" ? Math.floor(value) : pieceOf(thresholds, value);
      this.problem.activate(this.modes);
    }
  }

  /** The first crossing after `from` and up to `to`: of a timed switch, or along a segment of one that depends on states. */
  firstCrossing(from: number, to: number, segment?: Segment): Crossing | undefined {
    let before = from;
    for (const after of this.sampleTimes(from, to, segment)) {
      let crossing: Crossing | undefined;
      for (let round = 0; round <= this.modes.length; round++) {
        const end = crossing ? crossing.before : after;
        const index = end > before ? this.firstOutside(end, segment) : -1;
        if (index < 0) break;
        crossing = this.locate(index, before, end, segment);
      }
      if (crossing) return crossing;
      before = after;
    }
    return undefined;
  }

  /** The ends of some equal parts, and where a parabola through a part's ends and middle puts an extreme of a function. */
  private sampleTimes(from: number, to: number, segment: Segment | undefined): number[] {
    const { switches } = this.problem;
    const half = (to - from) / PARTS / 2;
    const valuesAt = (t: number): number[] => {
      this.evaluate(t, segment);
      return switches.map((_, index) => this.values[index]);
    };
    const times: number[] = [];
    for (let part = 0, left = valuesAt(from); part < PARTS; part++) {
      const [middle, end] = [
        from + (2 * part + 1) * half,
        part === PARTS - 1 ? to : from + (2 * part + 2) * half,
      ];
      const [centre, right] = [valuesAt(middle), valuesAt(end)];
      for (let index = 0; index < switches.length; index++) {
        const offset = (left[index] - right[index]) / (2 * (left[index] - 2 * centre[index] + right[index]));
        if (Math.abs(offset) < 1 && switches[index].isTimed === !segment) times.push(middle + offset * half);
      }
      times.push(end);
      left = right;
    }
    return times.sort((a, b) => a - b);
  }

  private evaluate(t: number, segment: Segment | undefined): void {
    segment?.read(t, this.states);
    this.problem.switching.evaluate(t, this.states, this.values);
  }

  private firstOutside(t: number, segment: Segment | undefined): number {
    const { switches } = this.problem;
    this.evaluate(t, segment);
    for (let index = 0; index < switches.length; index++)
      if (switches[index].isTimed === !segment && this.isOutside(index)) return index;
    return -1;
  }

  private isOutside(index: number): boolean {
    const [value, mode] = [this.values[index], this.modes[index]];
    return (
      value < this.threshold(index, mode) || (value >= this.threshold(index, mode + 1) && value < Infinity)
    );
  }

  /** The lower end of a mode's interval. */
  private threshold(index: number, mode: number): number {
    const { thresholds } = this.problem.switches[index];
    if (thresholds === "integers") return mode;
    return mode === 0 ? -Infinity : mode > thresholds.length ? Infinity : thresholds[mode - 1];
  }

  /** The Illinois form of regula falsi (Dowell and Jarratt 1971). The values at `after` have just been evaluated. */
  private locate(index: number, before: number, after: number, segment: Segment | undefined): Crossing {
    const lower = this.threshold(index, this.modes[index]);
    const level = this.values[index] < lower ? lower : this.threshold(index, this.modes[index] + 1);
    const least = EPSILON * this.problem.duration;
    let atAfter = this.values[index] - level;
    this.evaluate(before, segment);
    let atBefore = this.values[index] - level;
    let wasOutside: boolean | undefined;
    for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      const resolution = EPSILON * Math.max(Math.abs(before), Math.abs(after), least);
      if (after - before <= 2 * resolution) break;
      const secant = atBefore / (atBefore - atAfter);
      // A function that rests on its threshold gives the secant nothing to go by.
      const fraction = secant >= 0 && secant <= 1 && iteration % 4 !== 3 ? secant : 0.5;
      const t = Math.min(
        after - resolution,
        Math.max(before + resolution, before + fraction * (after - before)),
      );
      this.evaluate(t, segment);
      const isOutside = this.isOutside(index);
      const damping = isOutside === wasOutside ? 0.5 : 1;
      if (isOutside) [after, atAfter, atBefore] = [t, this.values[index] - level, damping * atBefore];
      else [before, atBefore, atAfter] = [t, this.values[index] - level, damping * atAfter];
      wasOutside = isOutside;
    }
    return { before, after };
  }
}
