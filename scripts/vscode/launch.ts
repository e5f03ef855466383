import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { launchBrowser } from "./browser";
import { type ServerOptions, startServer } from "./server";
import { packageExtension } from "./vsix";
import { type Suite, windowUrl } from "./window-url";
import { Workbench } from "./workbench";

export interface LaunchOptions extends Pick<ServerOptions, "restricted" | "settings"> {
  /** By default the package that LSQ_VSIX names, or else a new one of the checkout as it is. */
  readonly vsix?: string;
  /** A folder whose files the workspace starts with. */
  readonly copyOf?: string;
  readonly theme?: string;
  readonly viewport?: { readonly width: number; readonly height: number };
  readonly deviceScaleFactor?: number;
  readonly suite?: Suite;
}

const DETERMINISTIC_SETTINGS = {
  "files.autoSave": "off",
  "editor.cursorBlinking": "solid",
  "workbench.reduceMotion": "on",
  "workbench.welcomePage.walkthroughs.openOnInstall": false,
};

/** Long, since it is only ever reached by a failure or a very busy machine. */
const TIMEOUT_MS = 60_000;

/** Opens a real VS Code in a headless browser, with a profile, a port and a workspace of its own. */
export async function launchVsCode(options: LaunchOptions = {}): Promise<Workbench> {
  const home = realpathSync(mkdtempSync(path.join(tmpdir(), "lsq-vscode-")));
  const cleanUps: (() => Promise<void> | void)[] = [() => rmSync(home, { recursive: true, maxRetries: 5 })];
  const close = async (): Promise<void> => {
    for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
  };
  try {
    const folder = path.join(home, "workspace");
    mkdirSync(folder);
    if (options.copyOf) cpSync(options.copyOf, folder, { recursive: true });
    const theme = options.theme ?? "Default Dark Modern";
    const server = await startServer({
      home,
      vsix: options.vsix ?? process.env.LSQ_VSIX ?? (await packageInto(home)),
      restricted: options.restricted,
      settings: { ...DETERMINISTIC_SETTINGS, "workbench.colorTheme": theme, ...options.settings },
    });
    cleanUps.push(server.stop);
    const browser = await launchBrowser();
    cleanUps.push(() => browser.close());
    const page = await browser.newPage({
      viewport: options.viewport ?? { width: 1440, height: 900 },
      deviceScaleFactor: options.deviceScaleFactor,
      permissions: ["clipboard-read", "clipboard-write"],
    });
    page.setDefaultTimeout(TIMEOUT_MS);
    await page.goto(windowUrl(server.origin, folder, options.suite));
    await page.locator(".explorer-folders-view").waitFor();
    return new Workbench(page, folder, close);
  } catch (error) {
    await close();
    throw error;
  }
}

async function packageInto(folder: string): Promise<string> {
  const vsix = path.join(folder, "lsq.vsix");
  await packageExtension(vsix);
  return vsix;
}
