// The external function behind errors in several columns: it moves each row to the nearest point at which a formula is zero.
import type { ExternalFunction } from "../../graph/external";
import { Graph } from "../../graph/graph";
import type { NodeId } from "../../graph/node";
import { Matrix } from "../../numerics/matrix";
import type { Kernel } from "../kernel";
import type {
  CompileKernel,
  ExternalCall,
  ExternalEvaluator,
  ExternalFailure,
  ExternalKind,
} from "./evaluator";
import { NearestPoints, type Surface } from "./nearest-point";

/**
 * The arguments are the `columns`, then the errors of those that have a slope. The constants are the parameters in `slots`.
 * The outputs are w and c, and then the moved columns: the signed distance is w·f + c, with f taken at the moved columns.
 */
export interface Projection extends ExternalFunction {
  readonly kind: "projection";
  readonly graph: Graph;
  readonly formula: NodeId;
  /** The ids of all the formula's columns, of which the first are those with errors. */
  readonly columns: readonly number[];
  /** The formula's derivative by each column with errors. */
  readonly slopes: readonly NodeId[];
  /** The positions of the columns along which the formula is curved. */
  readonly curved: readonly number[];
  readonly slots: readonly number[];
}

export const PROJECTION_OUTPUTS = { weight: 0, offset: 1, firstColumn: 2 };

const BATCH = 512;
/** Probes for a nearer branch lie at this fraction of the distance found, so that they stay clear of the branch already known. */
const PROBE = 0.99;

class Projector implements ExternalEvaluator<Float64Array>, Surface {
  readonly size: number;
  readonly values = new Float64Array(BATCH);
  readonly roundoffs = new Float64Array(BATCH);
  readonly slopes: Float64Array;
  private readonly solver: NearestPoints;
  private readonly withSlopes: Kernel;
  private readonly valueOnly: Kernel;
  private readonly parameterCount: number;
  private readonly table: Matrix;
  private readonly trials: readonly Float64Array[];
  private readonly trialColumns: ReadonlyMap<number, Float64Array>;
  private readonly rows = new Int32Array(BATCH);
  private readonly measuredValues = new Float64Array(BATCH);
  /** Those of the batch under way. */
  private args: readonly Float64Array[] = [];
  private inputs: Float64Array = new Float64Array(0);

  constructor(
    private readonly fn: Projection,
    compile: CompileKernel,
  ) {
    const graph = Graph.copyOf(fn.graph);
    this.size = fn.slopes.length;
    this.slopes = new Float64Array(this.size * BATCH);
    this.parameterCount = fn.slots.reduce((count, slot) => Math.max(count, slot + 1), 0);
    this.withSlopes = compile(graph, [fn.formula, ...fn.slopes], this.parameterCount, BATCH);
    this.valueOnly = compile(graph, [fn.formula], this.parameterCount, BATCH);
    this.table = new Matrix(BATCH, 1 + this.size);
    this.trials = fn.columns.map(() => new Float64Array(BATCH));
    this.trialColumns = new Map(fn.columns.map((id, k) => [id, this.trials[k]]));
    this.solver = new NearestPoints(this, BATCH);
  }

  prepare(constants: Float64Array): Float64Array {
    const inputs = new Float64Array(this.parameterCount);
    this.fn.slots.forEach((slot, k) => (inputs[slot] = constants[k]));
    return inputs;
  }

  evaluate(inputs: Float64Array, { quantities, args, results, count, checkpoint }: ExternalCall): void {
    this.inputs = inputs;
    for (let first = 0; first < count; first += BATCH) {
      checkpoint?.();
      const end = Math.min(count, first + BATCH);
      this.args = args.map((values) => values.subarray(first, end));
      if (quantities.some(({ isErrorBound }) => !isErrorBound)) this.project(end - first);
      quantities.forEach(({ output, isErrorBound }, k) => {
        const into = results[k].subarray(first, end);
        if (isErrorBound) into.fill(0);
        else this.write(output, into);
      });
    }
  }

  explain(): ExternalFailure {
    return {
      code: "not-finite",
      message: "No nearest point of the curve was found for this row.",
      hint: "Errors in columns need a smooth curve near the data. Give starts that put it there, and avoid a corner or a jump in it.",
    };
  }

  linearize(rows: Int32Array, count: number, points: Float64Array): void {
    const { size, slopes, roundoffs } = this;
    const { data } = this.table;
    this.run(this.withSlopes, this.table, rows, count, points);
    for (let j = 0; j < count; j++) {
      this.values[j] = data[j];
      roundoffs[j] = 0;
    }
    for (let i = 0; i < size; i++) {
      const [errors, trial] = [this.args[this.trials.length + i], this.trials[i]];
      for (let j = 0; j < count; j++) {
        const error = errors[rows[j]];
        const slope = error === 0 ? 0 : data[(i + 1) * BATCH + j];
        slopes[j * size + i] = slope * error;
        roundoffs[j] += Math.abs(slope * trial[j]);
      }
    }
  }

  private run(kernel: Kernel, into: Matrix, rows: Int32Array, count: number, points: Float64Array): void {
    const { size, trials, args } = this;
    for (let i = 0; i < trials.length; i++) {
      const [trial, measured, errors] = [trials[i], args[i], args[trials.length + i]];
      if (i >= size) for (let j = 0; j < count; j++) trial[j] = measured[rows[j]];
      else
        for (let j = 0; j < count; j++)
          trial[j] = measured[rows[j]] + errors[rows[j]] * points[rows[j] * size + i];
    }
    kernel.evaluate({ inputs: this.inputs, rows: { columns: this.trialColumns, rowCount: count } }, into, 0);
  }

  private project(count: number): void {
    const { solver, rows } = this;
    for (let row = 0; row < count; row++) rows[row] = row;
    solver.points.fill(0);
    solver.nearest.fill(0);
    solver.distances.fill(NaN);
    this.linearize(rows, count, solver.points);
    this.measuredValues.set(this.values);
    solver.improve(rows, count);
    for (const axis of this.fn.curved) for (const side of [-PROBE, PROBE]) this.probe(count, axis, side);
  }

  /** Where the formula changes sign within the distance found, another branch is nearer, such as the flank beside a plateau. */
  private probe(count: number, axis: number, fraction: number): void {
    const { solver, rows, size, measuredValues } = this;
    solver.points.fill(0);
    for (let row = 0; row < count; row++) {
      rows[row] = row;
      solver.points[row * size + axis] = fraction * Math.abs(solver.distances[row]) || 0;
    }
    this.run(this.valueOnly, new Matrix(BATCH, 1, this.values), rows, count, solver.points);
    let crossed = 0;
    for (let row = 0; row < count; row++)
      if (this.values[row] * measuredValues[row] < 0) rows[crossed++] = row;
    if (crossed === 0) return;
    this.linearize(rows, crossed, solver.points);
    solver.improve(rows, crossed);
  }

  private write(output: number, into: Float64Array): void {
    const { distances, gradientNorms, remainders, nearest } = this.solver;
    const i = output - PROJECTION_OUTPUTS.firstColumn;
    const [measured, errors] = [this.args[Math.max(0, i)], this.args[this.trials.length + i]];
    for (let row = 0; row < into.length; row++) {
      const distance = distances[row];
      if (i >= 0) into[row] = measured[row] + errors[row] * nearest[row * this.size + i];
      else if (output === PROJECTION_OUTPUTS.offset)
        into[row] = distance - remainders[row] / gradientNorms[row];
      else into[row] = distance === distance ? 1 / gradientNorms[row] : NaN;
    }
  }
}

export const PROJECTION: ExternalKind<Projection> = { create: (fn, compile) => new Projector(fn, compile) };
