// What the page knows, and how each message from the host changes it.
import type { PanelState, Solving, ToPanel } from "../../src/result/messages";
import type { SolveResult } from "../../src/result/result";

export interface Model extends PanelState {
  /**
   * The result on show. In live mode the text is broken for a moment at every other keystroke, so there the
   * last result with runs stays while `result` holds only errors.
   */
  readonly shown?: SolveResult;
}

export function update(model: Model | undefined, message: ToPanel): Model | undefined {
  if (message.type === "state") return { ...message.state, shown: message.state.result };
  if (!model) return undefined;
  switch (message.type) {
    case "solveStarted":
      return { ...model, solving: { runs: [] }, crash: undefined };
    case "runStarted":
    case "iterations":
    case "progress":
      return model.solving ? { ...model, solving: advance(model.solving, message) } : model;
    case "result": {
      const { result, stale } = message;
      const keep = model.live && result.runs.length === 0 && Boolean(model.shown?.runs.length);
      return {
        ...model,
        result,
        stale,
        shown: keep ? model.shown : result,
        solving: undefined,
        crash: undefined,
      };
    }
    case "solveAborted":
      return { ...model, solving: undefined, crash: message.message };
    case "formulas":
      return model.shown === model.result ? { ...model, formulas: message.formulas } : model;
    case "stale":
      return { ...model, stale: message.stale };
    case "live":
      return { ...model, live: message.live };
    default:
      return model;
  }
}

export function isStale({ shown, result, stale }: Model): boolean {
  return Boolean(shown?.runs.length) && (stale || shown !== result);
}

function advance(
  { runs, progress }: Solving,
  message: Extract<ToPanel, { type: "runStarted" | "iterations" | "progress" }>,
): Solving {
  if (message.type === "progress") return { runs, progress: message.progress };
  if (message.type === "runStarted") return { runs: [...runs, { label: message.label, history: [] }] };
  const last = runs.at(-1);
  if (!last) return { runs, progress };
  const running = progress && progress.done < progress.total ? progress : undefined;
  return {
    runs: runs.with(-1, { ...last, history: last.history.concat(message.records) }),
    progress: running,
  };
}
