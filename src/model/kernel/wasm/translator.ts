// Turns a program into actions, most of which call WebAssembly. Runs of simple steps become segments, and the
// elementary functions have loops of their own. What is the same on every row, what gathers or scatters, and the
// rarer functions stay with JavaScript, which works on the same memory. A loop stays a loop around its actions.
import type { Routine } from "../../../linalg/wasm/assembler";
import { DOUBLE } from "../../../linalg/wasm/instructions";
import { columnRoutines } from "../../../linalg/wasm/routines";
import { type Callable, instantiate } from "../../../linalg/wasm/workspace";
import type { Action, Frame } from "../frame";
import { type Loop, type Register, type Step, operandsOf, turnOf } from "../program";
import { LANEWISE } from "./lanewise";
import { type Outputs, type SimpleStep, type Surroundings, segmentRoutine } from "./segment";
import { stockLoopOf } from "./stock-loops";

/** Longer loops run out of registers, and are slow to optimise. */
const SEGMENT_STEPS = 64;

function countReads(steps: readonly Step[], reads: number[]): number[] {
  for (const step of steps) {
    if (step.kind === "loop") countReads(turnOf(step), reads);
    else for (const operand of operandsOf(step)) reads[operand]++;
  }
  return reads;
}

function stockAction(frame: Frame, step: Exclude<Step, Loop>): Action {
  const loop = step.kind === "operation" && frame.isVarying(step.target) && stockLoopOf(step.op);
  return loop ? frame.operate(step, loop) : frame.actionOf(step);
}

/** Subtracting −1 times a value adds it. The rows that pad the block get leftovers. */
function stockStore(frame: Frame, slot: Register, value: Register, outputs: Outputs): Action {
  const { subtract } = columnRoutines();
  const [slotAt, valueAt] = [frame.addresses[slot], frame.addresses[value]];
  return (count) =>
    subtract(
      (outputs.start + frame.memory[slotAt] * outputs.stride) * DOUBLE,
      valueAt * DOUBLE,
      count * DOUBLE,
      -1,
    );
}

/** Like `translate`, but step by step on the stock loops: slower than segments, with nothing to compile. */
export function stockActions(frame: Frame, outputs?: Outputs, steps = frame.program.steps): Action[] {
  return steps.map((step) => {
    if (step.kind === "loop") return frame.repeat(step, stockActions(frame, outputs, turnOf(step)));
    return outputs && step.kind === "store" && !frame.isVarying(step.slot) && frame.isVarying(step.value)
      ? stockStore(frame, step.slot, step.value, outputs)
      : stockAction(frame, step);
  });
}

class Translator {
  private readonly routines: Record<string, Routine> = {};
  private segmentCount = 0;
  private readonly segments: Callable[] = [];
  private readonly surroundings: Surroundings;

  constructor(
    private readonly frame: Frame,
    private readonly outputs?: Outputs,
  ) {
    const { steps, registers } = frame.program;
    const reads = countReads(steps, new Array<number>(registers.length).fill(0));
    this.surroundings = { frame, reads, outputs: outputs ?? { start: 0, stride: 0 } };
  }

  translate(): Action[] {
    const actions = this.actionsOf(this.frame.program.steps);
    this.segments.push(...Object.values(instantiate(this.routines)));
    return actions;
  }

  private actionsOf(steps: readonly Step[]): Action[] {
    const actions: Action[] = [];
    const waiting: SimpleStep[] = [];
    const flush = (): void => {
      if (waiting.length > 0) actions.push(this.segment(waiting.splice(0)));
    };
    for (const step of steps) {
      if (this.isSimple(step)) {
        if (waiting.push(step) === SEGMENT_STEPS) flush();
        continue;
      }
      // A step that needs nothing of the waiting ones goes ahead of them, which keeps segments long.
      if (mustFollow(step, waiting)) flush();
      actions.push(this.actionOf(step));
    }
    flush();
    return actions;
  }

  private isSimple(step: Step): step is SimpleStep & { readonly isSimple: true } {
    if (step.kind === "store") return this.outputs !== undefined && !this.frame.isVarying(step.slot);
    return step.kind === "operation" && this.frame.isVarying(step.target) && step.op in LANEWISE;
  }

  private actionOf(step: Step): Action {
    const { frame } = this;
    return step.kind === "loop" ? frame.repeat(step, this.actionsOf(turnOf(step))) : stockAction(frame, step);
  }

  private segment(steps: readonly SimpleStep[]): Action {
    const { segments } = this;
    const index = this.segmentCount++;
    this.routines[index] = segmentRoutine(steps, this.surroundings);
    return (count) => segments[index](count * DOUBLE);
  }
}

function mustFollow(step: Step, waiting: readonly SimpleStep[]): boolean {
  if (step.kind === "loop" || step.kind === "store") return true;
  const operands = operandsOf(step);
  return waiting.some((earlier) => earlier.kind === "operation" && operands.includes(earlier.target));
}

/** Without a block of `outputs` to write to, the stores are the frame's own. */
export function translate(frame: Frame, outputs?: Outputs): Action[] {
  return new Translator(frame, outputs).translate();
}
