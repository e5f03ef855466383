// The search of `auto` for a point from which α and the scales can be chosen.
import { hasUnknownScales, scalesAt } from "../../model/errors/scales";
import type { Variant } from "../../model/formulation";
import { approximateStarts } from "../../search/approximate-starts";
import { auto } from "../../search/auto";
import { searchContext } from "../../search/host";
import { robustStarts } from "../../search/robust-starts";
import { slightAlpha } from "../alpha-path";
import { type RunContext, type RunState, type Stage, problemOf, withSeparateLog } from "../context";
import { searchHostOf } from "../local-solve";

function robustStartsFor(context: RunContext, { alpha }: Variant): Float64Array[] {
  return robustStarts(() => searchHostOf(withSeparateLog(context)), context.formulation, context.box, alpha);
}

/** Points from simpler objectives, which the search on that one could hardly find by itself. */
export function seedsFor(context: RunContext, variant: Variant): Float64Array[] {
  if (variant.scales) return robustStartsFor(context, variant);
  return approximateStarts(() => searchHostOf(withSeparateLog(context)), problemOf(context, variant));
}

export const findStart: Stage = (context, state) => {
  const { formulation, model, plan } = context;
  const searchOn = (change: Variant, seeds: Float64Array[], logged: RunContext): RunState => {
    const problem = problemOf(context, { ...state.variant, ...change });
    const { verdict, log } = auto(searchContext(searchHostOf(logged), problem), seeds);
    return { ...state, x: verdict.x, search: log };
  };
  if (hasUnknownScales(model)) {
    const seeds = robustStartsFor(context, state.variant);
    return seeds.length > 0 ? searchOn({ scales: scalesAt(formulation, seeds[0]) }, seeds, context) : state;
  }
  if (plan.options.alpha === "vanishing") return state;
  // The history of a rule for α has a row for each α, and none for this search.
  const [seed = state.x] = seedsFor(context, state.variant);
  const change = { alpha: slightAlpha({ plain: formulation.plain(), penalty: formulation.penalty() }, seed) };
  return searchOn(change, seed === state.x ? [] : [seed], withSeparateLog(context));
};
