// Set LSQ_FUZZ_RUNS for a longer search than CI makes.
import assert from "node:assert/strict";
import fc from "fast-check";
import katex from "katex";
import { it } from "vitest";
import type { Span } from "../../src/language/diagnostic";
import { roles } from "../../src/language/editor/colours";
import { complete } from "../../src/language/editor/completion";
import { definitionsAt } from "../../src/language/editor/definition";
import { FittedValues } from "../../src/language/editor/fitted";
import { folds } from "../../src/language/editor/folding";
import { hoverAt } from "../../src/language/editor/hover";
import { outline } from "../../src/language/editor/outline";
import { referencesAt } from "../../src/language/editor/references";
import { rename } from "../../src/language/editor/rename";
import { signatureAt } from "../../src/language/editor/signature";
import { writeBack } from "../../src/language/editor/write-back";
import { planComparison, planRuns } from "../../src/language/plan";
import { reach } from "../../src/language/reach";
import { modelDerivatives, typesetProblem } from "../../src/language/symbolic";
import { expressionsOf, statementsOf, walk } from "../../src/language/tree";
import { check, inEditor } from "./marked";

const SETTINGS = { seed: 20, numRuns: Number(process.env.LSQ_FUZZ_RUNS ?? 600) };

const SOUND = [
  'data t "x;y;g;Time (s)" skip 1 decimal ","\nparam a = 1 in [0, inf], k = 2 per g, c = 3 fixed\nlet u = `Time (s)` - 1e3 # shift\nlet f(v, w) = v^-w\nfit y = a*exp(-k*u) + f(x, c) from t where 0 < x <= 5 and g != "b" sigma 0.1 loss huber(2)\nsolve lm with intervals = profile, seed = 3\n',
  "let n = 3\nlet t = [1, 2, 3]\nparam a[1..n] = t\nequation sum(a[j]*t[j] for j in 1..i) = (i > 1 ? 2 : pi) for i in 1..n\npenalty a[j + 1] - a[j] for j in 1..n - 1\nsolve autoregularized with alpha = vanishing\n",
  "data\r\n  x y\r\n  1 2\r\nend\r\nparam a,\r\n  b\r\nfit log(y) = max(a,\r\n  b*x) weight 1/y\r\nsolve two-step with damping = golden",
];

const PIECES = [
  ...new Set(SOUND.join(" ").match(/\w+|\S/g)),
  ...[
    "\n",
    "\r",
    " ",
    "\t",
    "\u00a0",
    "\ufeff",
    "\u2028",
    "\0",
    "\ud835",
    "𝑥",
    "é",
    "²",
    "−",
    "–",
    "'",
    "“",
    "..",
    "**",
    "==",
    "{",
    "\\",
  ],
  ...[
    "not",
    "or",
    "columns",
    "dates",
    "separator",
    "constructor",
    "__proto__",
    "1e",
    "1e999",
    "<?xml",
    "\ndata\n",
    "\nend\n",
  ],
];

const piece = fc.constantFrom(...PIECES);
const slip = fc.tuple(fc.nat(), fc.nat(3), fc.oneof(fc.constant(""), piece));

const mutated = fc
  .tuple(fc.constantFrom(...SOUND), fc.array(slip, { maxLength: 4 }))
  .map(([sound, typoCost]) => {
    const parts: string[] = sound.match(/\w+|[^]/g)!;
    for (const [place, dropped, inserted] of typoCost)
      parts.splice((place * 7919) % parts.length, dropped, inserted);
    return parts.join("");
  });

const soup = fc
  .array(fc.tuple(fc.constantFrom("", " ", " "), piece), { maxLength: 40, size: "max" })
  .map((parts) => parts.flat().join(""));
const texts = fc.oneof(mutated, mutated, soup);

function assertInside({ start, end }: Span, outer: Span) {
  assert.ok(
    outer.start <= start && start <= end && end <= outer.end,
    `${start}..${end} lies in ${outer.start}..${outer.end}`,
  );
}

/** Holds every span in a value to the text. */
function assertSpans(value: unknown, text: string) {
  if (typeof value !== "object" || value === null) return;
  if ("start" in value && typeof value.start === "number")
    assertInside(value as Span, { start: 0, end: text.length });
  for (const part of Object.values(value)) assertSpans(part, text);
}

it("starts from sound texts", () =>
  assert.deepEqual(
    SOUND.flatMap((text) => check(text).diagnostics),
    [],
  ));

it("never throws in checking, and a text without errors keeps every promise of a resolution", () => {
  const property = fc.property(texts, (text) => {
    const { program, resolution, diagnostics } = check(text);
    assertSpans([program, diagnostics], text);
    if (diagnostics.length > 0) return;
    for (const statement of program.statements.filter(({ kind }) => kind !== "solve")) {
      walk(expressionsOf(statement), (node) => {
        assertInside(node.span, statement.span);
        assert.ok(node.kind !== "missing" && (node.kind !== "name" || resolution.bindings.has(node)));
      });
      const reached = reach(expressionsOf(statement), resolution.bindings);
      assert.ok(
        ["fit", "let"].includes(statement.kind) || reached.every(({ binding }) => binding.kind !== "column"),
      );
    }
    assert.equal(resolution.tableOfFit.size, statementsOf(program, "fit").length);
    const context = { constant: () => 1, residuals: 2, parameters: 2, bounded: false };
    assertSpans(planRuns(resolution, context).diagnostics, text);
    assert.ok(planComparison(resolution, context).length > 0);
  });
  fc.assert(property, { ...SETTINGS, numRuns: 3 * SETTINGS.numRuns });
});

it("never throws in an editor feature", async () => {
  const fitted = new FittedValues([{ name: "a", value: 1, stderr: 1, shown: "1" }]);
  const property = fc.asyncProperty(texts, fc.nat(), async (text, place) => {
    const { analysis } = inEditor(text);
    const { program } = analysis;
    const offset = (place * 7919) % (text.length + 1);
    const completions = await complete(analysis, offset, async () => []);
    if (completions) assertInside({ start: offset, end: offset }, completions.span);
    for (const { selection, span, label } of outline(program)) {
      assertInside(selection, span);
      assert.notEqual(label.trim(), "");
    }
    const hover = await hoverAt(analysis, offset, { fitted, derivatives: modelDerivatives });
    const atCursor = [definitionsAt, referencesAt, signatureAt].map((feature) => feature(analysis, offset));
    assertSpans(
      [
        completions?.span,
        hover,
        atCursor,
        rename(analysis, offset, "z"),
        folds(program),
        roles(analysis),
        writeBack(program, fitted),
      ],
      text,
    );
  });
  await fc.assert(property, SETTINGS);
});

it("typesets and differentiates any text", async () => {
  const property = fc.asyncProperty(texts, async (text) => {
    for (const tex of await typesetProblem(check(text).program))
      katex.renderToString(tex, { output: "mathml", strict: false });
    await modelDerivatives({ text, columns: [], parameter: "a" });
  });
  await fc.assert(property, { ...SETTINGS, numRuns: SETTINGS.numRuns / 5 });
});
