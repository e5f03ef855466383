// Chooses a program's back end. The two round differently, so the choice rests on counts alone: never on the clock,
// on threads, or on what ran before.
import { hasSimd } from "../../linalg/wasm/workspace";
import { Interpreter } from "./interpreter";
import type { Kernel, Rows } from "./kernel";
import { type Program, stepsPerRow } from "./program";
import { SimdKernel } from "./wasm/simd-kernel";

/** Compiling repays itself from so many operations over all passes, and so many more for each register. */
const WORTH_COMPILING = { work: 3e6, perRegister: 1e4, rows: 12 };
/** A larger program leaves room for too few rows in a block. */
const MOST_REGISTERS = 30_000;

export class Compiled {
  readonly stepsPerRow: number;
  private interpreter?: Interpreter;
  private simd?: SimdKernel;

  constructor(readonly program: Program) {
    this.stepsPerRow = stepsPerRow(program.steps);
  }

  /** The kernel for about so many passes over these rows. */
  on({ rowCount }: Rows, passes: number): Kernel {
    if (this.repaysCompiling(rowCount, passes) && hasSimd())
      return (this.simd ??= new SimdKernel(this.program));
    if (!this.interpreter?.suits(rowCount)) this.interpreter = new Interpreter(this.program, rowCount);
    return this.interpreter;
  }

  private repaysCompiling(rowCount: number, passes: number): boolean {
    const { registers, outputs, isSummed } = this.program;
    const work = passes * rowCount * (this.stepsPerRow + (isSummed ? 0 : outputs ** 2));
    return (
      rowCount >= WORTH_COMPILING.rows &&
      registers.length <= MOST_REGISTERS &&
      work >= WORTH_COMPILING.work + WORTH_COMPILING.perRegister * registers.length
    );
  }
}
