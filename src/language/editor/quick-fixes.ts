import type { Diagnostic, Fix, Span } from "../diagnostic";

export interface QuickFix<Source> {
  readonly fix: Fix;
  readonly diagnostic: Source;
  /** Whether it may be applied without a look: the likeliest correction of a typo. */
  readonly preferred: boolean;
}

/** The fixes of the diagnostics that touch `span`, each once, though several runs may offer it. */
export function quickFixes<Source extends Diagnostic>(
  diagnostics: readonly Source[],
  span: Span,
): QuickFix<Source>[] {
  const offered = new Map<string, QuickFix<Source>>();
  for (const diagnostic of diagnostics) {
    if (diagnostic.span.end < span.start || diagnostic.span.start > span.end) continue;
    const isSlip = diagnostic.code === "syntax" || diagnostic.code === "unknown-name";
    diagnostic.fixes?.forEach((fix, index) => {
      const key = JSON.stringify(fix.edits);
      if (!offered.has(key)) offered.set(key, { fix, diagnostic, preferred: isSlip && index === 0 });
    });
  }
  return [...offered.values()];
}
