import { describe, expect, it } from "vitest";
import { archived, unarchived } from "../../src/worker/archive";
import { RunLog } from "../../src/worker/run-log";
import { EventStream } from "../../src/worker/stream";

const at = { line: 1, column: 1 };
const parameter = {
  name: "x",
  value: null,
  stderr: null,
  lower: null,
  upper: null,
  range: { start: at, end: at },
};
const outline = { method: "lm", options: {}, label: "lm", parameters: [parameter] } as const;

function record(iteration: number, rss: number | null = 1) {
  const evaluations = { residual: iteration + 1, jacobian: iteration };
  return { iteration, rss, gradientNorm: 1, stepNorm: 1, parameters: [10 * iteration], evaluations };
}

function startStream() {
  const clock = { now: 0 };
  const log = new RunLog();
  const stream = new EventStream(
    (event) => log.add(event),
    () => clock.now,
  );
  stream.runStarted(outline);
  const streamed = () => log.solving.runs[0].history.map(({ iteration }) => iteration);
  return { clock, log, stream, streamed };
}

describe("streaming a solve", () => {
  it("sends the start at once and later iterations in batches", () => {
    const { clock, stream, streamed } = startStream();
    for (const iteration of [0, 1, 2]) stream.iteration(record(iteration));
    expect(streamed()).toEqual([0]);
    clock.now = 50;
    stream.flushIfDue();
    expect(streamed()).toEqual([0, 1, 2]);
  });

  it("sends only the latest of a flood", () => {
    const { clock, stream, streamed } = startStream();
    for (let iteration = 0; iteration <= 100_000; iteration++) stream.iteration(record(iteration));
    clock.now = 50;
    stream.flushIfDue();
    expect(streamed().slice(-3)).toEqual([1999, 2000, 100_000]);
  });

  it("salvages the best point, not the last, of a run whose thread was ended", () => {
    const { clock, log, stream } = startStream();
    expect(log.salvage("a.lsq")).toBeUndefined();
    for (const [iteration, rss] of [9, 2, null, 5].entries()) {
      clock.now += 50;
      stream.iteration(record(iteration, rss));
    }
    expect(log.salvage("a.lsq")!.runs).toMatchObject([
      { status: "stopped", rss: 2, iterations: 3, parameters: [{ name: "x", value: 10, stderr: null }] },
    ]);
  });
});

describe("archiving a result", () => {
  function archiveWith(iterations: number) {
    const { log, stream } = startStream();
    stream.iteration(record(0));
    const salvaged = log.salvage("a.lsq")!;
    const history = Array.from({ length: iterations + 1 }, (_, iteration) => record(iteration));
    return archived({
      text: "",
      versions: new Map(),
      result: { ...salvaged, runs: [{ ...salvaged.runs[0], history }] },
    });
  }

  it("shows 10,000 iterations in full", () => {
    expect(archiveWith(10_000).result.runs[0].history).toHaveLength(10_001);
  });

  it("thins a longer history for show, keeping its ends, and keeps all of it for export", () => {
    const { result, archive } = archiveWith(60_000);
    const shown = result.runs[0].history.map(({ iteration }) => iteration);
    expect(shown.length).toBeLessThanOrEqual(25_000);
    expect([...shown.slice(0, 2), ...shown.slice(-2)]).toEqual([0, 1, 59_999, 60_000]);
    expect(unarchived(archive).result.runs[0].history).toHaveLength(60_001);
  });
});
