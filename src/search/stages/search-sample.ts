// The search on the sample: multistart, then the stages that each look for one kind of minimum that it tends to miss.
import type { Descent } from "../../methods/lm/descend";
import { startOf } from "../../model/model";
import type { SearchContext } from "../host";
import { type Minimum, Multistart } from "../multistart";
import { type SampleProblem, haveSameCost } from "../sample-problem";
import { stateCallsOf } from "../states/readings";
import { continueBest, descendFromMedians } from "../states/stages";
import { searchFringeOrders } from "./fringe-orders";
import { searchMirrorImages } from "./mirror-images";
import { searchOtherSigns } from "./other-signs";
import { searchRoots } from "./roots";
import { searchGroups } from "./search-groups";
import { searchStaircases } from "./staircases";

export interface SampleMinima {
  /** Best first, in classes of equal cost. */
  readonly classes: Minimum[][];
  readonly starts: number;
  /** Where the descent from the first seed ended. */
  readonly firstSeeded: Descent;
}

export function multistartOn({ host }: SearchContext, sample: SampleProblem): Multistart {
  const { problem, structure, share, enlargement } = sample;
  const { model, seed } = host;
  const open = structure.nonlinear.filter((slot) => model.unknowns[slot].start === undefined);
  const multistart: Multistart = new Multistart({
    problem,
    structure,
    seed,
    round: enlargement,
    given: { x: startOf(model), open },
    report(done, total) {
      const [best] = multistart.minima;
      host.progress(done, total, best && { x: best.x, cost: best.cost / share });
    },
  });
  return multistart;
}

function inClasses(sample: SampleProblem, minima: readonly Minimum[]): Minimum[][] {
  const classes: Minimum[][] = [];
  for (const minimum of minima) {
    const last = classes.at(-1);
    if (last && haveSameCost(sample, last[0], minimum)) last.push(minimum);
    else classes.push([minimum]);
  }
  return classes;
}

/** These stages try far-off values at full accuracy, which differential equations would take long to integrate. */
function searchByFormula(context: SearchContext, sample: SampleProblem, multistart: Multistart): void {
  if (context.hasData) searchOtherSigns(multistart);
  else searchRoots(multistart);
  searchStaircases(multistart);
  searchFringeOrders(multistart);
  if (context.hasData) searchMirrorImages(sample, context.host.model.unknowns, multistart);
}

export function searchSample(
  context: SearchContext,
  sample: SampleProblem,
  seeds: readonly Float64Array[],
): SampleMinima {
  const multistart = multistartOn(context, sample);
  const [firstSeeded] = seeds.map((seed) => multistart.descendFrom(seed));
  if (context.trustsSeeds && sample.share < 1 && multistart.minima[0]?.isStationary)
    return { classes: inClasses(sample, multistart.minima), starts: seeds.length, firstSeeded };
  multistart.run();
  searchGroups(multistart);
  const hasStates = stateCallsOf(sample.problem.graph, sample.problem.roots).length > 0;
  const alike = hasStates ? descendFromMedians(multistart) : undefined;
  if (hasStates) continueBest(multistart);
  else searchByFormula(context, sample, multistart);

  const classes = inClasses(sample, multistart.minima);
  if (alike?.isStationary && haveSameCost(sample, alike, classes[0][0]))
    classes[0].unshift({ ...alike, hits: classes[0][0].hits });
  return { classes, starts: multistart.starts, firstSeeded };
}
