import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";

/** Writes the type declarations of `entry`, a module under src/, and of the modules that they name. */
export async function writeDeclarations(entry: string, folder: string): Promise<void> {
  const { default: ts } = await import("typescript");
  const modules = new Set([entry]);
  for (const module of modules) {
    const fileName = path.join("src", `${module}.ts`);
    const { outputText, diagnostics = [] } = ts.transpileDeclaration(readFileSync(fileName, "utf8"), {
      fileName,
    });
    if (diagnostics.length > 0)
      throw new Error(`${fileName}: ${ts.flattenDiagnosticMessageText(diagnostics[0].messageText, "\n")}`);
    const target = path.join(folder, `${module}.d.ts`);
    mkdirSync(path.dirname(target), { recursive: true });
    writeFileSync(target, outputText);
    for (const { fileName: imported } of ts.preProcessFile(outputText).importedFiles)
      modules.add(path.join(path.dirname(module), imported));
  }
}
