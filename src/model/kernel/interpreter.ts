// The JavaScript back end. Each step runs over a whole block of rows, so there is nothing to compile and
// the loops that do the work are already warm from earlier problems.
import type { Matrix } from "../../linalg/matrix";
import { foldRows } from "../../linalg/triangular";
import { sumOfSquares, zeros } from "../../linalg/vector";
import { BlockKernel, blockRowsFor } from "./block-kernel";
import { type Action, Frame } from "./frame";
import type { Pass } from "./kernel";
import { type Program, type Step, turnOf } from "./program";

let scratch = new Float64Array(0);

/** Registers hold nothing between passes, so all programs share one memory, which stays in the cache. */
function scratchFor(length: number): Float64Array {
  if (scratch.length < length) scratch = new Float64Array(2 * length);
  return scratch;
}

export class Interpreter extends BlockKernel {
  protected readonly frame: Frame;
  protected readonly blockRows: number;
  protected readonly stride: number;
  private readonly actions: Action[];
  private block?: Float64Array;

  constructor(program: Program, expectedRows: number) {
    super();
    this.stride = this.blockRows = Math.max(1, Math.min(expectedRows, blockRowsFor(program)));
    this.frame = new Frame(program, { varying: this.blockRows, uniform: 1 });
    this.actions = this.actionsOf(program.steps);
  }

  fold(pass: Pass, triangle: Matrix): number {
    let sum = 0;
    this.eachBlock(pass, this.prepareBlocks(), (count) => {
      sum += this.squaresOf(triangle.columns - 1, count);
      foldRows(triangle, { data: this.frame.output, stride: this.stride, rows: count });
    });
    return sum;
  }

  protected prepareBlocks(): readonly Action[] {
    this.frame.occupy(scratchFor(this.frame.size));
    this.frame.output = this.block ??= zeros(this.frame.program.outputs * this.stride);
    return this.actions;
  }

  protected prepareTotals(): readonly Action[] {
    this.frame.occupy(scratchFor(this.frame.size));
    return this.actions;
  }

  protected squaresOf(output: number, count: number): number {
    return sumOfSquares(this.frame.output, output * this.stride, count);
  }

  private actionsOf(steps: readonly Step[]): Action[] {
    const { frame } = this;
    return steps.map((step) =>
      step.kind === "loop" ? frame.repeat(step, this.actionsOf(turnOf(step))) : frame.actionOf(step),
    );
  }
}
