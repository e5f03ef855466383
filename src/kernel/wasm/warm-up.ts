import { Matrix } from "../../numerics/matrix";
import { hasSimd } from "../../numerics/wasm/workspace";
import { Graph } from "../../graph/graph";
import { Compiler } from "../compiler";
import { SimdKernel } from "./simd-kernel";

const ROWS = 256;
const ROUNDS = 300;
/** With both parities, tiles of every width get their turn. */
const PARAMETER_COUNTS = [8, 9];

/** Runs what nearly every large fit needs until V8 optimises it. All threads then share the WebAssembly. */
export function warmUp(): void {
  if (!hasSimd()) return;
  const rows = { columns: new Map([[0, new Float64Array(ROWS).map((_, i) => Math.sin(i))]]), rowCount: ROWS };
  for (const size of PARAMETER_COUNTS) {
    const graph = new Graph();
    let root = graph.column(0);
    for (let slot = 0; slot < size; slot++)
      root = graph.apply("exp", graph.apply("neg", graph.apply("mul", graph.parameter(slot), root)));
    const kernel = new SimdKernel(new Compiler(graph, size, 0).jacobian(root).schedule, ROWS);
    const pass = { inputs: new Float64Array(size).fill(1), rows };
    for (let round = 0; round < ROUNDS; round++) kernel.fold(pass, new Matrix(size + 1, size + 1));
  }
}
