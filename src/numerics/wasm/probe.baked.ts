import { Assembly, Routine } from "./assembler";
import { f64x2 } from "./instructions";

const routine = new Routine([]);
routine.let(f64x2.constant(0));
const assembly = new Assembly();
assembly.add(routine);

/** A module that is valid only where the engine has SIMD. */
export const SIMD_PROBE = assembly.bytes();
