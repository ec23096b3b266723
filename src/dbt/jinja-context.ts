import { cached, groupBy, lazy } from "../base/collections.ts";
import { asList, isMapping, own } from "../base/value.ts";
import { readHeader } from "../syntax/header.ts";
import type { Expression } from "../syntax/jinja/expression.ts";
import { argumentOf, literalText } from "../syntax/jinja/expression.ts";
import { allExpressions, blocksIn, hasJinja } from "../syntax/jinja/search.ts";
import { sqlTokens } from "../syntax/sql/tokens.ts";
import { isInside, type Project } from "./project.ts";
import { readText } from "./read-text.ts";

/** What some Jinja depends on, such as `the var region`, each with a text that changes when it does. */
export type Dependencies = ReadonlyMap<string, string>;

/** Finds the vars and the project's own macros that Jinja uses, through any macros that those call. */
export class JinjaContext {
  readonly #known = new Map<string, Dependencies>();

  constructor(private readonly project: Project) {}

  dependenciesOf(text: string): Dependencies {
    const known = this.#known.get(text) ?? this.#collect(text);
    this.#known.set(text, known);
    return known;
  }

  /** The text of the project's macros that this Jinja calls. */
  macrosBehind(text: string): string[] {
    return [...this.dependenciesOf(text)].filter(([name]) => name.startsWith("the macro ")).map(([, body]) => body);
  }

  /** Whether dbt dispatches a package's macro to one of the project. It looks there first, unless `dispatch` says otherwise. */
  overrides(namespace: string, macro: string): boolean {
    const definitions = this.#macros().get(macro) ?? [];
    if (!definitions.some(({ isDispatched }) => isDispatched)) return false;
    const { settings, name } = this.project;
    const rule = asList(settings.dispatch)
      .filter(isMapping)
      .find((entry) => entry.macro_namespace === namespace);
    return !rule || asList(rule.search_order).find((place) => place === name || place === namespace) === name;
  }

  #collect(start: string): Dependencies {
    const found = new Map<string, string>();
    if (!hasJinja(start)) return found;
    const texts = [start];
    for (const text of texts) {
      for (const call of allExpressions(text).filter(({ kind }) => kind === "call")) {
        const name = call.parts[0]?.name ?? "";
        if (name === "var") found.set(...this.#varReadBy(call));
        const definitions = this.#macros().get(name);
        if (!definitions || found.has(`the macro ${name}`)) continue;
        found.set(`the macro ${name}`, this.#bodyOf(definitions));
        texts.push(this.#bodyOf(definitions));
      }
    }
    return found;
  }

  /** A name that an expression gives may be that of any var. */
  #varReadBy(call: Expression): [label: string, value: string] {
    const { vars } = this.project;
    const name = literalText(argumentOf(call, 0, "name"));
    if (name === undefined) return ["a var", JSON.stringify(vars)];
    return [`the var ${name}`, JSON.stringify(own(vars, name) ?? null)];
  }

  readonly #bodyOf = cached((definitions: readonly { body: string }[]) =>
    definitions.map(({ body }) => sqlTokens(body).join(" ")).join("\n"),
  );

  /** `default__x` and the like count as part of `x`, which dispatches to them. */
  readonly #macros = lazy(() => {
    const { root, files, paths } = this.project;
    const texts = files
      .filter((file) => /\.sql$/i.test(file) && isInside(file, paths.macros))
      .map((file) => readText(root, file).value?.text ?? "")
      .filter((text) => !readHeader(text)?.intact);
    const definitions = texts
      .flatMap((text) =>
        blocksIn("macro", text).map(({ name, start, end }) => ({ name, body: text.slice(start, end) })),
      )
      .flatMap(({ name, body }) =>
        [...new Set([name, name.replace(/^\w+?__/, "")])].map((short) => ({
          name: short,
          body,
          isDispatched: short !== name,
        })),
      );
    return groupBy(definitions, ({ name }) => name);
  });
}

/** The first dependency that is not the same in both. */
export function changedDependency(before: Dependencies, after: Dependencies): string | undefined {
  if (before.size + after.size === 0) return undefined;
  return [...before.keys(), ...after.keys()].find((name) => before.get(name) !== after.get(name));
}
