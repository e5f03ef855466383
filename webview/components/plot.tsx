import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { chartSetup } from "../../src/result/chart/config";
import { countUnplottable, scaleOf } from "../../src/result/chart/axis-range";
import type { Plot, PlotView } from "../../src/result/chart/plot";
import { formatCount } from "../../src/result/format";
import { useChartTheme } from "../state/theme";
import { plotKey, useView } from "../state/view";
import { LiveChart } from "./live-chart";
import { displayedPlots, savePng } from "./png";

const HELP = "Drag or Ctrl+wheel to zoom, Shift+drag to pan, double-click to reset. Keys: + − arrows 0";

/** Always the same object, so that a plot is not redrawn for nothing. */
const DEFAULT_PLOT_VIEW: PlotView = {};

export function Plots({ plots }: { plots: readonly Plot[] }): VNode | null {
  if (plots.length === 0) return null;
  return (
    <div class="plots">
      {plots.map((plot) => (
        <PlotFigure key={plot.name} plot={plot} />
      ))}
    </div>
  );
}

function PlotFigure({ plot }: { plot: Plot }): VNode {
  const [{ plots }, changeView] = useView();
  const key = plotKey(plot);
  const view = plots[key] ?? DEFAULT_PLOT_VIEW;
  const change = (to: PlotView): void => changeView({ plots: { ...plots, [key]: { ...view, ...to } } });
  const logToggle = (direction: "x" | "y"): VNode | null => {
    if (!plot[direction].switchable) return null;
    const log = scaleOf(plot, view, direction) === "log";
    const toggle = (): void => change({ [direction === "x" ? "logX" : "logY"]: !log, zoom: undefined });
    return (
      <Tool
        text={`log ${direction}`}
        title={`Logarithmic ${direction} axis`}
        pressed={log}
        onClick={toggle}
      />
    );
  };
  const unplottable = countUnplottable(plot, view);

  return (
    <figure aria-label={plot.title}>
      <figcaption>
        <span title={plot.title}>{plot.title}</span>
        {view.zoom && <Tool text="Reset zoom" title={HELP} onClick={() => change({ zoom: undefined })} />}
        {logToggle("x")}
        {logToggle("y")}
        <Tool text="PNG" title="Save as a figure for print" onClick={() => savePng(plot, view)} />
      </figcaption>
      <PlotCanvas plot={plot} view={view} onZoom={(zoom) => change({ zoom })} />
      {unplottable > 0 && (
        <p class="note">A log axis cannot show {formatCount(unplottable, "point")} at or below zero.</p>
      )}
      {plot.note && <p class="note">{plot.note}</p>}
    </figure>
  );
}

function Tool(props: { text: string; title: string; pressed?: boolean; onClick(): void }): VNode {
  return (
    <button
      type="button"
      class="tool"
      title={props.title}
      aria-pressed={props.pressed}
      onClick={props.onClick}
    >
      {props.text}
    </button>
  );
}

function PlotCanvas(props: { plot: Plot; view: PlotView; onZoom(zoom: PlotView["zoom"]): void }): VNode {
  const { plot, view } = props;
  const theme = useChartTheme();
  const canvas = useRef<HTMLCanvasElement>(null);
  const chart = useRef<LiveChart>();
  const latest = useRef(props);
  latest.current = props;

  useLayoutEffect(() => {
    if (!canvas.current) return;
    const setup = chartSetup(plot, view, theme);
    if (chart.current) chart.current.show(setup);
    else chart.current = new LiveChart(canvas.current, setup, (zoom) => latest.current.onZoom(zoom));
    displayedPlots.set(canvas.current, plot);
  }, [plot, view, theme]);
  useLayoutEffect(() => () => chart.current?.destroy(), []);

  const onKeyDown = (event: KeyboardEvent): void => {
    const modified = event.ctrlKey || event.metaKey || event.altKey;
    if (!modified && chart.current?.press(event.key)) event.preventDefault();
  };
  return (
    <div class={`canvas-box ${plot.shape ?? ""}`}>
      <canvas
        ref={canvas}
        role="img"
        tabIndex={0}
        aria-label={plot.description}
        aria-description={HELP}
        onKeyDown={onKeyDown}
        onDblClick={() => props.onZoom(undefined)}
      />
      <span class="help" aria-hidden>
        {HELP}
      </span>
    </div>
  );
}
