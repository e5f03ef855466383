// The WebAssembly SIMD back end. The workspace holds the registers, then a block of outputs, then the triangle.
import type { Matrix } from "../../../linalg/matrix";
import { Folder, strideFor } from "../../../linalg/wasm/fold";
import { DOUBLE, VECTOR } from "../../../linalg/wasm/instructions";
import { columnRoutines, padded } from "../../../linalg/wasm/routines";
import { workspace } from "../../../linalg/wasm/workspace";
import { BlockKernel, blockRowsFor } from "../block-kernel";
import { type Action, Frame } from "../frame";
import type { Pass } from "../kernel";
import type { Program } from "../program";
import { translate } from "./translator";

export class SimdKernel extends BlockKernel {
  protected readonly frame: Frame;
  protected readonly blockRows: number;
  protected readonly stride: number;
  private readonly outputsAt: number;
  private readonly outputsEnd: number;
  private blockActions?: readonly Action[];
  private totalActions?: readonly Action[];

  constructor(program: Program) {
    super();
    this.blockRows = padded(blockRowsFor(program));
    this.stride = strideFor(this.blockRows);
    this.frame = new Frame(program, { varying: this.stride, uniform: VECTOR / DOUBLE });
    this.outputsAt = padded(this.frame.size);
    this.outputsEnd = this.outputsAt + program.outputs * this.stride;
  }

  fold(pass: Pass, triangle: Matrix): number {
    const { outputsAt, outputsEnd, stride } = this;
    const size = triangle.columns;
    const memory = workspace(outputsEnd + size * size);
    const folder = new Folder(memory, { block: outputsAt, stride, triangle: outputsEnd, size });
    let sum = 0;
    memory.set(triangle.data, outputsEnd);
    this.eachBlock(pass, this.prepareBlocks(), (count) => {
      sum += this.squaresOf(size - 1, count);
      for (let k = 0; k < size - 1; k++) this.clearOddLane(k, count);
      folder.fold(count);
    });
    triangle.data.set(memory.subarray(outputsEnd, outputsEnd + size * size));
    return sum;
  }

  protected prepareBlocks(): readonly Action[] {
    const { frame, outputsAt, outputsEnd, stride } = this;
    frame.occupy(workspace(outputsEnd));
    frame.output = frame.memory.subarray(outputsAt, outputsEnd);
    return (this.blockActions ??= translate(frame, { start: outputsAt, stride }));
  }

  protected prepareTotals(): readonly Action[] {
    this.frame.occupy(workspace(this.outputsAt));
    return (this.totalActions ??= translate(this.frame));
  }

  protected squaresOf(output: number, count: number): number {
    this.clearOddLane(output, count);
    const address = (this.outputsAt + output * this.stride) * DOUBLE;
    return columnRoutines().dot(address, address, padded(count) * DOUBLE);
  }

  /** After an odd number of rows, the last vector's second lane has worked on leftovers. */
  private clearOddLane(output: number, count: number): void {
    this.frame.output[output * this.stride + count] = 0;
  }
}
