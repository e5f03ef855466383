// An ESLint rule against cycles of imports. Imports of types count too, which the usual plugins leave out.
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import ts from "typescript";

const known = new Map();

function resolve(file, specifier) {
  const base = path.resolve(path.dirname(file), specifier);
  const candidates = [`${base}.ts`, `${base}.tsx`, path.join(base, "index.ts")];
  return specifier.startsWith(".") ? candidates.find(existsSync) : undefined;
}

function importsOf(file) {
  if (!known.has(file)) {
    const { importedFiles } = ts.preProcessFile(readFileSync(file, "utf8"));
    known.set(
      file,
      importedFiles.flatMap(({ fileName }) => resolve(file, fileName) ?? []),
    );
  }
  return known.get(file);
}

/** The shortest chain of imports from one file to another, if there is any. */
function chainOf(from, to) {
  const chains = new Map([[from, [from]]]);
  for (const [file, chain] of chains)
    for (const next of importsOf(file)) if (!chains.has(next)) chains.set(next, [...chain, next]);
  return chains.get(to);
}

export default {
  create(context) {
    const check = ({ source }) => {
      const target = source && resolve(context.filename, source.value);
      const chain = target && chainOf(target, context.filename);
      if (!chain) return;
      const names = chain.map((file) => path.relative(context.cwd, file));
      context.report({ node: source, message: `Import cycle: ${names.join(" → ")}.` });
    };
    return { ImportDeclaration: check, ExportNamedDeclaration: check, ExportAllDeclaration: check };
  },
};
