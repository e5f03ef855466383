// What both back ends share: a pass goes over the rows a strip at a time, so that its numbers stay in the cache,
// and so that the engine can swap in optimised code between two strips.
import type { Largest } from "../numerics/largest";
import type { Matrix } from "../numerics/matrix";
import { copyRange } from "../numerics/vector";
import type { Frame } from "./frame";
import type { Kernel, Pass } from "./kernel";
import type { Schedule } from "./schedule";

/** Long strips leave little to JavaScript, which is slow until V8 has optimised it. */
const STRIP_ROWS = { usual: 256, most: 2048 };
/** A strip is longer than usual only within the second-level cache, and shorter only to bound its memory. */
const STRIP_VALUES = { inCache: 1 << 17, most: 1 << 20 };

export function stripRowsFor({ registers, outputs, isSummed }: Schedule): number {
  const { usual, most } = STRIP_ROWS;
  const width = registers.length + (isSummed ? 0 : outputs);
  const inCache = Math.min(most, usual * Math.floor(STRIP_VALUES.inCache / width / usual));
  return inCache || Math.max(1, Math.min(usual, Math.floor(STRIP_VALUES.most / registers.length)));
}

export abstract class StripKernel implements Kernel {
  protected abstract readonly frame: Frame;
  protected abstract readonly stripRows: number;

  /** Gives the frame its memory, with the constants set. */
  protected abstract occupy(): void;
  /** Adds what the strip's rows give to the outputs. */
  protected abstract runSteps(count: number): void;
  /** The sum of squares of one output over the strip. */
  protected abstract squaresOf(output: number, count: number): number;

  abstract fold(pass: Pass, rFactor: Matrix): number;

  evaluate(pass: Pass, into: Matrix, firstRow: number): void {
    const { frame } = this;
    this.begin(pass);
    for (let first = 0; first < pass.rows.rowCount; first += this.stripRows) {
      const count = this.runStrip(pass, first);
      for (let k = 0; k < into.columns; k++) {
        const from = frame.outputsAt + k * frame.outputStride;
        copyRange(frame.memory, from, count, into.data, k * into.rows + firstRow + first);
      }
    }
  }

  sumOfSquares(pass: Pass, largest?: Largest): number {
    let sum = 0;
    this.begin(pass);
    for (let first = 0; first < pass.rows.rowCount; first += this.stripRows) {
      const count = this.runStrip(pass, first);
      largest?.scan(this.frame.memory, this.frame.outputsAt, count, first);
      sum += this.squaresOf(0, count);
    }
    return sum;
  }

  total(pass: Pass, totals: Float64Array): void {
    const { frame } = this;
    this.begin(pass);
    frame.memory.set(totals, frame.outputsAt);
    for (let first = 0; first < pass.rows.rowCount; first += this.stripRows) this.runStrip(pass, first);
    copyRange(frame.memory, frame.outputsAt, totals.length, totals, 0);
  }

  protected begin({ inputs, checkpoint }: Pass): void {
    this.frame.checkpoint = checkpoint;
    this.occupy();
    const { memory, places, schedule } = this.frame;
    copyRange(inputs, 0, Math.min(inputs.length, schedule.inputs), memory, places.inputsAt);
    // A caller may leave out the inputs that its formula does not read.
    for (let k = inputs.length; k < schedule.inputs; k++) memory[places.inputsAt + k] = NaN;
  }

  /** Works out the strip that begins at row `first`, and returns how many rows it has. */
  protected runStrip({ rows, checkpoint }: Pass, first: number): number {
    if (first > 0) checkpoint?.();
    const { frame } = this;
    const { memory, schedule } = frame;
    const count = Math.min(this.stripRows, rows.rowCount - first);
    for (let k = 0; k < schedule.columns.length; k++) {
      const { id, target } = schedule.columns[k];
      copyRange(rows.columns.get(id) as Float64Array, first, count, memory, frame.addressOf(target));
    }
    if (!schedule.isSummed) memory.fill(0, frame.outputsAt, frame.end);
    this.runSteps(count);
    return count;
  }
}
