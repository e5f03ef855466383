// What both back ends share: a pass goes over the rows a block at a time, so that its numbers stay in the cache,
// and so that the engine can swap in optimised code between two blocks.
import type { Matrix } from "../../linalg/matrix";
import type { Action, Frame } from "./frame";
import type { Kernel, Pass } from "./kernel";
import type { Program } from "./program";

const MAX_BLOCK_ROWS = 256;
/** Programs with many registers take fewer rows at a time. */
const MAX_BLOCK_VALUES = 1 << 20;

export function blockRowsFor({ registers }: Program): number {
  return Math.max(1, Math.min(MAX_BLOCK_ROWS, Math.floor(MAX_BLOCK_VALUES / registers.length)));
}

export abstract class BlockKernel implements Kernel {
  protected abstract readonly frame: Frame;
  protected abstract readonly blockRows: number;
  /** The distance between two outputs in a block. */
  protected abstract readonly stride: number;

  /** Readies the frame for a pass, and gives the actions that leave each row's outputs in `frame.output`. */
  protected abstract prepareBlocks(): readonly Action[];
  /** The same for actions that sum each output over the rows. */
  protected abstract prepareTotals(): readonly Action[];
  /** The sum of squares of one output over the block. */
  protected abstract squaresOf(output: number, count: number): number;

  abstract fold(pass: Pass, triangle: Matrix): number;

  evaluate(pass: Pass, into: Matrix, firstRow: number): void {
    const { frame, stride } = this;
    this.eachBlock(pass, this.prepareBlocks(), (count) => {
      for (let k = 0; k < into.columns; k++)
        into.data.set(
          frame.output.subarray(k * stride, k * stride + count),
          k * into.rows + firstRow + frame.firstRow,
        );
    });
  }

  sumOfSquares(pass: Pass): number {
    let sum = 0;
    this.eachBlock(pass, this.prepareBlocks(), (count) => (sum += this.squaresOf(0, count)));
    return sum;
  }

  total(pass: Pass, totals: Float64Array): void {
    const actions = this.prepareTotals();
    Object.assign(this.frame, { output: totals, stride: 1, rowMask: 0 });
    this.run(pass, actions);
  }

  protected eachBlock(pass: Pass, actions: readonly Action[], use: Action): void {
    this.frame.stride = this.stride;
    this.frame.rowMask = -1;
    this.run(pass, actions, use);
  }

  private run({ inputs, rows, checkpoint }: Pass, actions: readonly Action[], use?: Action): void {
    const { frame, blockRows } = this;
    frame.inputs = inputs;
    frame.columns = rows.columns;
    for (let first = 0; first < rows.rowCount; first += blockRows) {
      if (first > 0) checkpoint?.();
      const count = Math.min(blockRows, rows.rowCount - first);
      frame.firstRow = first;
      if (use) frame.output.fill(0);
      for (let k = 0; k < actions.length; k++) actions[k](count);
      use?.(count);
    }
  }
}
