// The problem as the papers' methods see it in BigNumbers: the same graph, with every constant read exactly.
import type { Formulation } from "../../../model/formulation";
import { PointEvaluator } from "../../../graph/point-evaluator";
import { type ResidualBlock, ONE_ROW, startOf } from "../../../model/model";
import { remembered } from "../doubles";
import { NotFinite, type System } from "../system";
import { type BigMatrix, type BigVector, bigAlgebra } from "./big-algebra";
import type { Big, MakeBig } from "./big-numbers.late";

export type BigSystem = System<Big, BigVector, BigMatrix>;

export function toDoubles(x: BigVector): Float64Array {
  return Float64Array.from(x, (value) => value.toNumber());
}

/** `forMethod` counts its evaluations; `forMonitor` shares their values, and does not. */
export function bigSystems(
  { model, compiler, counter }: Formulation,
  big: MakeBig,
  precision: number,
): { forMethod: BigSystem; forMonitor: BigSystem } {
  const { graph, blocks, unknowns } = model;
  const algebra = bigAlgebra(big, precision);
  const { scalars } = algebra;

  const eachRow = <Value>(
    x: BigVector,
    use: (at: PointEvaluator<Big>, block: ResidualBlock) => Value,
  ): Value[] =>
    blocks.flatMap((block) =>
      Array.from({ length: block.rowCount }, (_, row) => {
        counter.checkpoint();
        return use(new PointEvaluator(graph, scalars, { parameters: x, columns: block.columns, row }), block);
      }),
    );
  const finite = (x: BigVector, values: BigVector): BigVector => {
    if (!values.every((value) => value.isFinite())) throw new NotFinite(toDoubles(x));
    return values;
  };
  const gradientAt = (at: PointEvaluator<Big>, block: ResidualBlock): Big[] => {
    const gradient = unknowns.map(() => big(0));
    for (const { loops, slot, value } of compiler.gradient(block.residual)) {
      for (const turn of at.nestedTurns(loops)) {
        const j = turn.value(slot).toNumber();
        gradient[j] = gradient[j].plus(turn.value(value));
      }
    }
    return gradient;
  };
  const anyResiduals = remembered((x: BigVector) =>
    eachRow(x, (at, block) => at.value(compiler.stable(block.residual))),
  );
  const constants = new PointEvaluator(graph, scalars, { parameters: [], ...ONE_ROW, row: 0 });
  const defaults = startOf(model);

  const forMonitor: BigSystem = {
    algebra,
    start: unknowns.map(({ startNode }, slot) =>
      startNode === undefined ? scalars.from(defaults[slot]) : constants.value(startNode),
    ),
    residuals: (x) => finite(x, anyResiduals(x)),
    jacobian: remembered((x) => {
      const rows = eachRow(x, gradientAt);
      return unknowns.map((_, j) =>
        finite(
          x,
          rows.map((row) => row[j]),
        ),
      );
    }),
    objective(x) {
      const length = algebra.norm(anyResiduals(x));
      return length.isFinite() ? length.times(length) : big(Infinity);
    },
    roundoff: (x) =>
      algebra.epsilon.times(
        algebra
          .norm(x)
          .plus(algebra.norm(anyResiduals(x)))
          .plus(1),
      ),
  };
  const counted = <Value>(
    kind: "residual" | "jacobian",
    compute: (x: BigVector) => Value,
  ): ((x: BigVector) => Value) =>
    remembered((x) => {
      counter[kind]++;
      return compute(x);
    });
  const forMethod = {
    ...forMonitor,
    residuals: counted("residual", forMonitor.residuals),
    jacobian: counted("jacobian", forMonitor.jacobian),
    objective: counted("residual", forMonitor.objective),
  };
  return { forMethod, forMonitor };
}
