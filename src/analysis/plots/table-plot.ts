// Two columns of a table, drawn before there is a model for them.
import type { Column } from "../../data/table";
import { indices, pick } from "../../numerics/vector";
import type { FitPlot } from "../../result/plots";
import { MOST_POINTS, axisOf, figures } from "./fit-plot";
import { thinned } from "./thinning";

export function tablePlot(x: Column, y: Column): FitPlot {
  const complete = indices(x.values.length).filter((row) => !Number.isNaN(x.values[row] + y.values[row]));
  const [xs, ys] = [x, y].map(({ values }) => pick(values, complete));
  const drawn = thinned(indices(complete.length), xs, [ys], MOST_POINTS);
  const axis = ({ name, unit, type }: Column): FitPlot["x"] =>
    axisOf({ name, unit, dates: type === "date" || undefined });
  const row = drawn.map((place) => complete[place] + 1);
  return {
    title: "",
    kind: "curve",
    x: axis(x),
    y: axis(y),
    rowCount: complete.length,
    series: [{ points: { row, x: figures(pick(xs, drawn)), y: figures(pick(ys, drawn)), residual: [] } }],
    quantiles: { expected: [], observed: [] },
  };
}
