// Chooses a program's back end. They round differently, so the choice rests on counts alone: never on the clock,
// on threads, or on what ran before.
import { hasSimd } from "../../linalg/wasm/workspace";
import { blockRowsFor } from "./block-kernel";
import { Interpreter } from "./interpreter";
import type { Kernel, Rows } from "./kernel";
import { type Program, stepsPerRow } from "./program";
import { SimdKernel } from "./wasm/simd-kernel";

/** SIMD needs a few rows, and so many operations over all passes to repay its setting up. */
const WORTH_SIMD = { rows: 4, work: 200 };
/** A program's own code repays its compiling from so many operations, and so many more for each register. */
const WORTH_FUSING = { work: 2e8, perRegister: 1e5 };
/** A larger program leaves room for too few rows in a block. */
const MOST_REGISTERS = 30_000;

type BackEnd = "interpreter" | "machine" | "fused";

export class Compiled {
  readonly stepsPerRow: number;
  private readonly mostBlockRows: number;
  private readonly kernels: { backEnd: BackEnd; blockRows: number; kernel: Kernel }[] = [];

  constructor(readonly program: Program) {
    let loads = program.columns.length;
    for (const { input } of program.registers) if (input !== undefined) loads++;
    this.stepsPerRow = stepsPerRow(program.steps) + loads;
    this.mostBlockRows = blockRowsFor(program);
  }

  /** The kernel for about so many passes over these rows. */
  on({ rowCount }: Rows, passes: number): Kernel {
    const { program, kernels } = this;
    const backEnd = this.backEndFor(rowCount, passes);
    // A kernel made for more rows cuts these into the same blocks, so it gives the same bits.
    const blockRows = Math.min(rowCount, this.mostBlockRows);
    for (let k = kernels.length - 1; k >= 0; k--)
      if (kernels[k].backEnd === backEnd && kernels[k].blockRows >= blockRows) return kernels[k].kernel;
    const kernel =
      backEnd === "interpreter"
        ? new Interpreter(program, rowCount)
        : new SimdKernel(program, rowCount, backEnd === "fused");
    kernels.push({ backEnd, blockRows, kernel });
    return kernel;
  }

  private backEndFor(rowCount: number, passes: number): BackEnd {
    const { registers } = this.program;
    const work = passes * rowCount * this.stepsPerRow;
    if (
      rowCount < WORTH_SIMD.rows ||
      work < WORTH_SIMD.work ||
      registers.length > MOST_REGISTERS ||
      !hasSimd()
    )
      return "interpreter";
    return work < WORTH_FUSING.work + WORTH_FUSING.perRegister * registers.length ? "machine" : "fused";
  }
}
