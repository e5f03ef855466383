// Carries the states and their sensitivities across jumps and switches (Galán, Feehery and Barton 1999).
//
// An event at a time τ that depends on the parameters moves with them. So the total derivative S + f·∂τ/∂p is what passes
// through it: f before the event is added, the event is applied, and f after it is taken away again.
import type { ExtendedSystem } from "./extended-system";
import { type Jump, type VectorFunction, addSensitivities } from "./problem";
import { Switches } from "./switches";

/** The modes start as they were this fraction of the duration earlier, so that a delay of zero has a derivative. */
const JUST_BEFORE = 1e-14;

interface ScheduledJump {
  readonly jump: Jump;
  /** The time, and then its derivative by each parameter. */
  readonly time: Float64Array;
}

export class Events {
  readonly switches: Switches;
  /** The next one is last. */
  private pending: ScheduledJump[] = [];
  private readonly blocks: number;

  /** It changes `z` in place. */
  constructor(
    private readonly system: ExtendedSystem,
    private readonly z: Float64Array,
  ) {
    this.switches = new Switches(system.problem);
    this.blocks = system.size / system.stateCount;
  }

  get nextJumpTime(): number {
    return this.pending.length > 0 ? this.pending[this.pending.length - 1].time[0] : Infinity;
  }

  /** Sets z to the initial values. Gives a jump that cannot be made, because its time is not at or after the start. */
  begin(): Jump | undefined {
    const { z, switches } = this;
    const { problem } = this.system;
    const { start } = problem;
    problem.activate(switches.modes);
    z.set(this.differentiate(problem.initial, start).values);
    switches.update(start - JUST_BEFORE * Math.max(problem.duration, Math.abs(start)), z);
    this.pending = problem.jumps
      .map((jump) => ({ jump, time: this.differentiate(jump.time, start).values }))
      .sort((a, b) => a.time[0] - b.time[0])
      .reverse();
    return this.pending.findLast(({ time }) => !(time[0] >= start))?.jump;
  }

  /** Makes the jumps that are due at t, and then changes the modes that no longer hold. */
  applyAt(t: number): void {
    const { z, switches } = this;
    while (this.nextJumpTime <= t) {
      const { jump, time } = this.pending.pop() as ScheduledJump;
      this.pass(t, time, switches.outdated(t, z), () => this.assign(jump, t));
    }
    for (let round = 0; round < switches.modes.length; round++) {
      const [index, ...others] = switches.outdated(t, z);
      if (index === undefined) return;
      this.pass(t, this.crossingTime(index, t), others);
    }
  }

  /** The modes that an event puts out of date change with it. Those that were so before are events of their own. */
  private pass(t: number, time: Float64Array, outdated: readonly number[], change?: () => void): void {
    const moves = time.some((slope, block) => block > 0 && slope !== 0);
    if (moves) this.addRates(t, time, 1);
    change?.();
    this.switches.update(t, this.z, outdated);
    if (moves) this.addRates(t, time, -1);
  }

  private addRates(t: number, time: Float64Array, sign: number): void {
    const { z } = this;
    const rates = this.ratesAt(t);
    for (let block = 1; block < this.blocks; block++)
      for (let i = 0; i < rates.length; i++) z[block * rates.length + i] += sign * rates[i] * time[block];
  }

  private ratesAt(t: number): Float64Array {
    const rates = new Float64Array(this.system.stateCount);
    this.system.problem.rates.evaluate(t, this.z, rates);
    return rates;
  }

  private assign({ state, value }: Jump, t: number): void {
    const { values } = this.differentiate(value, t);
    for (let block = 0; block < this.blocks; block++)
      this.z[block * this.system.stateCount + state] = values[block];
  }

  /** From g(τ, y(τ), p) = threshold, by the implicit function theorem. A function that only touches it gives no slope. */
  private crossingTime(index: number, t: number): Float64Array {
    const { stateCount, problem } = this.system;
    const { rows, columns, size } = problem.switching;
    const time = new Float64Array(this.blocks);
    if (this.blocks === 1) return time;
    const { values, partials } = this.differentiate(problem.switching, t);
    const rates = this.ratesAt(t);
    let speed = 0;
    for (let k = 0; k < rows.length; k++)
      if (rows[k] === index && columns[k] <= stateCount)
        speed += partials[k] * (columns[k] < stateCount ? rates[columns[k]] : 1);
    for (let block = 1; block < this.blocks; block++) {
      const slope = -values[block * size + index] / speed;
      time[block] = Number.isFinite(slope) ? slope : 0;
    }
    return time;
  }

  /** A function's values at z, followed by their derivatives by each parameter. */
  private differentiate(fn: VectorFunction, t: number): { values: Float64Array; partials: Float64Array } {
    const [values, partials] = [new Float64Array(fn.size * this.blocks), new Float64Array(fn.rows.length)];
    fn.linearize(t, this.z, values, partials);
    if (this.blocks > 1) addSensitivities(fn, partials, this.z, this.system.stateCount, values);
    return { values, partials };
  }
}
