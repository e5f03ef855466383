// Further computations that the page asks of the host: an iterate's curve, and the maps.
import { useEffect, useState } from "preact/hooks";
import type { Answer, Query } from "../../src/result/messages";
import type { Progress, SolveResult } from "../../src/result/result";
import { host, listen } from "../host";

export interface Asking {
  /** For each query its answer, once that has come. */
  readonly answers: readonly (Answer | undefined)[];
  readonly progress?: Progress;
  /** Why the work ended before every query had its answer. */
  readonly interruption?: string;
  cancel(): void;
  resume(): void;
}

const CANCELLED = "Cancelled.";
const MOST_REMEMBERED = 50;
const remembered = new WeakMap<SolveResult, Map<string, Answer>>();
/** Queries of a kind wait for each other, so that a held arrow key cannot bury the worker in old requests. */
const lastOfKind = new Map<Query["kind"], Promise<unknown>>();
/** Starts from the clock, so that a late answer to an earlier page is never taken for one of ours. */
let nextId = Date.now();

/** Asks the queries one after another, unless `paused`, and drops them when they are no longer wanted. */
export function useAnswers(result: SolveResult, queries: readonly Query[], paused: boolean): Asking {
  const known = remembered.get(result) ?? new Map<string, Answer>();
  remembered.set(result, known);
  const keys = queries.map((query) => JSON.stringify(query));
  const open = keys.findIndex((key) => !known.has(key));
  const key = keys[open] as string | undefined;

  // Two states, since progress that is already on its way must not undo a cancellation.
  const [progress, setProgress] = useStateAbout<Progress>(result, key);
  const [interruption, setInterruption] = useStateAbout<string>(result, key);

  const receive = (answer: Answer): void => {
    if (answer.kind === "cancelled") setInterruption(CANCELLED);
    else if (answer.kind === "failed") setInterruption(answer.message);
    else {
      if (known.size >= MOST_REMEMBERED)
        for (const old of known.keys()) if (!keys.includes(old)) known.delete(old);
      known.set(keys[open], answer);
    }
    setProgress(undefined);
  };

  useEffect(() => {
    if (key === undefined || paused || interruption !== undefined) return undefined;
    const wanted = new AbortController();
    void ask(queries[open], wanted.signal, setProgress).then(
      (answer) => wanted.signal.aborted || receive(answer),
    );
    return () => wanted.abort();
  }, [result, key, paused, interruption]);

  return {
    answers: keys.map((each) => known.get(each)),
    progress,
    interruption,
    cancel: () => setInterruption(CANCELLED),
    resume: () => setInterruption(undefined),
  };
}

/** A value that holds only for the result and the query for which it was set. Setting it always redraws. */
function useStateAbout<Value>(
  result: SolveResult,
  key: string | undefined,
): [Value | undefined, (value: Value | undefined) => void] {
  const [held, setHeld] = useState<{ result: SolveResult; key?: string; value?: Value }>();
  const value = held?.result === result && held.key === key ? held.value : undefined;
  return [value, (value) => setHeld({ result, key, value })];
}

function ask(query: Query, signal: AbortSignal, onProgress: (progress: Progress) => void): Promise<Answer> {
  const turn = lastOfKind.get(query.kind) ?? Promise.resolve();
  const answer = turn.then((): Answer | Promise<Answer> =>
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
