// What a stage of `auto` needs, from the text of a problem.
import { Formulation } from "../../src/model/formulation";
import { problemOf, runContext } from "../../src/run/context";
import { searchHostOf } from "../../src/run/local-solve";
import { NO_MONITOR, counterFor } from "../../src/run/monitor";
import { searchContext } from "../../src/search/host";
import { sampleProblem } from "../../src/search/sample-problem";
import { solveFromGivenStart } from "../../src/search/stages/given-start";
import { load } from "../solving";

export async function contextOf(text) {
  const { built } = await load(text);
  const run = runContext(new Formulation(built.model, counterFor(NO_MONITOR)), built.plans[0], NO_MONITOR);
  const context = searchContext(searchHostOf(run), problemOf(run, { alpha: built.model.penalties.length }));
  const sample = sampleProblem(context);
  return { context, sample, given: () => solveFromGivenStart(context, sample.structure) };
}
