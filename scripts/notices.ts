import type { Metafile } from "esbuild";
import { readFileSync, readdirSync } from "node:fs";
import path from "node:path";

interface Manifest {
  readonly name: string;
  readonly version: string;
  readonly license?: string;
  readonly author?: string | { readonly name: string };
}

/** The licences of the packages whose code or fonts went into these bundles. Equal texts are given once. */
export function thirdPartyNotices(bundles: readonly Metafile[]): string {
  const inputs = bundles.flatMap(({ outputs }) =>
    Object.values(outputs).flatMap(({ inputs }) => Object.keys(inputs)),
  );
  const folders = inputs.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []);
  const packagesByNotice = new Map<string, string[]>();
  for (const folder of new Set(folders.sort())) {
    const manifest = JSON.parse(readFileSync(path.join(folder, "package.json"), "utf8")) as Manifest;
    const notice = noticeOf(folder, manifest);
    packagesByNotice.set(notice, [
      ...(packagesByNotice.get(notice) ?? []),
      `${manifest.name} ${manifest.version}`,
    ]);
  }
  const sections = [...packagesByNotice].map(([notice, packages]) => `${packages.join("\n")}\n\n${notice}`);
  return ["LSQ includes the following packages.", ...sections].join(`\n\n${"=".repeat(80)}\n\n`) + "\n";
}

function noticeOf(folder: string, { name, license, author }: Manifest): string {
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
  if (files.length > 0)
    return files.map((file) => readFileSync(path.join(folder, file), "utf8").trim()).join("\n\n");
  if (!license) throw new Error(`The bundled package ${name} states no licence.`);
  const holder = typeof author === "object" ? author.name : author;
  return `Licence: ${license}${holder ? `\nAuthor: ${holder}` : ""}`;
}
