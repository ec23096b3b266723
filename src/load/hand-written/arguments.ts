import { keysOf, requiredKeysOf } from "../../config/schema.ts";
import type { Project } from "../../dbt/project.ts";
import type { ModelType } from "../../packages/package.ts";
import type { Expression } from "../../syntax/jinja/expression.ts";
import { fromYaml } from "./from-yaml.ts";
import type { Macro } from "./macros.ts";
import { Refusal } from "./refusal.ts";
import type { Scope } from "./scope.ts";
import { type Term, Text } from "./term.ts";

/** What a macro gets, by name. An argument is left out where it is as good as absent. */
export function argumentsOf(
  call: Expression,
  macro: Macro,
  type: ModelType,
  scope: Scope,
  project: Project,
): Map<string, Term> {
  const { positional, named: typed } = scope.arguments(call);
  const named = macro.custom
    ? typed
    : underTodaysNames(typed, macro.conventions.formerNames?.(type, project) ?? {}, call);
  const names = positionalNames(positional.length, named, macro.conventions.signatures(type, project), type);
  if (!names) {
    const hint = "Pass them by keyword, or run dbt deps so that the version is known.";
    throw new Refusal(`it is not certain which arguments of ${macro.name} it passes by position`, call.start, hint);
  }
  const given = new Map([...names.map((name, index): [string, Term] => [name, positional[index]]), ...named]);
  const known = keysOf(type.schema);
  const isAbsent = ([name, term]: [string, Term]) => {
    if ((term !== null && term !== undefined) || !known.includes(name)) return false;
    // A custom macro may tell none from undefined in any way, and gets none for what is absent.
    if (macro.custom) return term === null && type.whenAbsent?.[name] === undefined;
    return macro.conventions.meansAbsent(type, name, term);
  };
  return new Map([...withYamlText(given, macro, scope, call.start)].filter((entry) => !isAbsent(entry)));
}

function underTodaysNames(
  typed: Map<string, Term>,
  formerNames: Readonly<Record<string, string>>,
  call: Expression,
): Map<string, Term> {
  const named = new Map(typed);
  for (const [today, former] of Object.entries(formerNames)) {
    if (typed.has(today))
      throw new Refusal(`it passes ${today}, which the project's version of the package calls ${former}`, call.start);
    if (named.delete(former)) named.set(today, typed.get(former));
  }
  return named;
}

/** Where the version leaves a choice, the signature that gets all its required arguments is the one that works. */
export function positionalNames(
  amount: number,
  named: ReadonlyMap<string, unknown>,
  signatures: readonly (readonly string[])[],
  type: ModelType,
): readonly string[] | undefined {
  const possible = signatures
    .map((names) => names.slice(0, amount))
    .filter((names) => names.length === amount && !names.some((name) => named.has(name)));
  const complete = possible.filter((names) =>
    requiredKeysOf(type.schema).every((key) => names.includes(key) || named.has(key)),
  );
  const [first, ...others] = complete.length > 0 ? complete : possible;
  return others.every((names) => names.join() === first?.join()) ? first : undefined;
}

function withYamlText(
  given: Map<string, Term>,
  { conventions }: Macro,
  scope: Scope,
  offset: number,
): Map<string, Term> {
  const { yamlArgument } = conventions;
  if (yamlArgument === undefined) return given;
  const text = given.get(yamlArgument);
  given.delete(yamlArgument);
  if (text === undefined || text === null) return given;
  const inside = (typeof text === "string" || text instanceof Text) && fromYaml(text, offset, scope);
  if (inside instanceof Map) return new Map([...given, ...inside]);
  throw new Refusal(`its ${yamlArgument} is not a YAML mapping written in the model itself`, offset);
}
