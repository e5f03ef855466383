// What the words of a `solve` line stand for.
import { isKeyOf } from "./catalog/lookup";
import { DEFAULT_METHOD, METHODS } from "./catalog/methods";
import { OPTIONS } from "./catalog/options";
import type { MethodName } from "./run-plan";
import type { OptionSetting, SolveStatement } from "./syntax";

export function methodOf({ method }: SolveStatement): MethodName | undefined {
  if (!method) return DEFAULT_METHOD;
  return isKeyOf(METHODS, method.text) ? method.text : undefined;
}

/** The value of a setting, where that is one of its option's words. It comes before a `let` of that name. */
export function wordOf({ name, value }: OptionSetting): string | undefined {
  const words = isKeyOf(OPTIONS, name.text) ? OPTIONS[name.text].words : undefined;
  return value.kind === "name" && words && isKeyOf(words, value.text) ? value.text : undefined;
}

/** The settings whose values are arithmetic. */
export function constantSettings({ settings }: SolveStatement): OptionSetting[] {
  return settings.filter((setting) => {
    const { text } = setting.name;
    return isKeyOf(OPTIONS, text) && OPTIONS[text].number && wordOf(setting) === undefined;
  });
}
