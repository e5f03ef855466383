import type { VNode } from "preact";

/** A small button beside a plot or a slider. */
export function Tool(props: { text: string; title: string; pressed?: boolean; onClick(): void }): VNode {
  return (
    <button
      type="button"
      class="tool"
      title={props.title}
      aria-pressed={props.pressed}
      onClick={props.onClick}
    >
      {props.text}
    </button>
  );
}
