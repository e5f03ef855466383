// What both back ends share: a pass goes over the rows a block at a time, so that its numbers stay in the cache,
// and so that the engine can swap in optimised code between two blocks.
import type { Largest } from "../../linalg/largest";
import type { Matrix } from "../../linalg/matrix";
import { copyRange } from "../../linalg/vector";
import type { Frame } from "./frame";
import type { Kernel, Pass } from "./kernel";
import type { Program } from "./program";

/** Long blocks leave little to JavaScript, which is slow until V8 has optimised it. */
const BLOCK_ROWS = { usual: 256, most: 2048 };
/** A block is longer than usual only within the second-level cache, and shorter only to bound its memory. */
const BLOCK_VALUES = { inCache: 1 << 17, most: 1 << 20 };

export function blockRowsFor({ registers, outputs, isSummed }: Program): number {
  const { usual, most } = BLOCK_ROWS;
  const width = registers.length + (isSummed ? 0 : outputs);
  const inCache = Math.min(most, usual * Math.floor(BLOCK_VALUES.inCache / width / usual));
  return inCache || Math.max(1, Math.min(usual, Math.floor(BLOCK_VALUES.most / registers.length)));
}

export abstract class BlockKernel implements Kernel {
  protected abstract readonly frame: Frame;
  protected abstract readonly blockRows: number;

  /** Gives the frame its memory, with the constants set. */
  protected abstract occupy(): void;
  /** Adds what the block's rows give to the outputs. */
  protected abstract runSteps(count: number): void;
  /** The sum of squares of one output over the block. */
  protected abstract squaresOf(output: number, count: number): number;

  abstract fold(pass: Pass, triangle: Matrix): number;

  evaluate(pass: Pass, into: Matrix, firstRow: number): void {
    const { frame } = this;
    this.begin(pass);
    for (let first = 0; first < pass.rows.rowCount; first += this.blockRows) {
      const count = this.runBlock(pass, first);
      for (let k = 0; k < into.columns; k++) {
        const from = frame.outputsAt + k * frame.outputStride;
        copyRange(frame.memory, from, count, into.data, k * into.rows + firstRow + first);
      }
    }
  }

  sumOfSquares(pass: Pass, largest?: Largest): number {
    let sum = 0;
    this.begin(pass);
    for (let first = 0; first < pass.rows.rowCount; first += this.blockRows) {
      const count = this.runBlock(pass, first);
      largest?.scan(this.frame.memory, this.frame.outputsAt, count, first);
      sum += this.squaresOf(0, count);
    }
    return sum;
  }

  total(pass: Pass, totals: Float64Array): void {
    const { frame } = this;
    this.begin(pass);
    frame.memory.set(totals, frame.outputsAt);
    for (let first = 0; first < pass.rows.rowCount; first += this.blockRows) this.runBlock(pass, first);
    copyRange(frame.memory, frame.outputsAt, totals.length, totals, 0);
  }

  protected begin({ inputs }: Pass): void {
    this.occupy();
    const { memory, places, program } = this.frame;
    copyRange(inputs, 0, Math.min(inputs.length, program.inputs), memory, places.inputsAt);
    // A caller may leave out the inputs that its formula does not read.
    for (let k = inputs.length; k < program.inputs; k++) memory[places.inputsAt + k] = NaN;
  }

  /** Works out the block that begins at row `first`, and returns how many rows it has. */
  protected runBlock({ rows, checkpoint }: Pass, first: number): number {
    if (first > 0) checkpoint?.();
    const { frame } = this;
    const { memory, program } = frame;
    const count = Math.min(this.blockRows, rows.rowCount - first);
    for (let k = 0; k < program.columns.length; k++) {
      const { id, target } = program.columns[k];
      copyRange(rows.columns.get(id) as Float64Array, first, count, memory, frame.addressOf(target));
    }
    if (!program.isSummed) memory.fill(0, frame.outputsAt, frame.end);
    this.runSteps(count);
    return count;
  }
}
