import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";

/** From dist/lsq-diagnostics, where the pages go. */
const DOCS = "../../docs";

/** A page for each code in the manual's list of diagnostics: its section, and then what holds for its whole group. */
export function diagnosticPages(manual: string): Map<string, string> {
  const rebased = manual
    .replaceAll("\r\n", "\n")
    .replace(/\]\((?!\w+:)(#?)/g, (_, anchor: string) => `](${DOCS}/${anchor && "diagnostics.md#"}`);
  const pages = new Map<string, string>();
  for (const group of rebased.split(/^## /m).slice(1)) {
    const [about, ...sections] = group.split(/^### /m);
    for (const section of sections) {
      const code = section.slice(0, section.indexOf("\n"));
      const parts = [`# ${section}`, `## ${about}`, `[All diagnostics](${DOCS}/diagnostics.md)`];
      pages.set(code, `${parts.map((part) => part.trim()).join("\n\n")}\n`);
    }
  }
  return pages;
}

export function writeDiagnosticPages(folder: string): void {
  mkdirSync(folder, { recursive: true });
  for (const [code, page] of diagnosticPages(readFileSync("docs/diagnostics.md", "utf8")))
    writeFileSync(path.join(folder, `${code}.md`), page);
}
