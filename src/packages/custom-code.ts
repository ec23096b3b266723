import { mappingAt, type Value } from "../base/value.ts";
import { changedDependency, type Dependencies, type JinjaContext } from "../dbt/jinja-context.ts";
import { hasJinja, normalizeJinja } from "../syntax/jinja/search.ts";
import { sqlTokens } from "../syntax/sql/tokens.ts";
import { passesAllColumns, valueTokens } from "../syntax/sql/wrapper.ts";
import type { Model } from "../vault/model.ts";
import { packageNamed } from "./index.ts";

/**
 * The key of the model's name in its custom code. It is used in messages and not compared, so a rename is no change.
 */
const OWNER = "";

/**
 * All that may make a model's columns other than its table says: its wrapper, its custom macro, Jinja, and
 * the project's overrides of the package's macros.
 */
export function customCodeOf(model: Model, jinja: JinjaContext): Dependencies {
  const { name, wrapper, customMacro } = model;
  const customCode = new Map<string, string>();
  const add = (label: string, text: string) => {
    customCode.set(label, text);
    for (const [dependency, value] of jinja.dependenciesOf(text)) customCode.set(dependency, value);
  };
  const around = wrapper === undefined ? undefined : wrapperText(wrapper, model);
  if (around !== undefined) add("the wrapper", around);
  for (const macro of overridesOf(model, jinja)) add(`the override of ${macro}`, `{{ ${macro}() }}`);
  if (customMacro !== undefined) add("the custom macro", `{{ ${customMacro}() }}`);
  const hidden = hiddenArguments(model);
  if (hidden.length > 0) add("the Jinja", hidden.join("\n"));
  return customCode.size > 0 ? new Map([[OWNER, name], ...customCode]) : customCode;
}

/** A clause that says what differs between the custom code of two models. */
export function changedCustomCode(old: Dependencies = new Map(), now: Dependencies = new Map()): string | undefined {
  const withoutOwner = (customCode: Dependencies) => new Map([...customCode].filter(([name]) => name !== OWNER));
  const changed = changedDependency(withoutOwner(old), withoutOwner(now));
  return changed && `${changed} in ${now.get(OWNER) ?? old.get(OWNER)} changes`;
}

/** What in a wrapper can change values. A plain filter on a stage cannot. */
function wrapperText(wrapper: string, { table }: Model): string | undefined {
  if (table.kind !== "stage") return sqlTokens(wrapper).join(" ");
  return passesAllColumns(wrapper) ? undefined : valueTokens(wrapper).join(" ");
}

function overridesOf({ package: name, type, table }: Model, jinja: JinjaContext): string[] {
  const { calls, ownMacros } = packageNamed(name) ?? {};
  const hashes = table.formulas.some(({ hash }) => hash);
  if (ownMacros) return hashes ? ownMacros.hashMacros.filter((macro) => jinja.defines(macro)) : [];
  if (!calls) return [];
  return [type, ...(hashes ? calls.hashMacros : [])].filter((macro) => jinja.overrides(name, macro));
}

/**
 * The Jinja in a model's arguments, each with its path. Jinja that is an operand of a formula is left out, since the
 * `Table` shows it.
 */
function hiddenArguments({ arguments: args, table }: Model): string[] {
  if (!table.isOpaque) return [];
  const operands = new Set(table.formulas.flatMap((formula) => formula.operands.map(({ text }) => text)));
  const walk = (value: Value, at: string): string[] => {
    if (typeof value === "string")
      return hasJinja(value) && !operands.has(value) ? [`${at}: ${normalizeJinja(value)}`] : [];
    if (Array.isArray(value)) return value.flatMap((item) => walk(item, at));
    return Object.entries(mappingAt(value)).flatMap(([key, item]) =>
      hasJinja(key) ? `${at}.${normalizeJinja(key)}: ${JSON.stringify(item)}` : walk(item, `${at}.${key}`),
    );
  };
  return walk(args, "");
}
