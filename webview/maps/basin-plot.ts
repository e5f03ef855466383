// Starts coloured by the minimum that they lead to, and shaded by how fast.
import type { Area, Layer, Plot, Ring } from "../../src/result/chart/plot";
import { numbered } from "../../src/result/display/blocks";
import { formatNumber } from "../../src/result/format";
import type { BasinMap, MapRequest } from "../../src/result/plots";
import type { Run } from "../../src/result/result";
import { planeAxes, pointAt } from "./plane";

type Minimum = BasinMap["minima"][number];

/** From the fastest starts to the slowest. */
const OPACITIES = [0.9, 0.76, 0.62, 0.49, 0.37, 0.26];
/** Minima after these share one neutral colour. */
const MOST_COLORS = 6;
/** Two maps found the same minimum if they agree to this share of the map's sides. */
const SAME_PLACE = 1e-3;

/** The maps share their colours and their scale of speed, so that methods can be compared at a glance. */
export function basinPlots(run: Run, maps: readonly BasinMap[]): Plot[] {
  const counts = maps.flatMap(({ destination, iterations }) =>
    iterations.filter((_, i) => destination[i] !== null),
  );
  const [fewest, most] = [
    counts.reduce((a, b) => Math.min(a, b), Infinity),
    counts.reduce((a, b) => Math.max(a, b), 0),
  ];
  const shadeOf = (iterations: number): number => {
    const slowness =
      most > fewest ? Math.log((iterations + 1) / (fewest + 1)) / Math.log((most + 1) / (fewest + 1)) : 0;
    return Math.round(slowness * (OPACITIES.length - 1));
  };
  const known: Minimum[] = [];
  return maps.map((map, index) => {
    const converged = map.destination.filter((destination) => destination !== null).length;
    const summary = `${formatShare(converged / map.destination.length)} of starts converge.`;
    const speed = ` Full colour is ${fewest} iterations, the faintest ${most}; blank starts fail.`;
    return {
      ...planeAxes(run, map.request),
      name: numbered("basins", index),
      title: `Basins of ${map.label}`,
      description: `Where ${map.label} ends from each start. ${summary}`,
      note: summary + (converged > 0 ? speed : ""),
      layers: basinLayers(map, colorsOf(map, known), shadeOf),
    };
  });
}

/** Never rounds to all or none what is not. */
function formatShare(share: number): string {
  const percent = share > 0 && share < 1 ? Math.min(99.9, Math.max(0.1, 100 * share)) : 100 * share;
  return `${Number(percent.toFixed(1))}%`;
}

/** For each minimum of the map, its place among those `known` so far, to which new ones are added. */
function colorsOf({ minima, request }: BasinMap, known: Minimum[]): number[] {
  const sides = [
    [request.xParameter, request.xRange],
    [request.yParameter, request.yRange],
  ] as const;
  const same = (a: Minimum, b: Minimum): boolean =>
    sides.every(
      ([index, [low, high]]) =>
        Math.abs((a.parameters[index] ?? NaN) - (b.parameters[index] ?? NaN)) <= SAME_PLACE * (high - low),
    );
  const used = new Set<number>();
  return minima.map((minimum) => {
    const found = known.findIndex((other, color) => !used.has(color) && same(minimum, other));
    const color = found >= 0 ? found : known.length < MOST_COLORS ? known.push(minimum) - 1 : MOST_COLORS;
    used.add(color);
    return color;
  });
}

function basinLayers(
  map: BasinMap,
  colors: readonly number[],
  shadeOf: (iterations: number) => number,
): Layer[] {
  const { request, minima } = map;
  const cells = new Map<number, Ring[][]>();
  map.destination.forEach((destination, cell) => {
    if (destination === null) return;
    const shades = cells.get(colors[destination]) ?? OPACITIES.map((): Ring[] => []);
    shades[shadeOf(map.iterations[cell])].push(cellRing(request, cell));
    cells.set(colors[destination], shades);
  });
  const coordinate = (minimum: Minimum, index: number): string => formatNumber(minimum.parameters[index], 3);
  const labelOf = (color: number): string => {
    if (color === MOST_COLORS) return "Other minima";
    const minimum = minima[colors.indexOf(color)];
    const place = `(${coordinate(minimum, request.xParameter)}, ${coordinate(minimum, request.yParameter)})`;
    return `${place}, sum ${formatNumber(minimum.rss, 3)}`;
  };
  const areas = [...cells]
    .sort(([a], [b]) => a - b)
    .flatMap(([color, shades]) =>
      shades.map((rings, shade): Area => {
        return {
          kind: "area",
          color,
          rings,
          opacity: OPACITIES[shade],
          label: shade === 0 ? labelOf(color) : undefined,
        };
      }),
    );
  const named = minima.filter((_, index) => colors[index] < MOST_COLORS);
  const [x, y] = [request.xParameter, request.yParameter].map((index) =>
    named.map(({ parameters }) => parameters[index]),
  );
  return [...areas, { kind: "points", color: "ink", highlighted: true, label: "Minimum", x, y }];
}

function cellRing(request: MapRequest, cell: number): Ring {
  const [column, row] = [cell % request.size, Math.floor(cell / request.size)];
  const [left, bottom] = pointAt(request, column, row);
  const [right, top] = pointAt(request, column + 1, row + 1);
  return [
    [left, bottom],
    [right, bottom],
    [right, top],
    [left, top],
  ];
}
