// The only file that knows the webview toolkit, which is archived: replacing it means rewriting these few controls.
import {
  provideVSCodeDesignSystem,
  vsCodeButton,
  vsCodeCheckbox,
  vsCodeDropdown,
  vsCodeOption,
  vsCodePanelTab,
  vsCodePanelView,
  vsCodePanels,
  vsCodeTextField,
} from "@vscode/webview-ui-toolkit";
import { type ComponentChildren, type VNode, h } from "preact";

provideVSCodeDesignSystem().register(
  vsCodeButton(),
  vsCodeCheckbox(),
  vsCodeDropdown(),
  vsCodeOption(),
  vsCodePanelTab(),
  vsCodePanelView(),
  vsCodePanels(),
  vsCodeTextField(),
);

type Control = HTMLElement & { checked: boolean; value: string; selectedIndex: number; activeid: string };

function element(tag: string, attributes: object, ...children: ComponentChildren[]): VNode {
  return h<object>(tag, attributes, ...children);
}

/** Controls also announce changes that the page made, and those of controls inside them; only the user's count. */
function onUserChange<Value>(
  read: (control: Control) => Value,
  current: Value,
  onChange: (value: Value) => void,
): (event: Event) => void {
  return ({ target, currentTarget }) => {
    if (target !== currentTarget) return;
    const value = read(target as Control);
    if (value !== current) onChange(value);
  };
}

export function Button(props: {
  children: string;
  onClick(): void;
  appearance?: "primary" | "secondary";
  title?: string;
}): VNode {
  const { children, appearance = "secondary", ...attributes } = props;
  return element("vscode-button", { appearance, ...attributes }, children);
}

export function Checkbox(props: {
  label: string;
  checked: boolean | undefined;
  onChange(checked: boolean): void;
  title?: string;
}): VNode {
  const { label, checked = false, title } = props;
  const onChange = onUserChange((control) => control.checked, checked, props.onChange);
  return element("vscode-checkbox", { checked, title, onChange }, label);
}

export function Dropdown(props: {
  label: string;
  options: readonly string[];
  selected: number;
  onChange(selected: number): void;
}): VNode {
  const { label, options, selected } = props;
  const onChange = onUserChange((control) => control.selectedIndex, selected, props.onChange);
  const items = options.map((text, index) =>
    element("vscode-option", { value: String(index), defaultSelected: index === selected }, text),
  );
  // The control loses its selection when its options change, so it is then made anew.
  const key = options.join("\n");
  const control = element(
    "vscode-dropdown",
    { key, value: String(selected), "aria-label": label, onChange },
    items,
  );
  return element("span", { class: "field" }, element("span", { "aria-hidden": true }, label), control);
}

export function TextField(props: {
  label: string;
  value: string;
  size?: number;
  /** It reports every key, and shows its label while it is empty. */
  isLive?: boolean;
  onChange(value: string): void;
}): VNode {
  const { label, value, size = 9, isLive } = props;
  const onChange = onUserChange((control) => control.value, value, props.onChange);
  const hiddenLabel = element("span", { class: "visually-hidden" }, label);
  const events = isLive ? { placeholder: label, onInput: onChange } : { onChange };
  return element("vscode-text-field", { value, size, title: label, ...events }, hiddenLabel);
}

/** `children` is the content of the active tab. */
export function Tabs(props: {
  titles: readonly string[];
  active: string;
  onChange(title: string): void;
  children: ComponentChildren;
}): VNode {
  const { titles, active, children } = props;
  const onChange = onUserChange((control) => control.activeid, active, props.onChange);
  return element(
    "vscode-panels",
    { key: titles.join(), activeid: active, activeindicator: false, "aria-label": "Results", onChange },
    titles.map((title) => element("vscode-panel-tab", { id: title }, title)),
    titles.map((title) =>
      element("vscode-panel-view", { id: `${title}-view` }, title === active && children),
    ),
  );
}
