// Measures live mode, the sliders and activation in the real VS Code, through the packaged extension.
import { rmSync, writeFileSync } from "node:fs";
import { availableParallelism, loadavg } from "node:os";
import path from "node:path";
import { type Suite, awaitReport, bundleSuite } from "../scripts/vscode/host-suite";
import { launchVsCode } from "../scripts/vscode/launch";
import { runScript } from "../scripts/vscode/programs";
import type { Workbench } from "../scripts/vscode/workbench";

const ROWS = 1000;
const EDITS = 30;
const RELOADS = 5;

/** Typing changes the last digit, and so the curve. */
const PROBLEMS = {
  "with starts": 'data "decay.csv"\nparam a = 4, k = 0.2, c = 1\nfit y = a*exp(-k*x) + c + x*0.010',
  "with no starts": 'data "decay.csv"\nparam a, k, c\nfit y = a*exp(-k*x) + c + x*0.010',
};

/** The part of a page's globals that the stopwatch uses. */
interface PageGlobals {
  lastKey: number;
  drawn: Promise<number>;
  addEventListener(type: string, listener: (event: { timeStamp: number }) => void, capture: boolean): void;
  requestAnimationFrame(callback: () => void): void;
  MutationObserver: new (callback: () => void) => { observe(node: unknown, options: object): void };
}

function decayData(): string {
  const rows = Array.from({ length: ROWS }, (_, i) => {
    const x = (20 * i) / ROWS;
    return `${x},${5 * Math.exp(-0.3 * x) + 1 + 0.2 * Math.sin(i * i)}`;
  });
  return `x,y\n${rows.join("\n")}\n`;
}

/** Milliseconds from a key going down to the frame that follows the drawing of its result. */
async function timeKey({ page, panel }: Workbench, key: string): Promise<number> {
  const body = panel.locator("body");
  await page.keyboard.press("Shift+ArrowLeft");
  await body.evaluate((node) => {
    const globals = globalThis as unknown as PageGlobals;
    globals.drawn = new Promise((resolve) => {
      new globals.MutationObserver(() => globals.requestAnimationFrame(() => resolve(Date.now()))).observe(
        node,
        {
          attributeFilter: ["data-results"],
        },
      );
    });
  });
  await page.keyboard.press(key);
  const drawn = await body.evaluate(() => (globalThis as unknown as PageGlobals).drawn);
  return drawn - (await page.evaluate(() => (globalThis as unknown as PageGlobals).lastKey));
}

async function timeEdits(window: Workbench, name: string): Promise<number[]> {
  await window.open(name);
  // Not through the palette, for which VS Code starts a file search and so holds the extension host itself.
  await window.lens("Live: off").click();
  await window.tab(`Results: ${name}`).waitFor();
  await window.panel.locator(".katex").first().waitFor();
  await window.page.keyboard.press("ControlOrMeta+End");
  const times: number[] = [];
  for (let edit = 0; edit < EDITS; edit++) {
    // A user looks at the curve before typing again.
    await window.page.waitForTimeout(400);
    times.push(await timeKey(window, String(1 + (edit % 9))));
  }
  return times;
}

async function measureLiveMode(window: Workbench, probe: Suite): Promise<void> {
  window.write("decay.csv", decayData());
  Object.values(PROBLEMS).forEach((text, index) => window.write(`decay${index}.lsq`, text));
  await window.open("decay0.lsq");
  await window.page.evaluate(() => {
    const globals = globalThis as unknown as PageGlobals;
    globals.addEventListener(
      "keydown",
      ({ timeStamp }) => (globals.lastKey = Date.now() - (performance.now() - timeStamp)),
      true,
    );
  });
  await window.page.waitForTimeout(5000);
  writeFileSync(path.join(probe.extension, "start"), "");
  await awaitReport(probe, "started.json", 60);
  for (const [index, title] of Object.keys(PROBLEMS).entries())
    print(`Last key to new curve, ${title}`, await timeEdits(window, `decay${index}.lsq`));
  writeFileSync(path.join(probe.extension, "stop"), "");
  const hold = await awaitReport<number>(probe, "hold.json", 60);
  console.log(`Longest hold of the extension host's thread: ${hold.toFixed(0)} ms`);
}

/** Milliseconds from a slider's event until its curve and its sum of squares are drawn. */
async function measureSlider({ page, panel }: Workbench): Promise<void> {
  await panel.getByRole("checkbox", { name: "Sliders" }).click();
  const times: number[] = [];
  for (let move = 0; move < EDITS; move++) {
    await page.waitForTimeout(100);
    const time = await panel.getByRole("slider", { name: "k" }).evaluate(
      async (slider, place) => {
        const { MutationObserver } = globalThis as unknown as PageGlobals;
        const sum = slider.closest(".sliders").querySelector("[role=status] b");
        const drawn = new Promise<void>((resolve) => {
          new MutationObserver(() => resolve()).observe(sum, { characterData: true, subtree: true });
        });
        const started = performance.now();
        slider.value = place;
        slider.dispatchEvent(new Event("input"));
        await drawn;
        return performance.now() - started;
      },
      510 + 5 * move,
    );
    times.push(time);
  }
  print("Slider to new curve", times);
}

/** As VS Code reports it: loading the code, and running `activate`. */
async function measureActivation(window: Workbench): Promise<void> {
  const times: number[] = [];
  await window.closeEditors();
  for (let reload = 0; reload < RELOADS; reload++) {
    await window.reload();
    await window.open("decay0.lsq");
    await window.lens("Solve").waitFor();
    await window.command("Developer: Show Running Extensions");
    const row = window.page.locator(".runtime-extensions-editor .extension", { hasText: "LSQ" });
    times.push(
      Number(/(\d+)ms/.exec(await row.locator(".activation-time", { hasText: "ms" }).innerText())?.[1]),
    );
    await window.closeEditors();
  }
  print("Activation", times);
}

function print(what: string, times: readonly number[]): void {
  const sorted = times.toSorted((a, b) => a - b);
  const [median, worst] = [sorted[sorted.length >> 1], sorted[sorted.length - 1]].map(Math.round);
  console.log(`${what}: median ${median} ms, worst ${worst} ms of ${times.length}`);
}

runScript(async () => {
  console.log(`${availableParallelism()} cores, load average ${loadavg()[0].toFixed(1)} at the start`);
  const probe = await bundleSuite([path.join(__dirname, "editor-probe.ts")]);
  process.once("exit", () => rmSync(probe.extension, { recursive: true }));
  const window = await launchVsCode({ suite: probe });
  try {
    await measureLiveMode(window, probe);
    await measureSlider(window);
    await measureActivation(window);
  } finally {
    await window.close();
  }
});
