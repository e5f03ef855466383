// The WebAssembly SIMD back end. The workspace holds the frame, then the tape, then the triangle.
import type { Matrix } from "../../../linalg/matrix";
import { copyRange } from "../../../linalg/vector";
import { DOUBLE } from "../../../linalg/wasm/instructions";
import { columnRoutines } from "../../../linalg/wasm/routines";
import { ROW_GROUP, padded, strideFor, workspace } from "../../../linalg/wasm/workspace";
import { BlockKernel, blockRowsFor } from "../block-kernel";
import { Frame } from "../frame";
import type { Pass } from "../kernel";
import type { Program } from "../program";
import { fusionFor } from "./fusion";
import { Tape } from "./tape";

export class SimdKernel extends BlockKernel {
  protected readonly frame: Frame;
  protected readonly blockRows: number;
  private readonly routines = columnRoutines();
  private readonly tape: Tape;
  private readonly triangleAt: number;

  /** Unless it `fuses` steps into code of its own, it suits problems too small to repay that. */
  constructor(program: Program, expectedRows: number, fuses: boolean) {
    super();
    this.blockRows = padded(Math.min(expectedRows, blockRowsFor(program)));
    const frame = (this.frame = new Frame(program, strideFor(this.blockRows), !fuses));
    this.tape = new Tape(frame, frame.end, fuses ? fusionFor(frame) : undefined);
    this.triangleAt = this.tape.start + this.tape.image.length;
  }

  fold(pass: Pass, triangle: Matrix): number {
    const { frame, triangleAt } = this;
    const size = triangle.columns;
    const stride = frame.outputStride * DOUBLE;
    const memory = workspace(triangleAt + size * size);
    let sum = 0;
    this.begin(pass);
    memory.set(triangle.data, triangleAt);
    for (let first = 0; first < pass.rows.rowCount; first += this.blockRows) {
      const count = this.runBlock(pass, first);
      sum += this.squaresOf(size - 1, count);
      for (let k = 0; k < size - 1; k++) this.clearPadding(k, count);
      this.routines.fold(frame.outputsAt * DOUBLE, stride, triangleAt * DOUBLE, size, count, count);
    }
    copyRange(memory, triangleAt, size * size, triangle.data, 0);
    return sum;
  }

  protected occupy(): void {
    const { frame, tape } = this;
    frame.occupy(workspace(this.triangleAt));
    frame.memory.set(tape.image, tape.start);
  }

  protected runSteps(count: number): void {
    const { memory, program } = this.frame;
    // Leftovers in the lanes past the last row could be NaN, for which the machine would pause in vain.
    for (let k = 0; k < program.columns.length; k++) {
      const column = this.frame.addressOf(program.columns[k].target);
      for (let row = count; row % ROW_GROUP !== 0; row++) memory[column + row] = memory[column];
    }
    this.tape.run(count);
  }

  protected squaresOf(output: number, count: number): number {
    this.clearPadding(output, count);
    const address = (this.frame.outputsAt + output * this.frame.outputStride) * DOUBLE;
    return this.routines.dot(address, address, padded(count) * DOUBLE);
  }

  private clearPadding(output: number, count: number): void {
    const { memory, outputsAt, outputStride } = this.frame;
    for (let row = count; row % ROW_GROUP !== 0; row++) memory[outputsAt + output * outputStride + row] = 0;
  }
}
