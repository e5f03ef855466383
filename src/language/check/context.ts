import type { Diagnostic, DiagnosticCode, Span } from "../diagnostic";
import { type Advice, MOST_ERRORS, error } from "../errors";
import type { Binding } from "../resolution";
import type { Scope } from "../scope";
import type { Name } from "../syntax";
import { sourceOf } from "../tree";
import { clip } from "../wording";

/** What the checks share: the scope that they read, and the bindings and errors that they write. */
export class Context {
  readonly bindings = new Map<Name, Binding>();
  readonly diagnostics: Diagnostic[] = [];
  private readonly reported = new Set<number>();

  constructor(readonly scope: Scope) {}

  /** Past this, advice is not worth computing. */
  get full(): boolean {
    return this.diagnostics.length >= MOST_ERRORS;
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
