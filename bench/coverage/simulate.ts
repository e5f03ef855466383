import { loadProblem } from "../../src/engine/load";
import { solveProblem } from "../../src/engine/solve";
import { diskFiles } from "../../src/node/files";
import { seededRandom } from "../../src/numerics/random";
import type { Estimate, ReportedDiagnostic, Run } from "../../src/result/result";
import type { Scenario } from "./scenarios";

/** Each is a share of the trials, or NaN where the scenario does not ask for it. */
export interface Rates {
  /** For each quantity of the truth, and for each prediction. */
  readonly covered: number[];
  readonly predicted: number[];
  readonly rejected: number;
  readonly biasWarnings: number;
  readonly otherWarnings: number;
  readonly failed: number;
}

const BIAS_CODES: ReadonlySet<string> = new Set(["biased-weights", "implicit-fit"]);

function covers(estimate: Pick<Estimate, "lower" | "upper"> | undefined, truth: number): boolean {
  return (estimate?.lower ?? NaN) <= truth && truth <= (estimate?.upper ?? NaN);
}

/** A trial that fails covers nothing. */
export async function simulate(scenario: Scenario, trials: number, solveLine = "solve lm"): Promise<Rates> {
  const { truth, predictions = [] } = scenario;
  const outcomes: { run: Run; warnings: ReportedDiagnostic[] }[] = [];
  for (let trial = 0; trial < trials; trial++) {
    const text = `${scenario.text(seededRandom(18, trial))}\n${solveLine}`;
    const { runs, diagnostics } = await solveProblem(
      await loadProblem({ file: scenario.name, text }, diskFiles(".")),
    );
    if (runs.length === 0) throw new Error(diagnostics[0].message);
    outcomes.push({ run: runs[0], warnings: diagnostics.filter(({ severity }) => severity === "warning") });
  }
  const share = (holds: readonly boolean[]): number => holds.filter(Boolean).length / holds.length;
  return {
    covered: Object.entries(truth).map(([name, value]) =>
      share(
        outcomes.map(({ run }) =>
          covers(
            [...run.parameters, ...run.derived].find((own) => own.name === name),
            value,
          ),
        ),
      ),
    ),
    predicted: predictions.map((value, k) =>
      share(outcomes.map(({ run }) => covers(run.predictions?.[k], value))),
    ),
    rejected: share(
      outcomes.flatMap(({ run }) => run.tests?.map(({ pValue }) => (pValue ?? 0) < 0.05) ?? []),
    ),
    biasWarnings: share(outcomes.map(({ warnings }) => warnings.some(({ code }) => BIAS_CODES.has(code)))),
    otherWarnings: share(outcomes.map(({ warnings }) => warnings.some(({ code }) => !BIAS_CODES.has(code)))),
    failed: share(outcomes.map(({ run }) => run.status !== "converged")),
  };
}
