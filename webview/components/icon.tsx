import type { VNode } from "preact";

const CIRCLE = "M14.5 8a6.5 6.5 0 1 1-13 0 6.5 6.5 0 0 1 13 0";
const CROSS = `${CIRCLE}M5.7 5.7l4.6 4.6M10.3 5.7l-4.6 4.6`;

/** Each has its own shape, so that none depends on its colour. */
const OUTLINES = {
  converged: `${CIRCLE}M5 8.2l2.1 2.1L11 6`,
  failed: CROSS,
  error: CROSS,
  stopped: `${CIRCLE}M6.5 5.7v4.6M9.5 5.7v4.6`,
  warning: "M8 1.8l6.7 12.2H1.3zM8 6.2v3.6M8 11.8v.1",
  info: `${CIRCLE}M8 7.4v3.8M8 5v.1`,
  solving: "M14.5 8A6.5 6.5 0 1 1 8 1.5",
};

export type IconName = keyof typeof OUTLINES;

/** Without a `label` it is decoration beside words that say the same. */
export function Icon({ name, label }: { name: IconName; label?: string }): VNode {
  return (
    <svg class={`icon ${name}`} viewBox="0 0 16 16" role="img" aria-label={label} aria-hidden={!label}>
      <path d={OUTLINES[name]} />
    </svg>
  );
}
