// Results written out by hand, so that their display is tested apart from the solver.
import type { FitPlot, Series } from "../../src/result/plots";
import type {
  Estimate,
  IterationRecord,
  ReportedDiagnostic,
  Run,
  SolveResult,
  Statistics,
} from "../../src/result/result";

export const RANGE = { start: { line: 2, column: 7 }, end: { line: 2, column: 8 } };

export function estimate(
  name: string,
  value: number,
  stderr: number | null,
  rest: Partial<Estimate> = {},
): Estimate {
  const end = (sign: number) => (stderr === null ? null : value + 2 * sign * stderr);
  return { name, value, stderr, lower: end(-1), upper: end(1), range: RANGE, ...rest };
}

export function record(iteration: number, rss: number, rest: Partial<IterationRecord> = {}): IterationRecord {
  return {
    iteration,
    rss,
    gradientNorm: 10 ** -iteration,
    stepNorm: iteration === 0 ? null : 2 ** -iteration,
    parameters: [iteration, 1],
    evaluations: { residual: 3 * iteration + 1, jacobian: iteration },
    ...rest,
  };
}

export function series(rest: Partial<Series> = {}): Series {
  return {
    points: { row: [1, 2, 3], x: [1, 2, 3], y: [3.1, 4.8, 7.1], residual: [0.1, -0.2, 0.1] },
    curve: {
      x: [1, 2, 3],
      y: [3, 5, 7],
      start: [1, 1, 1],
      confidence: { lower: [2.5, 4.7, 6.5], upper: [3.5, 5.3, 7.5] },
      prediction: { lower: [2, 4.2, 6], upper: [4, 5.8, 8] },
    },
    ...rest,
  };
}

export function fit(rest: Partial<FitPlot> = {}): FitPlot {
  return {
    title: "y = a*x + b",
    kind: "curve",
    x: { label: "x", unit: "s" },
    y: { label: "y" },
    rowCount: 3,
    series: [series()],
    quantiles: { expected: [-1, 0, 1], observed: [-1.2, 0.6, 0.6] },
    ...rest,
  };
}

export function statistics(rest: Partial<Statistics> = {}): Statistics {
  return {
    residuals: 3,
    rank: 2,
    errorConvention: "scatter",
    errorNote: "Errors are scaled by the scatter of the residuals.",
    intervals: "linear",
    residualDeviation: 0.245,
    reducedChiSquare: null,
    chiSquarePValue: null,
    rSquared: 0.99256,
    aicc: null,
    bic: -9.5,
    covariance: [],
    correlation: [
      [1, -0.926],
      [-0.926, 1],
    ],
    ...rest,
  };
}

export function run(rest: Partial<Run> = {}): Run {
  return {
    method: "lm",
    options: {},
    label: "lm",
    status: "converged",
    reason: "the step is below round-off",
    iterations: 2,
    evaluations: { residual: 7, jacobian: 2 },
    seconds: 0.004,
    rss: 0.06,
    dof: 1,
    parameters: [estimate("a", 2, 0.173), estimate("b", 1, 0.374)],
    derived: [],
    history: [record(0, 56), record(1, 1), record(2, 0.06)],
    analysis: {},
    statistics: statistics(),
    plots: [fit()],
    ...rest,
  };
}

export function result(rest: Partial<SolveResult> = {}): SolveResult {
  return { version: 1, file: "line.lsq", runs: [run()], diagnostics: [], tables: [], ...rest };
}

export function diagnostic(rest: Partial<ReportedDiagnostic> = {}): ReportedDiagnostic {
  const place = { file: "line.lsq", span: { start: 6, end: 7 }, range: RANGE };
  return { code: "syntax", severity: "error", message: "Something is wrong.", ...place, ...rest };
}
