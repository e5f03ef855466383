import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { constants } from "node:os";
import path from "node:path";
import { ensureCodeServer } from "./install";
import { run } from "./programs";

export interface ServerOptions {
  /** The folder for this server's settings, extensions and logs. */
  readonly home: string;
  readonly vsix: string;
  /** Only tests may leave it out. */
  readonly password?: string;
  /** Opens folders in Restricted Mode. */
  readonly restricted?: boolean;
  readonly settings?: Readonly<Record<string, unknown>>;
}

export interface Server {
  /** Such as `http://127.0.0.1:41234`. */
  readonly origin: string;
  stop(): Promise<void>;
}

const QUIET_SETTINGS = {
  "telemetry.telemetryLevel": "off",
  "extensions.autoCheckUpdates": false,
  "extensions.ignoreRecommendations": true,
  "workbench.enableExperiments": false,
  "workbench.startupEditor": "none",
  "workbench.tips.enabled": false,
  "security.workspace.trust.startupPrompt": "never",
  "editor.minimap.enabled": false,
  "chat.commandCenter.enabled": false,
  "chat.disableAIFeatures": true,
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.welcomePage.experimentalOnboarding": false,
};

/** By default these end a process without its "exit" event, which would leave the server running. */
const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const exitOnSignal = (signal: NodeJS.Signals): never => process.exit(128 + constants.signals[signal]);

/** Starts the browser VS Code on a free loopback port, with the extension installed. */
export async function startServer(options: ServerOptions): Promise<Server> {
  const { home, vsix, password, restricted } = options;
  writeSettings(options);
  const args = [
    ensureCodeServer(),
    ...["--config", path.join(home, "config.yaml")],
    ...["--user-data-dir", path.join(home, "data")],
    ...["--extensions-dir", path.join(home, "extensions")],
  ];
  const env = serverEnvironment(home);
  // A new build has the version of the old, which VS Code would keep.
  rmSync(path.join(home, "extensions"), { recursive: true, force: true });
  run(process.execPath, [...args, "--install-extension", vsix], home, env);

  args.push("--bind-addr", "127.0.0.1:0", "--auth", password ? "password" : "none");
  args.push("--disable-telemetry", "--disable-update-check", "--disable-proxy");
  if (!restricted) args.push("--disable-workspace-trust");
  const child = spawn(process.execPath, args, { env: { ...env, PASSWORD: password }, detached: true });
  const kill = (): void => killProcessGroup(child);
  process.once("exit", kill);
  for (const signal of STOP_SIGNALS) process.once(signal, exitOnSignal);
  const exited = once(child, "exit");
  return {
    origin: await listeningOrigin(child),
    async stop() {
      process.off("exit", kill);
      for (const signal of STOP_SIGNALS) process.off(signal, exitOnSignal);
      kill();
      await exited;
    },
  };
}

function writeSettings({ home, settings }: ServerOptions): void {
  for (const scope of ["User", "Machine"]) {
    const folder = path.join(home, "data", scope);
    mkdirSync(folder, { recursive: true });
    const values = scope === "User" ? { ...QUIET_SETTINGS, ...settings } : QUIET_SETTINGS;
    writeFileSync(path.join(folder, "settings.json"), JSON.stringify(values, null, 2));
  }
  writeFileSync(path.join(home, "config.yaml"), "cert: false\n");
}

/** Leaves out the variables that would override the port or the password, or hand over to a running VS Code. */
function serverEnvironment(home: string): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(PORT|HASHED_PASSWORD|NODE_OPTIONS|VSCODE_.*|CODE_SERVER_.*)$/.test(name),
  );
  return { ...Object.fromEntries(inherited), EXTENSIONS_GALLERY: "{}", XDG_DATA_HOME: home };
}

function listeningOrigin(child: ChildProcess): Promise<string> {
  return new Promise((resolve, reject) => {
    let output = "";
    const read = (chunk: Buffer): void => {
      output = (output + chunk.toString()).slice(-10_000);
      const origin = /listening on (http:\/\/127\.0\.0\.1:\d+)\//.exec(output)?.[1];
      if (origin) resolve(origin);
    };
    child.stdout?.on("data", read);
    child.stderr?.on("data", read);
    child.once("exit", () => reject(new Error(`code-server did not start.\n${output}`)));
  });
}

/** The server's extension hosts would outlive it, so its whole process group is ended. */
function killProcessGroup({ pid, exitCode, signalCode }: ChildProcess): void {
  if (pid === undefined || exitCode !== null || signalCode !== null) return;
  if (process.platform === "win32") run("taskkill.exe", ["/pid", String(pid), "/t", "/f"]);
  else process.kill(-pid, "SIGKILL");
}
