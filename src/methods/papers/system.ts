// All that a method of the papers sees of a problem: scalars S, vectors V and matrices M of some arithmetic.
import type { Matrix } from "../../numerics/matrix";
import type { Arithmetic } from "../../graph/point-evaluator";
import type { Details, Termination } from "../termination";

export interface Algebra<S, V, M> {
  readonly scalars: Arithmetic<S>;
  /** The unit round-off. */
  readonly epsilon: S;
  vector(entries: readonly S[]): V;
  entries(v: V): S[];
  /** a + factor·b */
  addScaled(a: V, factor: S, b: V): V;
  scale(factor: S, v: V): V;
  norm(v: V): S;
  matrix(columns: readonly V[]): M;
  apply(a: M, v: V): V;
  applyTransposed(a: M, v: V): V;
  /** `solve(b)` is (AᵀA + shift·I)⁺Aᵀb, which is A⁺b without a shift. */
  factor(a: M, shift?: S): { solve(b: V): V };
}

export interface System<S, V, M> {
  readonly algebra: Algebra<S, V, M>;
  readonly start: V;
  /** F(x) and J(x). Both throw `NotFinite`, and asking again about the same x costs nothing. */
  residuals(x: V): V;
  jacobian(x: V): M;
  /** What a line search minimises; infinite where the model is not finite. */
  objective(x: V): S;
  /** A bound on the length of the rounding error in F(x). */
  roundoff(x: V): S;
}

/** The further things that methods which run only in doubles may ask for. */
export interface DoubleSystem extends System<number, Float64Array, Matrix> {
  /** S = Σ Fᵢ∇²Fᵢ */
  curvature(x: Float64Array): Matrix;
  /** The penalties and their Jacobian. Without `penalty` lines they are x and I. */
  penalty(x: Float64Array): { values: Float64Array; jacobian: Matrix };
}

export class NotFinite extends Error {
  constructor(readonly at: Float64Array) {
    super("The model is not finite at this point.");
  }
}

export interface Step<V> {
  readonly x: V;
  readonly details?: Details;
  /** What stands in for the gradient in a method that has none. */
  readonly gradient?: V;
  readonly termination?: Termination;
}

/** The start, then a point for each step, without end. Whoever runs it decides when to stop. */
export type Steps<V> = Generator<Step<V>, never, void>;

export function isLess<S>(scalars: Arithmetic<S>, a: S, b: S): boolean {
  return scalars.toNumber(scalars.apply("less", a, b)) === 1;
}
