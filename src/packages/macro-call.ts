import { keysOf } from "../config/schema.ts";
import type { JinjaWriter } from "../text/jinja.ts";
import type { Model } from "../vault/model.ts";
import type { ModelType, Rendering } from "./package.ts";

const INDENT = "    ";

/** One call with keyword arguments. A custom macro gets the absent ones too, so it can declare them without defaults. */
export function macroCall(
  model: Model,
  type: ModelType | undefined,
  jinja: JinjaWriter,
  args = model.arguments,
): Rendering {
  const names = model.customMacro && type ? keysOf(type.schema) : Object.keys(args);
  const items = names.map((name, index) => ({
    name,
    value: jinja.expression(args[name] ?? type?.whenAbsent?.[name] ?? null, name, INDENT),
    last: index === names.length - 1,
  }));
  return {
    template: "model/call",
    view: { macro: model.customMacro ?? `${model.package}.${model.type}`, arguments: items },
  };
}
