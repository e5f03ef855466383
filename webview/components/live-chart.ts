// A Chart.js chart that can be zoomed and panned, and is redrawn in place so that a new result never flickers.
import { Tooltip } from "chart.js";
import zoomPlugin from "chartjs-plugin-zoom";
import type { ChartSetup } from "../../src/result/chart/config";
import { painterPlugin } from "../../src/result/chart/painter";
import type { PlotView } from "../../src/result/chart/plot";
import { Chart } from "../../src/result/chart/register";

Chart.register(Tooltip, zoomPlugin);

/** The share of each axis that stays in view after one step in. */
const ZOOM_STEP = 0.75;
const PAN_PIXELS = 40;
const PANS = new Map([
  ["ArrowLeft", { x: PAN_PIXELS }],
  ["ArrowRight", { x: -PAN_PIXELS }],
  ["ArrowUp", { y: PAN_PIXELS }],
  ["ArrowDown", { y: -PAN_PIXELS }],
]);

export class LiveChart {
  private readonly chart: Chart<"scatter">;

  /** The chart only reports a zoom; it keeps it once it is shown a setup that holds it. */
  constructor(
    canvas: HTMLCanvasElement,
    private setup: ChartSetup,
    private readonly onZoom: (zoom: PlotView["zoom"]) => void,
  ) {
    const plugins = [painterPlugin(() => this.setup.scene)];
    this.chart = new Chart(canvas, { type: "scatter", data: setup.data, options: this.options(), plugins });
  }

  show(setup: ChartSetup): void {
    this.setup = setup;
    this.chart.data = setup.data;
    this.chart.options = this.options();
    this.chart.update();
  }

  /** Returns whether the key was one of the chart's. */
  press(key: string): boolean {
    const pan = PANS.get(key);
    if (pan) this.chart.pan(pan);
    else if (key === "+" || key === "=") this.scaleAxes(ZOOM_STEP);
    else if (key === "-") this.scaleAxes(1 / ZOOM_STEP);
    else if (key !== "0") return false;
    if (key === "0") this.onZoom(undefined);
    else this.reportZoom();
    return true;
  }

  destroy(): void {
    this.chart.destroy();
  }

  /** The plugin's zoom level is no factor: a level z leaves an axis 2 − z times as long. */
  private scaleAxes(factor: number): void {
    this.chart.zoom(2 - factor);
  }

  private reportZoom(): void {
    const { x, y } = this.chart.scales;
    this.onZoom({ x: [x.min, x.max], y: [y.min, y.max] });
  }

  private options(): ChartSetup["options"] {
    const { options, scene } = this.setup;
    const report = (): void => this.reportZoom();
    const zoom = {
      pan: { enabled: true, modifierKey: "shift", onPanComplete: report },
      zoom: {
        // A plain wheel must still scroll the page. A pinch on a touchpad arrives as Ctrl and the wheel.
        wheel: { enabled: true, modifierKey: "ctrl" },
        drag: { enabled: true, threshold: 8, backgroundColor: `${scene.theme.palette[0]}33` },
        onZoomComplete: report,
      },
    } as const;
    return { ...options, plugins: { ...options.plugins, zoom } };
  }
}
