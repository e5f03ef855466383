// Bundles the product into dist/. Usage: tsx scripts/build.ts [--out FOLDER] [--debug] [ENTRY...]
import { type BuildOptions, type Plugin, build } from "esbuild";
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { parseArgs } from "node:util";
import { writeDeclarations } from "./declarations";
import { writeDiagnosticPages } from "./diagnostic-pages";
import { thirdPartyNotices } from "./notices";
import { runScript } from "./vscode/programs";

const { values, positionals } = parseArgs({
  options: { out: { type: "string", default: "dist" }, debug: { type: "boolean", default: false } },
  allowPositionals: true,
});

const load: (name: string) => object = createRequire(__filename);
const lateModules = new Map<string, string>();

/** Gives each `import("./NAME.late")` a bundle of its own, so that start-up never parses a heavy library. */
const loadLate: Plugin = {
  name: "load-late",
  setup(bundler) {
    bundler.onResolve({ filter: /\.late$/ }, ({ kind, path: specifier, resolveDir }) => {
      if (kind !== "dynamic-import") return undefined;
      const name = path.basename(specifier);
      lateModules.set(name, path.resolve(resolveDir, `${specifier}.ts`));
      return { path: `./${name}.js`, external: true };
    });
  },
};

/** Each function of @stdlib is dozens of modules. They are evaluated at its first call, and not at start-up. */
const deferStdlib: Plugin = {
  name: "defer-stdlib",
  setup(bundler) {
    const namespace = "deferred";
    bundler.onResolve({ filter: /^@stdlib\// }, ({ kind, path: name }) =>
      kind === "import-statement" ? { path: name, namespace } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace }, ({ path: name }) => ({
      contents: `let loaded; export default (...args) => (loaded ??= require("${name}"))(...args);`,
      resolveDir: ".",
    }));
  },
};

/** Node takes milliseconds to load these, and a small solve needs none of them. They are loaded at their first use. */
const deferBuiltIns: Plugin = {
  name: "defer-built-ins",
  setup(bundler) {
    const namespace = "built-in";
    bundler.onResolve({ filter: /^node:(tty|worker_threads|os)$/ }, ({ kind, path: name }) =>
      kind === "import-statement" ? { path: name, namespace } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace }, ({ path: name }) => {
      const getters = Object.keys(load(name)).map(
        (key) => `get ${key}() { return require("${name}").${key}; }`,
      );
      return { contents: `module.exports = { ${getters.join(", ")} };`, resolveDir: "." };
    });
  },
};

/** A `NAME.baked.ts` is run here, and only the values that it exports go into a bundle. */
const bake: Plugin = {
  name: "bake",
  setup(bundler) {
    const sourceOf = (value: unknown): string =>
      value instanceof Uint8Array
        ? `Buffer.from("${Buffer.from(value).toString("base64")}", "base64")`
        : JSON.stringify(value);
    bundler.onLoad({ filter: /\.baked\.ts$/ }, ({ path: file }) => ({
      contents: Object.entries(load(file))
        .map(([name, value]) => `export const ${name} = ${sourceOf(value)};`)
        .join("\n"),
    }));
  },
};

const common: BuildOptions = {
  bundle: true,
  minify: !values.debug,
  sourcemap: values.debug,
  metafile: true,
  outdir: values.out,
  logLevel: "warning",
};
const forNode: BuildOptions = {
  ...common,
  platform: "node",
  target: "node20",
  external: ["vscode"],
  supported: { "dynamic-import": false },
  plugins: [loadLate, deferStdlib, deferBuiltIns, bake],
};

const ENTRIES: Record<string, BuildOptions> = {
  cli: { ...forNode, entryPoints: { cli: "src/cli/launch.ts" }, banner: { js: "#!/usr/bin/env node" } },
  "cli-main": { ...forNode, entryPoints: { "cli-main": "src/cli/main.ts" } },
  api: { ...forNode, entryPoints: { api: "src/api/index.ts" } },
  extension: { ...forNode, entryPoints: { extension: "src/extension/main.ts" } },
  worker: { ...forNode, entryPoints: { worker: "src/worker/main.ts" } },
  pool: { ...forNode, entryPoints: { "pool-thread": "src/node/pool-thread.ts" } },
  webview: {
    ...common,
    entryPoints: { webview: "webview/main.ts" },
    target: "es2022",
    // KaTeX offers each font in three formats, and every browser that runs VS Code takes the first.
    loader: { ".woff2": "file", ".woff": "empty", ".ttf": "empty" },
    assetNames: "fonts/[name]",
  },
};

/** The bundles that an entry loads from beside itself. */
const COMPANIONS: Record<string, string[]> = { cli: ["cli-main", "pool"], api: ["pool"], worker: ["pool"] };

/** esbuild escapes all other characters but those in regular expressions. */
function writeInAscii(bundle: string): void {
  const escaped = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  writeFileSync(bundle, readFileSync(bundle, "utf8").replace(/[\u0080-\uffff]/g, escaped));
}

function cacheCommand(): void {
  const bundle = path.join(values.out, "cli-main.js");
  writeInAscii(bundle);
  const examples = ["decay", "dose-response", "peaks"].map((name) => `examples/${name}.lsq`);
  const script = ["--import", "tsx", "scripts/code-cache.ts", bundle];
  execFileSync(process.execPath, [...script, "solve", ...examples], { stdio: "pipe" });
}

async function main(): Promise<void> {
  const asked = positionals.length > 0 ? positionals : Object.keys(ENTRIES);
  const names = [...new Set(asked.flatMap((name) => [name, ...(COMPANIONS[name] ?? [])]))];
  const built = await Promise.all(names.map((name) => build(ENTRIES[name])));
  // A late module may name further ones, which this loop then reaches too.
  for (const [name, file] of lateModules)
    built.push(await build({ ...forNode, entryPoints: { [name]: file } }));
  if (names.includes("cli-main")) cacheCommand();
  if (names.includes("api")) await writeDeclarations("api/index", path.join(values.out, "types"));
  if (names.includes("extension")) writeDiagnosticPages(path.join(values.out, "diagnostics"));
  const notices = thirdPartyNotices(built.flatMap(({ metafile }) => metafile ?? []));
  writeFileSync(path.join(values.out, "THIRD-PARTY-NOTICES.txt"), notices);
}

runScript(main);
