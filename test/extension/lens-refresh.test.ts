import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { LensRefresh } from "../../src/extension/editor/lens-refresh";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

it("repeats a refresh until every visible document has new lenses", () => {
  const notify = vi.fn();
  const refresh = new LensRefresh<string>(notify);
  refresh.request(["a", "b"]);
  refresh.markProvided("a");
  vi.advanceTimersToNextTimer().advanceTimersToNextTimer();
  expect(notify).toHaveBeenCalledTimes(3);
  refresh.markProvided("b");
  vi.runAllTimers();
  expect(notify).toHaveBeenCalledTimes(3);
});

it("stops repeating if the lenses are never asked for", () => {
  const notify = vi.fn();
  new LensRefresh<string>(notify).request(["a"]);
  vi.runAllTimers();
  expect(notify).toHaveBeenCalledTimes(6);
});
