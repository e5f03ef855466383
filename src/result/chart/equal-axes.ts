import type { Chart } from "chart.js";

/** Widens one axis of a chart that is laid out, so that a unit has the same length along both and a circle is round. */
export function equalizeAxes({ scales: { x, y } }: Chart): void {
  const axes = [
    { scale: x, length: x.width },
    { scale: y, length: y.height },
  ];
  const unitsPerPixel = Math.max(...axes.map(({ scale, length }) => (scale.max - scale.min) / length));
  if (!Number.isFinite(unitsPerPixel)) return;
  for (const { scale, length } of axes) {
    const middle = (scale.min + scale.max) / 2;
    scale.min = middle - (unitsPerPixel * length) / 2;
    scale.max = middle + (unitsPerPixel * length) / 2;
    scale.afterBuildTicks();
    scale.generateTickLabels(scale.ticks);
    scale.configure();
  }
}
