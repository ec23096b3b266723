import type { Result } from "../base/diagnostics/diagnostic.ts";
import { keysOf } from "../config/schema.ts";
import type { Rendering } from "../output/template.ts";
import type { JinjaWriter } from "../syntax/jinja/write.ts";
import type { Model } from "../vault/model.ts";
import type { ModelType } from "./package.ts";

const TEMPLATE = "model/call";
const INDENT = "    ";

export interface CallView {
  macro: string;
  /** Each value is a Jinja expression. */
  arguments: { name: string; value: string; last: boolean }[];
}

export function isMacroCall(rendering: Rendering): rendering is Rendering & { view: CallView } {
  return rendering.template === TEMPLATE;
}

/** One call with keyword arguments. A custom macro gets the absent ones too, so it can declare them without defaults. */
export function macroCall(
  model: Model,
  type: ModelType | undefined,
  jinja: JinjaWriter,
  args = model.arguments,
): Rendering & { view: CallView } {
  const names = model.customMacro && type ? keysOf(type.schema) : Object.keys(args);
  const items = names.map((name, index) => ({
    name,
    value: jinja.expression(args[name] ?? type?.whenAbsent?.[name] ?? null, name, INDENT),
    last: index === names.length - 1,
  }));
  return {
    template: TEMPLATE,
    view: { macro: model.customMacro ?? `${model.package}.${model.type}`, arguments: items },
  };
}

/** What would be written for a model without a template of the user's. */
export interface Body {
  text: string;
  call(): CallView;
}

/** Gives the body from the user's template for the model's type, if there is one. */
export type Override = (model: Model, body: Body) => Result<string> | undefined;
