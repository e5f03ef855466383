// The first screen: did it work, and what are the values?
import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { answerBlocks } from "../../src/result/display/answers";
import { convergencePlots } from "../../src/result/display/convergence";
import { estimatesTable, estimatesTitle, vectorPlots } from "../../src/result/display/estimates";
import { fitPlots } from "../../src/result/display/fit-plots";
import { goodnessOfFitLine } from "../../src/result/display/statistics";
import { diagnosticsOf, terminationReason } from "../../src/result/display/verdict";
import type { Curve, FitPlot } from "../../src/result/plots";
import { Blocks } from "../components/blocks";
import { Comparison } from "../components/comparison";
import { Diagnostics } from "../components/diagnostics";
import { Formulas } from "../components/formula";
import { GroupChoice } from "../components/group-choice";
import { Plots } from "../components/plot";
import { TableView } from "../components/table";
import { useView } from "../state/view";
import { Checkbox } from "../toolkit";
import type { TabProps } from "./tab";

/** A longer table of values scrolls in a small box, to leave room for the plot. */
const MAX_ROWS_WITHOUT_SCROLLING = 16;

const CURVE_PARTS = [
  { part: "confidence", label: "Confidence band", title: "Where the true curve lies, with 95% confidence" },
  { part: "prediction", label: "Prediction band", title: "Where 95% of new measurements would fall" },
  { part: "start", label: "Start curve", title: "The model at the starting values" },
] as const satisfies readonly { part: keyof Curve; label: string; title: string }[];

export function FitTab({ result, run, runIndex, formulas }: TabProps): VNode {
  const [{ allDigits = false, confidence, prediction, start, group }, changeView] = useView();
  const diagnostics = diagnosticsOf(result, runIndex);
  const explained = run.status === "converged" || diagnostics.some(({ severity }) => severity === "error");
  const table = useMemo(() => estimatesTable(run, allDigits), [run, allDigits]);
  const answers = useMemo(() => answerBlocks(run, allDigits), [run, allDigits]);
  const plots = useMemo(() => {
    const fits = fitPlots(run.plots ?? [], { confidence, prediction, start, group });
    const all = [...fits, ...vectorPlots(run)];
    return all.length > 0 ? all : convergencePlots(result.runs, "iteration").slice(0, 1);
  }, [result, run, confidence, prediction, start, group]);

  return (
    <>
      <Formulas formulas={formulas} />
      <Comparison runs={result.runs} runIndex={runIndex} />
      {!explained && <p>{terminationReason(run)}</p>}
      <Diagnostics diagnostics={diagnostics} />
      <div class="side-by-side">
        <section class="stack">
          <div class="title-row">
            <h2>{estimatesTitle(run)}</h2>
            <Checkbox
              label="All digits"
              checked={allDigits}
              onChange={(allDigits) => changeView({ allDigits })}
            />
          </div>
          <TableView
            table={table}
            visibleRows={table.rowCount > MAX_ROWS_WITHOUT_SCROLLING ? 8 : MAX_ROWS_WITHOUT_SCROLLING}
          />
          <p class="note">{goodnessOfFitLine(run)}</p>
          <Blocks blocks={answers} />
        </section>
        <section class="stack">
          <Plots plots={plots} />
          <CurveChoices fits={run.plots ?? []} />
        </section>
      </div>
    </>
  );
}

function CurveChoices({ fits }: { fits: readonly FitPlot[] }): VNode {
  const [view, changeView] = useView();
  const curves = fits.flatMap(({ series }) => series.map(({ curve }) => curve));
  return (
    <div class="controls">
      {CURVE_PARTS.filter(({ part }) => curves.some((curve) => curve?.[part])).map(({ part, ...words }) => (
        <Checkbox key={part} {...words} checked={view[part]} onChange={(on) => changeView({ [part]: on })} />
      ))}
      <GroupChoice fits={fits} />
    </div>
  );
}
