import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { detailsPage } from "./details-page";
import { ROOT, run } from "./programs";

const SOURCES = [".vscodeignore", "LICENSE", "docs", "examples", "media"];
const MAX_BYTES = 2_000_000;

/** Builds and packs in a fresh folder, so that nothing left over in dist/ can slip into the package. */
export async function packageExtension(vsix: string): Promise<void> {
  const stage = mkdtempSync(path.join(tmpdir(), "lsq-package-"));
  try {
    for (const name of SOURCES.filter((name) => existsSync(path.join(ROOT, name))))
      cpSync(path.join(ROOT, name), path.join(stage, name), { recursive: true });
    writeFileSync(path.join(stage, "package.json"), extensionManifest());
    writeFileSync(
      path.join(stage, "README.md"),
      detailsPage(readFileSync(path.join(ROOT, "README.md"), "utf8")),
    );
    const build = ["--import", "tsx", "scripts/build.ts", "--out", path.join(stage, "dist")];
    run(process.execPath, [...build, "extension", "worker", "webview"]);
    // It takes seconds to load, which those who bring their own package are spared.
    const { createVSIX } = await import("@vscode/vsce");
    await createVSIX({
      cwd: stage,
      packagePath: vsix,
      dependencies: false,
      allowMissingRepository: true,
      rewriteRelativeLinks: false,
    });
  } finally {
    rmSync(stage, { recursive: true, force: true });
  }
  const { size } = statSync(vsix);
  if (size >= MAX_BYTES) throw new Error(`The package has ${size} bytes, and must stay under ${MAX_BYTES}.`);
}

/** package.json, less what serves only the npm package and its development. */
function extensionManifest(): string {
  const manifest = JSON.parse(readFileSync(path.join(ROOT, "package.json"), "utf8")) as object;
  const forNpm = ["bin", "exports", "types", "scripts", "devDependencies", "overrides"];
  return JSON.stringify(
    Object.fromEntries(Object.entries(manifest).filter(([key]) => !forNpm.includes(key))),
  );
}
