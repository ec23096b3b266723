import { isMapping, type Value } from "../base/value.ts";
import { hasJinja } from "../text/jinja.ts";
import type { Model } from "../vault/model.ts";
import type { Dependencies, JinjaContext } from "./jinja-context.ts";
import { sqlTokens, tidyJinja } from "./sql-tokens.ts";

/** All that may make a model's columns other than its table says: its wrapper, its custom macro, and Jinja. */
export function veilOf(model: Model, jinja: JinjaContext): Dependencies {
  const { name, wrapper, customMacro } = model;
  const veil = new Map<string, string>();
  const add = (label: string, text: string) => {
    veil.set(label, text);
    for (const [dependency, value] of jinja.dependenciesOf(text)) veil.set(dependency, value);
  };
  if (wrapper !== undefined) add("the wrapper", sqlTokens(wrapper).join(" "));
  if (customMacro !== undefined) add("the custom macro", `{{ ${customMacro}() }}`);
  const hidden = hiddenArguments(model);
  if (hidden.length > 0) add("the Jinja", hidden.join("\n"));
  // The name is only for messages: `withoutOwner` leaves it out, so that a stage may be renamed.
  return veil.size > 0 ? new Map([[OWNER, name], ...veil]) : veil;
}

const OWNER = "";

export function ownerOf(veil: Dependencies): string | undefined {
  return veil.get(OWNER);
}

export function withoutOwner(veil: Dependencies): Dependencies {
  return new Map([...veil].filter(([name]) => name !== OWNER));
}

/** The Jinja in a model's arguments, with where it stands, but for that which is one operand of one formula. */
function hiddenArguments({ arguments: args, table }: Model): string[] {
  if (!table.partlyHidden) return [];
  const operands = new Set(table.formulas.flatMap((formula) => formula.operands.map(({ text }) => text)));
  const walk = (value: Value, at: string): string[] => {
    if (typeof value === "string") return hasJinja(value) && !operands.has(value) ? [`${at}: ${tidyJinja(value)}`] : [];
    if (Array.isArray(value)) return value.flatMap((item) => walk(item, at));
    return Object.entries(isMapping(value) ? value : {}).flatMap(([key, item]) =>
      hasJinja(key) ? `${at}.${tidyJinja(key)}: ${JSON.stringify(item)}` : walk(item, `${at}.${key}`),
    );
  };
  return walk(args, "");
}
