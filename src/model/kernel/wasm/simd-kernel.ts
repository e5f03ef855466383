// The WebAssembly SIMD back end. The workspace holds the registers, then a block of outputs, then the triangle.
import type { Matrix } from "../../../linalg/matrix";
import { Folder, strideFor } from "../../../linalg/wasm/fold";
import { DOUBLE, VECTOR } from "../../../linalg/wasm/instructions";
import { ROW_GROUP, columnRoutines, padded } from "../../../linalg/wasm/routines";
import { workspace } from "../../../linalg/wasm/workspace";
import { BlockKernel, blockRowsFor } from "../block-kernel";
import { type Action, Frame } from "../frame";
import type { Pass } from "../kernel";
import type { Program } from "../program";
import { stockActions, translate } from "./translator";

export class SimdKernel extends BlockKernel {
  protected readonly frame: Frame;
  protected readonly blockRows: number;
  protected readonly stride: number;
  private readonly outputsAt: number;
  private readonly outputsEnd: number;
  private readonly actionsOf: typeof translate;
  private blockActions?: readonly Action[];
  private totalActions?: readonly Action[];

  /** Unless it `fuses` steps into code of its own, it suits problems too small to repay that. */
  constructor(program: Program, expectedRows: number, fuses: boolean) {
    super();
    this.actionsOf = fuses ? translate : stockActions;
    this.blockRows = padded(Math.min(expectedRows, blockRowsFor(program)));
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
      for (let k = 0; k < size - 1; k++) this.clearPadding(k, count);
      folder.fold(count);
    });
    triangle.data.set(memory.subarray(outputsEnd, outputsEnd + size * size));
    return sum;
  }

  protected prepareBlocks(): readonly Action[] {
    const { frame, outputsAt, outputsEnd, stride } = this;
    frame.occupy(workspace(outputsEnd));
    frame.output = frame.memory.subarray(outputsAt, outputsEnd);
    return (this.blockActions ??= this.actionsOf(frame, { start: outputsAt, stride }));
  }

  protected prepareTotals(): readonly Action[] {
    this.frame.occupy(workspace(this.outputsAt));
    return (this.totalActions ??= this.actionsOf(this.frame));
  }

  protected squaresOf(output: number, count: number): number {
    this.clearPadding(output, count);
    const address = (this.outputsAt + output * this.stride) * DOUBLE;
    return columnRoutines().dot(address, address, padded(count) * DOUBLE);
  }

  /** The lanes past the last row have worked on leftovers. */
  private clearPadding(output: number, count: number): void {
    for (let row = count; row % ROW_GROUP !== 0; row++) this.frame.output[output * this.stride + row] = 0;
  }
}
