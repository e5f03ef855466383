// The JavaScript back end. Each step runs over a whole block of rows, so there is nothing to compile and
// the loops that do the work are already warm from earlier problems.
import type { Matrix } from "../../linalg/matrix";
import { foldRows } from "../../linalg/triangular";
import { sumOfSquares } from "../../linalg/vector";
import { BlockKernel, blockRowsFor } from "./block-kernel";
import { type Action, Frame } from "./frame";
import type { Pass } from "./kernel";
import { type Program, type Step, turnOf } from "./program";

/** Registers hold nothing between passes, so all programs share one memory, which stays in the cache. */
let scratch = new Float64Array(0);

export class Interpreter extends BlockKernel {
  protected readonly frame: Frame;
  protected readonly blockRows: number;
  private readonly actions: Action[];

  constructor(program: Program, expectedRows: number) {
    super();
    this.blockRows = Math.max(1, Math.min(expectedRows, blockRowsFor(program)));
    this.frame = new Frame(program, this.blockRows);
    this.actions = this.actionsOf(program.steps);
  }

  fold(pass: Pass, triangle: Matrix): number {
    const { frame } = this;
    let sum = 0;
    this.begin(pass);
    const data = frame.memory.subarray(frame.outputsAt, frame.end);
    for (let first = 0; first < pass.rows.rowCount; first += this.blockRows) {
      const count = this.runBlock(pass, first);
      sum += this.squaresOf(triangle.columns - 1, count);
      foldRows(triangle, { data, stride: frame.outputStride, rows: count });
    }
    return sum;
  }

  protected occupy(): void {
    const { frame } = this;
    if (scratch.length < frame.end) scratch = new Float64Array(2 * frame.end);
    frame.occupy(scratch);
  }

  protected runSteps(count: number): void {
    const { actions } = this;
    for (let k = 0; k < actions.length; k++) actions[k](count);
  }

  protected squaresOf(output: number, count: number): number {
    const { memory, outputsAt, outputStride } = this.frame;
    return sumOfSquares(memory, outputsAt + output * outputStride, count);
  }

  private actionsOf(steps: readonly Step[]): Action[] {
    const { frame } = this;
    return steps.map((step) =>
      step.kind === "loop" ? frame.repeat(step, this.actionsOf(turnOf(step))) : frame.actionOf(step),
    );
  }
}
