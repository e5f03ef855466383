import type { VNode } from "preact";
import { useEffect, useLayoutEffect, useMemo, useReducer, useState } from "preact/hooks";
import { Diagnostics } from "./components/diagnostics";
import { Header } from "./components/header";
import { saveFirstPlot } from "./components/png";
import { host, listen } from "./host";
import { type Model, isStale, update } from "./state/model";
import { FIRST_VIEW, type View, ViewContext, type ViewState } from "./state/view";
import { ReadingTab } from "./tabs/reading";
import { ResultTabs } from "./tabs/result-tabs";
import { SolvingView } from "./tabs/solving";

/** A solve that ends sooner than this changes nothing on the page until its result is there. */
const SLOW_SOLVE_MILLISECONDS = 300;

export function App(): VNode | null {
  const [model, dispatch] = useReducer(update, undefined);
  useLayoutEffect(() => {
    const stopListening = listen(dispatch);
    host.postMessage({ type: "ready" });
    return stopListening;
  }, []);
  return model ? <Page key={model.uri} model={model} /> : null;
}

function Page({ model }: { model: Model }): VNode {
  const viewState = useSavedView(model.uri);
  const slow = useLasting(model.solving !== undefined, SLOW_SOLVE_MILLISECONDS);
  const { shown, crash, live } = model;
  const solving = slow || !shown ? model.solving : undefined;
  const runIndex = shown && viewState[0].run < shown.runs.length ? viewState[0].run : 0;

  useEffect(
    () => listen(({ type }) => type === "renderPng" && saveFirstPlot(shown, runIndex, viewState[0])),
    [shown, runIndex, viewState],
  );
  useLayoutEffect(() => {
    // Lets a test or a benchmark see the moment at which a new result is on show.
    if (model.result) document.body.dataset.results = String(Number(document.body.dataset.results ?? 0) + 1);
  }, [model.result]);

  return (
    <ViewContext.Provider value={viewState}>
      <Header model={model} runIndex={runIndex} solving={solving} />
      {crash && (
        <p class="notice crash" role="alert">
          {crash}
        </p>
      )}
      <main class={isStale(model) ? "stale" : undefined}>
        {solving && !(live && shown?.runs.length) ? (
          <SolvingView solving={solving} />
        ) : (
          <Outcome {...{ model, runIndex }} />
        )}
      </main>
    </ViewContext.Provider>
  );
}

function Outcome({ model, runIndex }: { model: Model; runIndex: number }): VNode | null {
  const { shown: result, formulas } = model;
  if (!result) return null;
  if (result.runs.length === 0) {
    return (
      <div class="stack">
        <Diagnostics diagnostics={result.diagnostics} />
        <ReadingTab result={result} />
      </div>
    );
  }
  const paused = model.solving !== undefined || result !== model.result;
  return <ResultTabs {...{ result, run: result.runs[runIndex], runIndex, formulas, paused }} />;
}

function useSavedView(uri: string): ViewState {
  const [view, setView] = useState((): View => {
    const saved = host.getState();
    return { ...FIRST_VIEW, ...(saved?.uri === uri && (saved.view as View | undefined)) };
  });
  useLayoutEffect(() => host.setState({ uri, view }), [view]);
  return useMemo(() => [view, (change) => setView((old) => ({ ...old, ...change }))], [view]);
}

/** Whether `condition` holds and has held for some time. */
function useLasting(condition: boolean, milliseconds: number): boolean {
  const [lasted, setLasted] = useState(false);
  useEffect(() => {
    setLasted(false);
    if (!condition) return undefined;
    const timer = setTimeout(() => setLasted(true), milliseconds);
    return () => clearTimeout(timer);
  }, [condition]);
  return condition && lasted;
}
