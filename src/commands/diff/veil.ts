import { mappingAt, type Value } from "../../base/value.ts";
import { packageNamed } from "../../packages/index.ts";
import { hasJinja } from "../../syntax/jinja/write.ts";
import type { Model } from "../../vault/model.ts";
import { changedDependency, type Dependencies, type JinjaContext } from "./jinja-context.ts";
import { sliceFor } from "./select-list.ts";
import { sqlTokens, tidyJinja } from "./sql-tokens.ts";

/** The key under which a veil holds its model's name. That is only for messages, so that a stage may be renamed. */
const OWNER = "";

/**
 * All that may make a model's columns other than its table says: its wrapper, its custom macro, Jinja, and
 * the project's overrides of the package's macros.
 */
export function veilOf(model: Model, jinja: JinjaContext): Dependencies {
  const { name, wrapper, customMacro } = model;
  const veil = new Map<string, string>();
  const add = (label: string, text: string) => {
    veil.set(label, text);
    for (const [dependency, value] of jinja.dependenciesOf(text)) veil.set(dependency, value);
  };
  const around = wrapper === undefined ? undefined : wrapperText(wrapper, model);
  if (around !== undefined) add("the wrapper", around);
  for (const macro of overridesOf(model, jinja)) add(`the override of ${macro}`, `{{ ${macro}() }}`);
  if (customMacro !== undefined) add("the custom macro", `{{ ${customMacro}() }}`);
  const hidden = hiddenArguments(model);
  if (hidden.length > 0) add("the Jinja", hidden.join("\n"));
  return veil.size > 0 ? new Map([[OWNER, name], ...veil]) : veil;
}

/** A clause that says what differs between two veils. */
export function changedVeil(old: Dependencies = new Map(), now: Dependencies = new Map()): string | undefined {
  const withoutOwner = (veil: Dependencies) => new Map([...veil].filter(([name]) => name !== OWNER));
  const changed = changedDependency(withoutOwner(old), withoutOwner(now));
  return changed && `${changed} in ${now.get(OWNER) ?? old.get(OWNER)} changes`;
}

/** `select * from ({{ call }}) as s`, or the same with a CTE, as `sliceFor` gives them. */
const PASSES_ALL =
  /^(select from \( \{\{ call \}\} \)( as)?( \w+)?|with (\w+) as \( \{\{ call \}\} \) select from \4) , \* $/;

/** What in a wrapper can change values. A plain filter on a stage cannot. */
function wrapperText(wrapper: string, { table }: Model): string | undefined {
  const tokens = sqlTokens(wrapper);
  if (table.kind !== "stage") return tokens.join(" ");
  const text = sliceFor(tokens, "*").tokens.join(" ");
  return PASSES_ALL.test(text) ? undefined : text;
}

function overridesOf({ package: name, type, table }: Model, jinja: JinjaContext): string[] {
  const calls = packageNamed(name)?.calls;
  if (!calls) return [];
  const hashes = table.formulas.some(({ hash }) => hash);
  return [type, ...(hashes ? calls.hashMacros : [])].filter((macro) => jinja.overrides(name, macro));
}

/** The Jinja in a model's arguments, with where it stands, but for that which is one operand of one formula. */
function hiddenArguments({ arguments: args, table }: Model): string[] {
  if (!table.partlyHidden) return [];
  const operands = new Set(table.formulas.flatMap((formula) => formula.operands.map(({ text }) => text)));
  const walk = (value: Value, at: string): string[] => {
    if (typeof value === "string") return hasJinja(value) && !operands.has(value) ? [`${at}: ${tidyJinja(value)}`] : [];
    if (Array.isArray(value)) return value.flatMap((item) => walk(item, at));
    return Object.entries(mappingAt(value)).flatMap(([key, item]) =>
      hasJinja(key) ? `${at}.${tidyJinja(key)}: ${JSON.stringify(item)}` : walk(item, `${at}.${key}`),
    );
  };
  return walk(args, "");
}
