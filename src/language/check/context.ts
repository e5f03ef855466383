import type { Diagnostic, DiagnosticCode, Span } from "../diagnostic";
import { type Advice, MAX_ERRORS, error } from "../errors";
import type { Binding } from "../resolution";
import type { Scope } from "../scope";
import type { Name } from "../syntax";
import { sourceOf } from "../tree";
import { clip } from "../wording";

/** Suggesting a name compares it with all others, which a huge file with many errors cannot afford for each. */
const MAX_COMPARISONS = 5_000;

/** What the checks share: the scope that they read, and the bindings and errors that they write. */
export class Context {
  readonly bindings = new Map<Name, Binding>();
  readonly diagnostics: Diagnostic[] = [];
  private readonly reported = new Set<number>();

  private comparisons = 0;

  constructor(readonly scope: Scope) {}

  /** Whether no more errors are taken. */
  get full(): boolean {
    return this.diagnostics.length >= MAX_ERRORS;
  }

  /** Whether advice on one more unknown name is worth its cost. The first always is. */
  mayAdvise(): boolean {
    const allowed = this.comparisons < MAX_COMPARISONS;
    const { scope } = this;
    if (allowed)
      this.comparisons += scope.tables.reduce(
        (sum, table) => sum + (scope.columnsOf(table)?.length ?? 0),
        scope.declarations.length,
      );
    return allowed;
  }

  /** Keeps the first error at each place, since a `let` may be reached many times. */
  add(diagnostic: Diagnostic): void {
    if (this.full || this.reported.has(diagnostic.span.start)) return;
    this.reported.add(diagnostic.span.start);
    this.diagnostics.push(diagnostic);
  }

  report(code: DiagnosticCode, span: Span, message: string, advice?: Advice): void {
    this.add(error(code, span, message, advice));
  }

  source(span: Span): string {
    return sourceOf(this.scope.program, span);
  }

  excerpt(span: Span): string {
    return clip(this.source(span));
  }
}
