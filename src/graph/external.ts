// An external function is one that the graph calls but cannot write out: a spline, a root, an integral, the states of
// differential equations. The graph knows it only by the plain data here, and kernel/external/evaluator.ts says how to give it values.
//
// `graph.external(fn, inputs, output)` is a node for one output. Its derivatives and its error bound are further nodes on the
// same inputs, and all such nodes of a schedule become one call. So a new kind of function needs no rule in this folder.

/** A kind extends this with its own plain data. Two functions are the same only if they are the same object. */
export interface ExternalFunction {
  /** Its key in kernel/external/kinds.ts. */
  readonly kind: string;
  /** What a message calls it. */
  readonly name: string;
  /**
   * So many leading inputs are arguments, which may differ on every row, such as a time. The others are constants, such as
   * rates, doses and a tolerance: the function is prepared once for each combination of their values.
   */
  readonly argumentCount: number;
  /** The highest order of derivative that it gives. Higher ones are NaN, and the methods do without the curvature. */
  readonly order: number;
  /** The formulas that read it are stationary in its outputs, so their first derivatives treat those as constants. */
  readonly isStationary?: boolean;
  /** Roughly how many operations a row takes, which decides how much is sampled and what goes to threads. */
  readonly cost: number;
  /** Set where its values have a relative error of about this, far above round-off. No method tries for more digits. */
  readonly precision?: number;
  /** The values of the first input, ascending, at which it is not smooth. Quadrature breaks its range there. */
  readonly knots?: Float64Array;
  /** Positions of inputs in which every output is linear, in all of them at once. */
  readonly linearInputs?: readonly number[];
}

/** One number that a call can give. */
export interface ExternalQuantity {
  readonly output: number;
  /** The positions of the inputs by which the output is differentiated, ascending; none for its value. */
  readonly by: readonly number[];
  /** In place of the value, a bound on its absolute error, given exact inputs. */
  readonly isErrorBound: boolean;
}

/** What the `value` of an external node stands for. */
export interface External extends ExternalQuantity {
  readonly fn: ExternalFunction;
}

export function isSameQuantity(a: ExternalQuantity, b: ExternalQuantity): boolean {
  return (
    a.output === b.output &&
    a.isErrorBound === b.isErrorBound &&
    a.by.length === b.by.length &&
    a.by.every((position, k) => position === b.by[k])
  );
}
