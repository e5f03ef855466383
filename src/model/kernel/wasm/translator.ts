// Turns a program into actions, most of which call WebAssembly. Runs of simple steps become segments, and the
// elementary functions have loops of their own. What is the same on every row, what gathers or scatters, and the
// rarer functions stay with JavaScript, which works on the same memory. A loop stays a loop around its actions.
import type { Routine } from "../../../linalg/wasm/assembler";
import { DOUBLE } from "../../../linalg/wasm/instructions";
import { type Callable, instantiate } from "../../../linalg/wasm/workspace";
import type { Action, Frame } from "../frame";
import { type Step, operandsOf, turnOf } from "../program";
import { elementaryLoopOf, isElementary } from "./elementary-loops";
import { LANEWISE } from "./lanewise";
import { type SimpleStep, type Surroundings, segmentRoutine } from "./segment";

/** Longer loops run out of registers, and are slow to optimise. */
const SEGMENT_STEPS = 64;

function countReads(steps: readonly Step[], reads: number[]): number[] {
  for (const step of steps) {
    if (step.kind === "loop") countReads(turnOf(step), reads);
    else for (const operand of operandsOf(step)) reads[operand]++;
  }
  return reads;
}

class Translator {
  private readonly routines: Record<string, Routine> = {};
  private segmentCount = 0;
  private readonly segments: Callable[] = [];
  private readonly surroundings: Surroundings;

  constructor(
    private readonly frame: Frame,
    private readonly outputs?: Surroundings["outputs"],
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
    if (step.kind === "loop") return frame.repeat(step, this.actionsOf(turnOf(step)));
    return step.kind === "operation" && frame.isVarying(step.target) && isElementary(step.op)
      ? frame.operate(step, elementaryLoopOf(step.op))
      : frame.actionOf(step);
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
export function translate(frame: Frame, outputs?: Surroundings["outputs"]): Action[] {
  return new Translator(frame, outputs).translate();
}
