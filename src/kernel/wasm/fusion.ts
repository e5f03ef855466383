// Gives a schedule WebAssembly code of its own: each run of simple steps becomes one segment.
import { Assembly } from "../../numerics/wasm/assembler";
import { DOUBLE } from "../../numerics/wasm/instructions";
import { type Callable, instantiate } from "../../numerics/wasm/workspace";
import type { Frame } from "../frame";
import { type Step, operandsOf, turnOf } from "../schedule";
import { LANEWISE } from "./lanewise";
import { type SimpleStep, segmentRoutine } from "./segment";
import type { Fused, Fusion } from "./tape";

/** Longer loops run out of registers, and are slow to optimise. */
const SEGMENT_STEPS = 64;

function countReads(steps: readonly Step[], reads: number[]): number[] {
  for (const step of steps) {
    if (step.kind === "loop") countReads(turnOf(step), reads);
    else for (const operand of operandsOf(step)) reads[operand]++;
  }
  return reads;
}

function isSimple(frame: Frame, step: Step): step is SimpleStep & { readonly isSimple: true } {
  if (step.kind === "store") return !frame.schedule.isSummed && !frame.isVarying(step.slot);
  return step.kind === "operation" && frame.isVarying(step.target) && step.op in LANEWISE;
}

function mustFollow(step: Step, waiting: readonly SimpleStep[]): boolean {
  if (step.kind === "loop" || step.kind === "store") return true;
  const operands = operandsOf(step);
  return waiting.some((earlier) => earlier.kind === "operation" && operands.includes(earlier.target));
}

/** All the segments are compiled together, when the first of them runs. */
export function fusionFor(frame: Frame): Fusion {
  const { steps, registers } = frame.schedule;
  const reads = countReads(steps, new Array<number>(registers.length).fill(0));
  const assembly = new Assembly();
  let segmentCount = 0;
  let segments: Record<number, Callable> | undefined;
  const fuse = (run: readonly SimpleStep[]): Fused => {
    const index = segmentCount++;
    assembly.add(segmentRoutine(run, frame, reads), `${index}`);
    const action = (count: number): number =>
      (segments ??= instantiate<string>(assembly.bytes()))[index](count * DOUBLE);
    return { kind: "fused", action };
  };
  return (own) => {
    const rewritten: (Step | Fused)[] = [];
    const waiting: SimpleStep[] = [];
    const flush = (): void => {
      if (waiting.length > 0) rewritten.push(fuse(waiting.splice(0)));
    };
    for (const step of own) {
      if (isSimple(frame, step)) {
        if (waiting.push(step) === SEGMENT_STEPS) flush();
        continue;
      }
      // A step that needs nothing of the waiting ones goes ahead of them, which keeps segments long.
      if (mustFollow(step, waiting)) flush();
      rewritten.push(step);
    }
    flush();
    return rewritten;
  };
}
