import { existsSync } from "node:fs";
import { type Browser, chromium } from "playwright-core";
import { findOnPath, installDebianPackages, run } from "./programs";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "microsoft-edge"];
const USUAL_PLACES = [
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
  "/Applications/Chromium.app/Contents/MacOS/Chromium",
  "/Applications/Microsoft Edge.app/Contents/MacOS/Microsoft Edge",
  "C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe",
  "C:\\Program Files (x86)\\Microsoft\\Edge\\Application\\msedge.exe",
];

const NO_BACKGROUND_NETWORKING = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  // Whatever VS Code or the browser may try, the tests stay on this machine.
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

function findBrowser(): string | undefined {
  const candidates = [...NAMES.map(findOnPath), ...USUAL_PLACES, chromium.executablePath()];
  return process.env.LSQ_BROWSER ?? candidates.find((file) => file !== undefined && existsSync(file));
}

function installBrowser(): void {
  console.log("No Chrome, Chromium or Edge was found. Installing Chromium…");
  if (!installDebianPackages(["chromium", "fonts-dejavu-core"]))
    run("npx", ["playwright-core", "install", "--no-shell", "chromium"]);
}

/** Returns the path of a Chrome-family browser, installing one first if need be. */
export function ensureBrowser(): string {
  if (!findBrowser()) installBrowser();
  const browser = findBrowser();
  if (!browser) throw new Error("No browser could be installed. Set LSQ_BROWSER to the path of Chrome.");
  return browser;
}

export function launchBrowser(): Promise<Browser> {
  return chromium.launch({ executablePath: ensureBrowser(), args: NO_BACKGROUND_NETWORKING });
}
