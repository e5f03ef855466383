// Further computations that the page asks of the host: an iterate's curve, and the maps.
import { useEffect, useLayoutEffect, useState } from "preact/hooks";
import type { Answer, Query } from "../../src/result/messages";
import type { Progress, SolveResult } from "../../src/result/result";
import { host, listen } from "../host";

export interface QueryState {
  /** For each query its answer, once that has come. */
  readonly answers: readonly (Answer | undefined)[];
  readonly progress?: Progress;
  /** Why the work ended before every query had its answer. */
  readonly interruption?: string;
  cancel(): void;
  resume(): void;
}

const CANCELLED = "Cancelled.";
const MAX_CACHED_ANSWERS = 50;
const answerCache = new WeakMap<SolveResult, Map<string, Answer>>();
/** Queries of a kind wait for each other, so that a held arrow key cannot bury the worker in old requests. */
const lastOfKind = new Map<Query["kind"], Promise<unknown>>();
/** Starts from the clock, so that a late answer to an earlier page is never taken for one of ours. */
let nextId = Date.now();

/** Asks the queries one after another, unless `paused`, and drops them when they are no longer wanted. */
export function useAnswers(result: SolveResult, queries: readonly Query[], paused: boolean): QueryState {
  const cached = answerCache.get(result) ?? new Map<string, Answer>();
  answerCache.set(result, cached);
  const keys = queries.map((query) => JSON.stringify(query));
  const open = keys.findIndex((key) => !cached.has(key));
  const key = keys[open] as string | undefined;

  // Two states, since progress that is already on its way must not undo a cancellation.
  const [progress, setProgress] = useKeyedState<Progress>(result, key);
  const [interruption, setInterruption] = useKeyedState<string>(result, key);

  const receive = (answer: Answer): void => {
    if (answer.kind === "cancelled") setInterruption(CANCELLED);
    else if (answer.kind === "failed") setInterruption(answer.message);
    else {
      if (cached.size >= MAX_CACHED_ANSWERS)
        for (const old of cached.keys()) if (!keys.includes(old)) cached.delete(old);
      cached.set(keys[open], answer);
    }
    setProgress(undefined);
  };

  useEffect(() => {
    if (key === undefined || paused || interruption !== undefined) return undefined;
    const controller = new AbortController();
    void ask(queries[open], controller.signal, setProgress).then(
      (answer) => controller.signal.aborted || receive(answer),
    );
    return () => controller.abort();
  }, [result, key, paused, interruption]);

  return {
    answers: keys.map((each) => cached.get(each)),
    progress,
    interruption,
    cancel: () => setInterruption(CANCELLED),
    resume: () => setInterruption(undefined),
  };
}

/**
 * For a query that changes many times a second. One is under way at a time, and the latest follows it. Every answer is
 * shown, and stays until the next about the same `subject` is there.
 */
export function useLatestAnswer(subject: object, query: Query | undefined): Answer | undefined {
  const key = query && JSON.stringify(query);
  const [latest, setLatest] = useState<{ subject: object; key: string; answer: Answer }>();
  const [isBusy, setBusy] = useState(false);
  const current = latest?.subject === subject ? latest : undefined;
  useLayoutEffect(() => {
    if (!query || key === undefined || isBusy || current?.key === key) return;
    setBusy(true);
    void send(query, new AbortController().signal, () => undefined).then((answer) => {
      setLatest({ subject, key, answer });
      setBusy(false);
    });
  }, [subject, key, isBusy]);
  return current?.answer;
}

/** A value that holds only for the result and the query for which it was set. Setting it always redraws. */
function useKeyedState<Value>(
  result: SolveResult,
  key: string | undefined,
): [Value | undefined, (value: Value | undefined) => void] {
  const [held, setHeld] = useState<{ result: SolveResult; key?: string; value?: Value }>();
  const value = held?.result === result && held.key === key ? held.value : undefined;
  return [value, (value) => setHeld({ result, key, value })];
}

function ask(query: Query, signal: AbortSignal, onProgress: (progress: Progress) => void): Promise<Answer> {
  const previous = lastOfKind.get(query.kind) ?? Promise.resolve();
  const answer = previous.then((): Answer | Promise<Answer> =>
    signal.aborted ? { kind: "cancelled" } : send(query, signal, onProgress),
  );
  lastOfKind.set(query.kind, answer);
  return answer;
}

function send(query: Query, signal: AbortSignal, onProgress: (progress: Progress) => void): Promise<Answer> {
  const id = nextId++;
  const cancel = (): void => host.postMessage({ type: "cancelQuery", id });
  signal.addEventListener("abort", cancel);
  host.postMessage({ type: "query", id, query });
  return new Promise((resolve) => {
    const stopListening = listen((message) => {
      if (message.type === "queryProgress" && message.id === id && !signal.aborted)
        onProgress(message.progress);
      if (message.type !== "answer" || message.id !== id) return;
      stopListening();
      signal.removeEventListener("abort", cancel);
      resolve(message.answer);
    });
  });
}
