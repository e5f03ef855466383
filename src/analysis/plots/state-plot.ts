// Every state of a system over time, in each experiment, whether it is observed or not.
import { asColumn, asExternal } from "../../graph/queries";
import { callerOf } from "../../kernel/compiled";
import { STATE_INPUTS } from "../../kernel/external/ode/system";
import { ONE_ROW, type SystemInfo } from "../../model/model";
import { extent, indices } from "../../numerics/vector";
import { type Axis, type SystemPlot, isCrowdedAtZero } from "../../result/plots";
import { type PlotContext, axisOf, figures } from "./fit-plot";

/** Samples along all the lines of a system, and the least and the most along one. */
const POINTS = { inAll: 24_000, least: 40, most: 600 };
const MAX_EXPERIMENTS = 24;

/** The times at which the fits read the system, and what to call them. */
function readingsOf(
  { model, compiler, x }: PlotContext,
  { fn }: SystemInfo,
): { times: Float64Array; axis: Axis } {
  const { graph } = model;
  const calls = model.blocks.flatMap((block) =>
    graph
      .reachable([block.residual])
      .filter((id) => asExternal(graph, id) === fn && graph.nodes[id].loops.length === 0)
      .map((id) => ({ block, time: graph.nodes[id].args[STATE_INPUTS.time] })),
  );
  const times = new Set<number>();
  for (const { block, time } of calls)
    for (const value of compiler.evaluate(time, block, x)) times.add(value);
  const column = calls.length > 0 ? asColumn(graph, calls[0].time) : undefined;
  return {
    times: Float64Array.from(times).filter((time) => time > fn.system.start && time < Infinity),
    axis: column === undefined ? { label: "time" } : axisOf(model.columns[column]),
  };
}

export function systemPlot(context: PlotContext, info: SystemInfo): SystemPlot {
  const { fn, parameters } = info;
  const { start, duration, stateNames, experiments } = fn.system;
  const readings = readingsOf(context, info);
  const [first, last] = readings.times.length > 0 ? extent(readings.times) : [start, start + duration];
  const isLogarithmic = start === 0 && readings.times.length > 0 && isCrowdedAtZero(readings.times);
  const shown = experiments.slice(0, MAX_EXPERIMENTS);
  const count = Math.max(
    POINTS.least,
    Math.min(POINTS.most, Math.floor(POINTS.inAll / (shown.length * stateNames.length))),
  );
  const times = Float64Array.from(indices(count), (k) =>
    isLogarithmic ? first * (last / first) ** (k / (count - 1)) : start + ((last - start) * k) / (count - 1),
  );
  const quantities = stateNames.map((_, output) => ({ output, by: [], isErrorBound: false }));
  const solutions = shown.map((_, experiment) => {
    const values = parameters[experiment].map((node) => context.compiler.evaluate(node, ONE_ROW, context.x));
    const results = stateNames.map(() => new Float64Array(count));
    callerOf(fn).onRows({
      quantities,
      inputs: [times, Float64Array.of(experiment), ...values],
      results,
      count,
    });
    return results;
  });
  return {
    time: readings.axis,
    times: Array.from(times),
    isLogarithmic,
    experiments: shown.map(({ label }) => label),
    experimentCount: experiments.length,
    states: stateNames.map((name, state) => ({
      name,
      values: solutions.map((results) => figures(results[state])),
    })),
  };
}
