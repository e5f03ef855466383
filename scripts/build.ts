// Bundles the product into dist/. Usage: tsx scripts/build.ts [--out FOLDER] [ENTRY...]
import { type BuildOptions, type Plugin, build } from "esbuild";
import path from "node:path";
import { parseArgs } from "node:util";

const { values, positionals } = parseArgs({
  options: { out: { type: "string", default: "dist" } },
  allowPositionals: true,
});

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

const common: BuildOptions = { bundle: true, minify: true, outdir: values.out, logLevel: "warning" };
const forNode: BuildOptions = {
  ...common,
  platform: "node",
  target: "node20",
  external: ["vscode"],
  supported: { "dynamic-import": false },
  plugins: [loadLate],
};

const ENTRIES: Record<string, BuildOptions> = {
  cli: { ...forNode, entryPoints: { cli: "src/cli/main.ts" }, banner: { js: "#!/usr/bin/env node" } },
  extension: { ...forNode, entryPoints: { extension: "src/extension/main.ts" } },
  worker: { ...forNode, entryPoints: { worker: "src/worker/main.ts" } },
  webview: { ...common, entryPoints: { webview: "webview/main.ts" }, target: "es2022" },
};

async function main(): Promise<void> {
  const names = positionals.length > 0 ? positionals : Object.keys(ENTRIES);
  await Promise.all(names.map((name) => build(ENTRIES[name])));
  // A late module may name further ones, which this loop then reaches too.
  for (const [name, file] of lateModules) await build({ ...forNode, entryPoints: { [name]: file } });
}

main().catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
});
