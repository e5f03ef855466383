import { PREDICT_CLAUSES, SHARED } from "../catalog/keywords";
import type { GivenValue, Hypothesis, PredictStatement, TestStatement } from "../syntax";
import { replacement } from "../wording";
import { expectEnd, readClauses } from "./clauses";
import type { Cursor } from "./cursor";
import { ExpressionParser } from "./expression";
import { readSides } from "./residuals";

const TEST_FORMS = "Write test n = 1, or test ec50 shared.";
const PREDICT_FORMS = "Write predict y at x = 1, or predict x from TABLE.";

function readHypothesis(cursor: Cursor): Hypothesis {
  const { start } = cursor.current.span;
  const expressions = new ExpressionParser(cursor, Object.keys(SHARED));
  const left = expressions.parse();
  if (cursor.accept("shared")) return { left, span: cursor.spanFrom(start) };
  return { ...readSides(cursor, expressions, TEST_FORMS, left), span: cursor.spanFrom(start) };
}

export function parseTest(cursor: Cursor, start: number): TestStatement {
  const hypotheses = [readHypothesis(cursor)];
  while (cursor.accept(",")) hypotheses.push(readHypothesis(cursor));
  expectEnd(cursor);
  return { kind: "test", hypotheses, span: cursor.spanFrom(start) };
}

function readGivenValues(cursor: Cursor, expressions: ExpressionParser): GivenValue[] {
  const values: GivenValue[] = [];
  do {
    const { left, right } = readSides(cursor, expressions, PREDICT_FORMS);
    values.push({ subject: left, value: right });
  } while (cursor.accept(","));
  return values;
}

export function parsePredict(cursor: Cursor, start: number): PredictStatement {
  const expressions = new ExpressionParser(cursor, Object.keys(PREDICT_CLAUSES));
  const target = expressions.parse();
  const { at, from } = readClauses<Pick<PredictStatement, keyof typeof PREDICT_CLAUSES>>(cursor, {
    at: () => readGivenValues(cursor, expressions),
    from: () => cursor.expectName("the name of a table"),
  });
  if (!at && !from) cursor.expected('"at" or "from"', { hint: PREDICT_FORMS });
  if (at && from)
    cursor.report(from.span, "A prediction takes at or from, not both.", {
      hint: "With from, the table holds the values. The fit is found by its columns.",
      fixes: [replacement(from.span, "", "Remove from")],
    });
  expectEnd(cursor, PREDICT_CLAUSES);
  return { kind: "predict", target, at, from, span: cursor.spanFrom(start) };
}
