import { cached, groupBy, lazy, memoized } from "../base/collections.ts";
import { asList, isMapping, own } from "../base/value.ts";
import { readHeader } from "../syntax/header.ts";
import { argumentOf, calleeOf, type Expression, literalText } from "../syntax/jinja/expression.ts";
import { allExpressions, blocksIn, hasJinja, normalizeJinja, wholeExpression } from "../syntax/jinja/search.ts";
import { lexSql } from "../syntax/sql/lexer.ts";
import { sqlTokens } from "../syntax/sql/tokens.ts";
import { packageState } from "./packages.ts";
import { isInside, type Project, SQL_FILE } from "./project.ts";
import { readText } from "./read-text.ts";

/** What some Jinja depends on, such as `the var region`, each with a text that changes when it does. */
export type Dependencies = ReadonlyMap<string, string>;

const NONE: Dependencies = new Map();

/** dbt's own macros that decide what a run reads or writes, and that a project can replace by their plain name. */
const DBT_MACRO =
  /^(ref|source|config|is_incremental|should_full_refresh|materialization_\w+|get_\w*(incremental|merge|insert|create)\w*_sql|create_(table|view)_as|incremental_\w+|process_schema_changes|sync_column_schemas|get_columns_in_relation)$/;
/** Dispatched macros that take no part in a load. */
const OUTSIDE_LOADS =
  /^(test_|generate_\w+_name$|get_catalog|persist_docs$|apply_grants$|alter_\w+_comment$|set_query_tag$|unset_query_tag$)/;

interface Macro {
  name: string;
  /** As it is defined, such as `default__name`. */
  fullName: string;
  text: string;
}

/** How some Jinja's output is used. As `sql`, its spacing, comments and letter case do not count. */
type Use = "sql" | "text";

/** Finds the vars and the project's own macros that Jinja uses, through any macros that those call. */
export class JinjaContext {
  readonly #known = new Map<string, Dependencies>();

  /** The `ignored` packages are left to the caller, who knows what their versions and vars do. */
  constructor(
    private readonly project: Project,
    private readonly ignored: readonly string[] = [],
  ) {}

  dependenciesOf(text: string, use: Use = "sql"): Dependencies {
    if (!hasJinja(text)) return NONE;
    const known = this.#known.get(use + text) ?? this.#collect(text, use);
    this.#known.set(use + text, known);
    return known;
  }

  /** The text of the project's macros that this Jinja calls, and the values of the vars that it reads. */
  textsBehind(text: string): string[] {
    return [...this.dependenciesOf(text).values()];
  }

  /** For a tag that is one call of a project's macro: the definitions that it may run. */
  bodiesCalledBy(tag: string): string[] {
    const [call] = wholeExpression(tag) ? allExpressions(tag) : [];
    const [namespace, name = namespace] = (call && calleeOf(call)?.split(".")) ?? [];
    const isOwn = name === namespace || namespace === this.project.name;
    return isOwn ? (this.#macros().get(name ?? "") ?? []).map(({ text }) => text) : [];
  }

  /** Whether a file that a person wrote or edited has this macro, or one that it dispatches to. */
  defines(macro: string): boolean {
    return this.#macros().has(macro);
  }

  /** Whether dbt dispatches a package's macro to one of the project. It looks there first, unless `dispatch` says otherwise. */
  overrides(namespace: string, macro: string): boolean {
    const definitions = this.#macros().get(macro) ?? [];
    if (definitions.every(({ fullName }) => fullName === macro)) return false;
    const { settings, name } = this.project;
    const rule = asList(settings.dispatch)
      .filter(isMapping)
      .find((entry) => entry.macro_namespace === namespace);
    return !rule || asList(rule.search_order).find((place) => place === name || place === namespace) === name;
  }

  /** Whether a macro of the project may read this key of a model's config. */
  readsConfig(key: string): boolean {
    return this.#configReaders().some((text) => text.includes(key));
  }

  readonly #configReaders = lazy(() => {
    const texts = [...this.#macros().values()].flat().map(({ text }) => text);
    return texts.filter((text) => /\b(config|meta)\b/.test(text));
  });

  /** The macros that dbt or a package may run in place of their own, though nothing in the project calls them. */
  readonly replacements = lazy((): ReadonlyMap<string, Dependencies> => {
    const replacing = [...this.#macros()].filter(([name, macros]) => {
      const hasOwnDispatcher = macros.some(({ fullName }) => fullName === name);
      return hasOwnDispatcher ? DBT_MACRO.test(name) : !OUTSIDE_LOADS.test(name);
    });
    return new Map(replacing.map(([name]) => [name, this.dependenciesOf(`{{ ${name}() }}`)]));
  });

  #collect(start: string, startUse: Use): Dependencies {
    const found = new Map<string, string>();
    const seen = new Set<string>();
    const queue = [{ text: start, use: startUse }];
    for (const { text, use } of queue) {
      for (const { expression, isPrintedSql } of usesIn(text)) {
        const name = nameUsedBy(expression);
        const inner = use === "sql" && isPrintedSql ? "sql" : "text";
        if (name === "var") {
          const [label, value] = this.#varReadBy(expression);
          if (!found.has(label)) queue.push({ text: value.replaceAll('\\"', '"'), use: "text" });
          found.set(label, value);
        }
        const [namespace = "", member] = calleeOf(expression)?.split(".") ?? [];
        const installed = member === undefined ? undefined : this.#packageState(namespace);
        if (installed !== undefined) found.set(`the package ${namespace}`, installed);
        const macros = name === undefined ? undefined : this.#macros().get(name);
        if (!macros || seen.has(`text ${name}`) || seen.has(`${inner} ${name}`)) continue;
        seen.add(`${inner} ${name}`);
        found.set(`the macro ${name}`, inner === "sql" ? asSql(macros) : asText(macros));
        for (const macro of macros) queue.push({ text: macro.text, use: inner });
      }
    }
    return found;
  }

  readonly #packageState = memoized((name: string) =>
    this.ignored.includes(name) ? undefined : packageState(this.project, name),
  );

  /** A name that an expression gives may be that of any var. */
  #varReadBy(call: Expression): [label: string, value: string] {
    const { vars } = this.project;
    const name = literalText(argumentOf(call, 0, "name"));
    if (name === undefined) return ["a var", JSON.stringify(vars)];
    return [`the var ${name}`, JSON.stringify(own(vars, name) ?? null)];
  }

  /** `default__x` and the like count as part of `x`, which dispatches to them. */
  readonly #macros = lazy(() => {
    const { root, files, paths } = this.project;
    const texts = files
      .filter((file) => SQL_FILE.test(file) && isInside(file, paths.macros))
      .map((file) => readText(root, file).value?.text ?? "")
      .filter((text) => !readHeader(text)?.intact);
    return groupBy(texts.flatMap(macrosIn), ({ name }) => name);
  });
}

function macrosIn(file: string): Macro[] {
  const blocks = [
    ...blocksIn("macro", file),
    ...blocksIn("materialization", file).map((block) => ({ ...block, name: `materialization_${block.name}` })),
  ];
  return blocks.flatMap(({ name: fullName, start, end }) => {
    const names = new Set([fullName, fullName.replace(/^\w+?__/, "")]);
    return [...names].map((name) => ({ name, fullName, text: withoutEndTag(file.slice(start, end)) }));
  });
}

/** The end tag would join the last word of the SQL. */
function withoutEndTag(block: string): string {
  return block.replace(/\{%[-+]?\s*end\w+\s*[-+]?%\}$/, "");
}

const asSql = cached((macros: readonly Macro[]) => macros.map(({ text }) => sqlTokens(text).join(" ")).join("\n"));
const asText = cached((macros: readonly Macro[]) => macros.map(({ text }) => normalizeJinja(text)).join("\n"));

/** Each expression of a text, with whether it is a whole tag that stands in SQL, and not in a string or a value. */
function usesIn(text: string): { expression: Expression; isPrintedSql: boolean }[] {
  return lexSql(text).flatMap(({ kind, text: token }) => {
    if (!hasJinja(token)) return [];
    const expressions = allExpressions(token);
    const callees = new Set(expressions.flatMap((found) => (found.kind === "call" ? found.parts.slice(0, 1) : [])));
    const isWhole = kind === "jinja" && wholeExpression(token) !== undefined;
    // The signature in `{% macro name() %}` is not a call.
    const head = token.startsWith("{% macro ") ? expressions[0] : undefined;
    return expressions
      .filter((expression) => !callees.has(expression) && expression !== head)
      .map((expression) => ({ expression, isPrintedSql: isWhole && expression === expressions[0] }));
  });
}

/** The macro that an expression may call, dispatch to, or pass on as a value. */
function nameUsedBy(expression: Expression): string | undefined {
  if (expression.kind === "name") return expression.name;
  if (expression.kind !== "call") return undefined;
  const [callee] = expression.parts;
  return callee?.name === "dispatch" ? literalText(expression.parts[1]) : callee?.name;
}

/** The first dependency that is not the same in both. */
export function changedDependency(before: Dependencies, after: Dependencies): string | undefined {
  if (before.size + after.size === 0) return undefined;
  return [...before.keys(), ...after.keys()].find((name) => before.get(name) !== after.get(name));
}
