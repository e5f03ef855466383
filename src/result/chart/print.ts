import type { ChartItem } from "chart.js";
import { chartSetup } from "./config";
import { painterPlugin } from "./painter";
import type { Plot, PlotView } from "./plot";
import { Chart } from "./register";
import { PRINT_THEME } from "./theme";

/** Six inches wide, in CSS pixels. */
export function printSize({ shape }: Plot): { width: number; height: number } {
  return { width: 576, height: shape === "short" ? 288 : shape === "square" ? 480 : 384 };
}

/** Draws a plot once, on white, on a canvas of `printSize`. The caller destroys the chart, which clears the canvas. */
export function drawForPrint(canvas: ChartItem, plot: Plot, view: PlotView, devicePixelRatio: number): Chart {
  const { data, options, scene } = chartSetup(plot, view, PRINT_THEME);
  return new Chart(canvas, {
    type: "scatter",
    data,
    options: { ...options, responsive: false, events: [], devicePixelRatio },
    plugins: [painterPlugin(() => scene)],
  });
}
