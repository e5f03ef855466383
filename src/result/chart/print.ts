import type { ChartItem } from "chart.js";
import { chartSetup } from "./config";
import { FIGURE_WIDTHS, type FigureWidth } from "./figure-size";
import { painterPlugin } from "./painter";
import type { Plot, PlotView } from "./plot";
import { Chart } from "./register";
import { PRINT_THEME } from "./theme";

/** Draws a plot once, on white, on a canvas of `printSize`. The caller destroys the chart, which clears the canvas. */
export function drawForPrint(
  canvas: ChartItem,
  plot: Plot,
  view: PlotView,
  width: FigureWidth,
  devicePixelRatio: number,
): Chart {
  const { data, options, scene } = chartSetup(plot, view, {
    ...PRINT_THEME,
    fontSize: FIGURE_WIDTHS[width].fontSize,
  });
  return new Chart(canvas, {
    type: "scatter",
    data,
    options: { ...options, responsive: false, events: [], devicePixelRatio },
    plugins: [painterPlugin(() => scene)],
  });
}
