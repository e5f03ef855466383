import katex from "katex";
import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { TEX_OPTIONS, TYPESET_ERROR_TEXT } from "../../src/result/display/tex";

/** More than this would push the values off the first screen. */
const MAX_EXPANDED_FORMULAS = 4;

export function Formulas({ formulas }: { formulas: readonly string[] }): VNode | null {
  if (formulas.length === 0) return null;
  const lines = formulas.map((tex) => <Formula tex={tex} />);
  if (formulas.length <= MAX_EXPANDED_FORMULAS) return <div class="formulas">{lines}</div>;
  return (
    <details class="formulas">
      <summary>{formulas.length} formulas</summary>
      {lines}
    </details>
  );
}

function Formula({ tex }: { tex: string }): VNode {
  const holder = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    if (!holder.current) return;
    try {
      // Inline mode lets a long formula wrap in a narrow column.
      katex.render(`\\displaystyle ${tex}`, holder.current, TEX_OPTIONS);
    } catch {
      holder.current.textContent = TYPESET_ERROR_TEXT;
    }
  }, [tex]);
  return <div class="formula" ref={holder} />;
}
