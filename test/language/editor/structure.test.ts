import { expect, it } from "vitest";
import { roles } from "../../../src/language/editor/colours";
import { folds } from "../../../src/language/editor/folding";
import { outline } from "../../../src/language/editor/outline";
import { inEditor, mark } from "../marked";

it("outlines each declaration and statement", () => {
  const { analysis } = inEditor('data t "x;y"\nparam a = 1, b\nlet f(u) = u\nfit y = a +\n  b\nsolve lm');
  expect(outline(analysis.program).map(({ kind, label, detail }) => `${kind}: ${label} | ${detail}`)).toEqual(
    [
      "table: data t | x;y",
      "parameter: a | = 1",
      "parameter: b | ",
      "function: f | (u) = u",
      "residual: fit y = a + b | ",
      "solve: solve lm | ",
    ],
  );
});

it("folds tables, long statements and blocks of comments", () => {
  const marked = "⟦# a\r\n# b⟧\n⟦data\n# x\n# y\nend⟧\nparam a # c\n# d\n⟦fit y = a +\n  1⟧\n⟦  # e\n# f⟧";
  const { analysis, text } = inEditor(marked);
  expect(
    mark(
      text,
      folds(analysis.program).map(({ span }) => span),
    ),
  ).toBe(marked);
});

it("tells parameters from columns and the rest", () => {
  const { analysis, text } = inEditor('data "x;y"\nparam a\nlet f(u) = u\nfit y = a*f(x)*pi + typo');
  expect(
    roles(analysis)
      .map(({ span, role }) => `${text.slice(span.start, span.end)}:${role}`)
      .join(" "),
  ).toBe("a:parameter f:function u:local u:local y:column a:parameter f:function x:column pi:constant");
});
