import type { Diagnostic, Fix, Span } from "../language/diagnostic";
import type { DataClauses, DataStatement } from "../language/syntax";
import type { Remark } from "./fault";

/** Appends the clause to the `data` line, or puts it in place of one of its kind. */
function clauseFix(statement: DataStatement, clause: string): Fix {
  const present = statement.clauses[clause.split(" ")[0] as keyof DataClauses];
  const { end } = statement.head;
  const edit = present
    ? { span: present.span, text: clause }
    : { span: { start: end, end }, text: ` ${clause}` };
  return { title: `${present ? "Use" : "Add"} ${clause}`, edits: [edit] };
}

/** Underlines `span`, or else the path of the file, and links to the line in the file. */
export function placeRemark(
  remark: Remark & Pick<Diagnostic, "code" | "severity">,
  statement: DataStatement,
  path: string | undefined,
  span?: Span,
): Diagnostic {
  const { code, severity, message, hint, line, clauses } = remark;
  return {
    code,
    severity,
    span: span ?? (statement.source.kind === "text" ? statement.source.span : statement.head),
    message,
    ...(hint === undefined ? {} : { hint }),
    ...(clauses ? { fixes: clauses.map((clause) => clauseFix(statement, clause)) } : {}),
    ...(path !== undefined && line !== undefined ? { dataLocation: { path, line } } : {}),
  };
}
