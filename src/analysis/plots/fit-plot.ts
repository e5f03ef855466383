// The points, curves and bands of one fit, ready to draw.
import { asColumn } from "../../graph/queries";
import type { Compiler } from "../../kernel/compiler";
import { gradientsOn } from "../../kernel/entries";
import { withoutUnit } from "../../language/columns";
import type { Program } from "../../language/syntax";
import { sourceOf } from "../../language/tree";
import { type ColumnInfo, type Model, tableRowOf } from "../../model/model";
import { normalQuantile } from "../../numerics/distributions";
import { addScaled, norm } from "../../numerics/vector";
import type { Axis, Band, Curve, FitPlot, Series } from "../../result/plots";
import { type Figure, figure } from "../../result/result";
import { valuesOn } from "../fit-sides";
import type { Uncertainty } from "../statistics/uncertainty";
import type { FitLayout, Group } from "./fit-layout";
import { thinned, thinnedRanks } from "./thinning";

const MOST_POINTS = 4000;
const MOST_QUANTILES = 600;

export interface PlotContext {
  readonly program: Program;
  readonly model: Model;
  readonly compiler: Compiler;
  readonly x: Float64Array;
  readonly start: Float64Array;
  readonly uncertainty?: Uncertainty;
}

export function figures(values: Float64Array): Figure[] {
  return Array.from(values, figure);
}

export function titleOf(program: Program, { block }: FitLayout): string {
  const { left, right, span, ...clauses } = block.statement;
  const ends = [clauses.from, clauses.where, clauses.sigma, clauses.weight, clauses.loss].map(
    (clause) => clause?.span.start ?? span.end,
  );
  const text = sourceOf(program, {
    start: span.start + "fit".length,
    end: Math.max(left.span.end, right.span.end, Math.min(...ends)),
  });
  return text.replace(/#.*/g, "").replace(/\s+/g, " ").trim();
}

function axisOf({ name, unit, dates }: ColumnInfo): Axis {
  return { label: unit ? withoutUnit(name) : name, unit, dates };
}

/** The deviation of a row at each place of the curve, interpolated between the rows that were measured. */
function deviationsAlong(
  grid: Float64Array,
  rows: readonly number[],
  x: Float64Array,
  weights: Float64Array,
): Float64Array {
  const sorted = rows.toSorted((a, b) => x[a] - x[b]);
  let next = 0;
  return grid.map((place) => {
    while (next < sorted.length - 1 && x[sorted[next]] < place) next++;
    const [before, after] = [sorted[Math.max(0, next - 1)], sorted[next]];
    const fraction = Math.max(0, Math.min(1, (place - x[before]) / (x[after] - x[before]))) || 0;
    return (1 - fraction) / weights[before] + fraction / weights[after];
  });
}

function curveOf(
  plotContext: PlotContext,
  predicted: number,
  grid: NonNullable<Group["grid"]>,
  deviations: Float64Array,
): Curve {
  const { compiler, x, start, uncertainty } = plotContext;
  const y = compiler.evaluate(predicted, grid, x);
  const curve = {
    x: Array.from(grid.x),
    y: figures(y),
    start: figures(compiler.evaluate(predicted, grid, start)),
  };
  if (!uncertainty || Number.isNaN(uncertainty.variance)) return curve;
  const errors = Float64Array.from(gradientsOn(compiler, predicted, grid, x), (gradient) =>
    gradient.values.every((value) => value === 0) ? 0 : uncertainty.stderr(gradient),
  );
  const band = (halves: Float64Array): Band => ({
    lower: figures(addScaled(y, -uncertainty.criticalValue, halves)),
    upper: figures(addScaled(y, uncertainty.criticalValue, halves)),
  });
  const scatter = Math.sqrt(uncertainty.variance);
  return {
    ...curve,
    confidence: band(errors),
    prediction: band(errors.map((error, row) => Math.hypot(error, scatter * deviations[row]))),
  };
}

function quantilesOf(
  residuals: Float64Array,
  weights: Float64Array,
  uncertainty: Uncertainty | undefined,
): FitPlot["quantiles"] {
  const sorted = residuals
    .map((residual, row) => residual * weights[row])
    .filter(Number.isFinite)
    .sort();
  const deviation = Math.sqrt(uncertainty?.variance ?? NaN) || norm(sorted) / Math.sqrt(sorted.length) || 1;
  const ranks = thinnedRanks(sorted.length, MOST_QUANTILES);
  return {
    // Blom's plotting positions.
    expected: ranks.map((rank) => normalQuantile((rank + 0.625) / (sorted.length + 0.25), 0, 1)),
    observed: ranks.map((rank) => sorted[rank] / deviation),
  };
}

export function fitPlot(plotContext: PlotContext, layout: FitLayout): FitPlot {
  const { model, compiler, program } = plotContext;
  const { block, predictor, groups } = layout;
  const [observed, predicted, weights] = [layout.observed, layout.predicted, block.weight].map((id) =>
    valuesOn(compiler, id, block, plotContext.x),
  );
  const residuals = addScaled(observed, -1, predicted);
  const x = predictor === undefined ? predicted : (block.columns.get(predictor) as Float64Array);
  const series = groups.map(({ name, rows: all, grid }): Series => {
    const rows = thinned(
      all,
      x,
      [observed, residuals],
      Math.max(8, Math.floor((MOST_POINTS * all.length) / block.rowCount)),
    );
    const on = (values: Float64Array): Figure[] => rows.map((row) => figure(values[row]));
    const sigma = block.statement.sigma && rows.map((row) => figure(1 / weights[row]));
    const points = {
      row: rows.map((row) => tableRowOf(block, row) + 1),
      x: on(x),
      y: on(observed),
      residual: on(residuals),
      sigma,
    };
    return {
      name,
      points,
      curve: grid && curveOf(plotContext, layout.predicted, grid, deviationsAlong(grid.x, rows, x, weights)),
    };
  });
  const column = asColumn(model.graph, layout.observed);
  const y =
    column !== undefined
      ? axisOf(model.columns[column])
      : { label: sourceOf(program, layout.observedText.span) };
  return {
    title: titleOf(program, layout),
    kind: predictor === undefined ? "observed-predicted" : "curve",
    x: predictor === undefined ? { ...y, label: `predicted ${y.label}` } : axisOf(model.columns[predictor]),
    y,
    rowCount: block.rowCount,
    series,
    quantiles: quantilesOf(residuals, weights, plotContext.uncertainty),
  };
}
