import { memoized } from "../../base/collections.ts";
import { packageNamed } from "../../packages/index.ts";
import type { MacroPackage } from "../../packages/package.ts";
import { argumentOf, calleeOf, type Expression, literalText, referredModel } from "../../syntax/jinja/expression.ts";
import { allExpressions, callsOf, hasJinja } from "../../syntax/jinja/search.ts";
import type { Tokens } from "../../syntax/sql/tokens.ts";
import { CALL_TAG } from "../../syntax/sql/wrapper.ts";
import type { Relation } from "../../vault/table.ts";
import type { Version } from "../version.ts";
import { baseTable, type Scope, type SqlRelation, type Term, term } from "./term.ts";
import { unknownQuery } from "./unknown-query.ts";

/** What the Jinja of one version's models can reach. */
export interface JinjaHost {
  version: Version;
  /** The vars that only pick the load. Where a filter compares one by `=`, its value does not count. */
  loadVars: ReadonlySet<string>;
  relation(relation: Relation): SqlRelation;
  /** A term for something that a message may name, with a text that changes when it does. */
  fact(label: string, value: string): Term;
}

/** The argument of a vault macro, in a call or in YAML that is passed to one. */
const SOURCE_MODEL = /\bsource_models?["']?\s*[:=]\s*["']?(\w+)/g;
const NAMES_A_TABLE = /^\{\{ (ref|source) \( "[^"]*"( , "[^"]*")?( , v(ersion)? = "?[\w.]+"?)? \) \}\}$/;

interface ScopedModel {
  /** The `set` statements at its top. */
  prelude?: Tokens;
  /** What `{{ call }}` gives. */
  call?: SqlRelation;
  /** Its name and config, which its Jinja can read. */
  identity(): Term[];
}

export function namesOwnModel(texts: readonly string[]): boolean {
  const expressions = texts.flatMap((text) => allExpressions(text));
  // `{{ this }}` by itself only names the table to read from.
  const owners = expressions.flatMap(({ kind, parts }) => (kind === "constant" || kind === "call" ? [] : parts));
  return owners.some(({ kind, name }) => kind === "name" && ["this", "config", "model"].includes(name));
}

/** The scope of one model's SQL. */
export function jinjaScope(host: JinjaHost, model: ScopedModel = { identity: () => [] }): Scope {
  const { prelude = [], call } = model;
  const { jinja, project } = host.version;
  const withPrelude = (token: string) => (usesVariable(token, prelude) ? [...prelude, token].join(" ") : token);
  const textsOf = memoized((token: string) => [withPrelude(token), ...jinja.textsBehind(withPrelude(token))]);

  const relationsBehind = memoized((token: string): SqlRelation[] => {
    if (call && token === CALL_TAG) return [call];
    return textsOf(token)
      .flatMap(relationsNamedIn)
      .map((relation) => host.relation(relation));
  });

  function jinjaTerm(token: string, mayPickLoad: boolean): Term {
    const text = withPrelude(token);
    const dependencies = [...jinja.dependenciesOf(text)].filter(([label]) => !mayPickLoad || !host.loadVars.has(label));
    const settings = packagesCalledIn(textsOf(token)).flatMap((found) => Object.entries(found.hashSettings(project)));
    return term(
      text,
      dependencies.map(([label, value]) => host.fact(label, value)),
      namesOwnModel(textsOf(token)) ? model.identity() : [],
      settings.map(([name, value]) => host.fact(`the var ${name}`, value)),
    );
  }

  const scope: Scope = {
    jinja: jinjaTerm,
    relationsBehind,
    wordsBehind: memoized((token: string) => {
      if (NAMES_A_TABLE.test(token)) return [];
      const text = textsOf(token).join(" ").toLowerCase();
      return [...new Set(text.match(/[\p{L}_][\p{L}\p{N}_$]*/gu))];
    }),
    table: (name) => {
      if (!hasJinja(name)) return baseTable(term("table", name));
      const [named] = NAMES_A_TABLE.test(name) || name === CALL_TAG ? relationsBehind(name) : [];
      return named ?? unknownQuery([name], { scope, ctes: new Map() });
    },
  };
  return scope;
}

function usesVariable(token: string, prelude: Tokens): boolean {
  const variables = prelude.flatMap(variablesSetBy);
  if (variables.length === 0) return false;
  return allExpressions(token).some(({ kind, name }) => kind === "name" && variables.includes(name));
}

/** `a` and `b` for `{% set a, b = … %}`. */
function variablesSetBy(statement: string): string[] {
  const [head = ""] = statement.split(/[=|]|%\}/);
  return head.match(/\w+/g)?.slice(1) ?? [];
}

/** `text` is a template, or the value of a var, which dbt renders too. */
function relationsNamedIn(typed: string): Relation[] {
  const text = typed.startsWith('"') ? typed.replaceAll('\\"', '"') : typed;
  const refs = callsOf("ref", text).flatMap((call) => refTargets(call));
  const sources = callsOf("source", text).flatMap((call) => {
    const [source, name] = [argumentOf(call, 0, "source_name"), argumentOf(call, 1, "table_name")].map(literalText);
    return source === undefined || name === undefined ? [] : { source, name };
  });
  const staged = [...text.matchAll(SOURCE_MODEL)].map(([, name = ""]) => ({ name }));
  return [...refs, ...sources, ...staged];

  /** Where an expression gives the name, as in a loop, any text of the template may be it. */
  function refTargets(call: Expression): Relation[] {
    const name = referredModel(call);
    const version = call.parts.find(({ label }) => label === "v" || label === "version")?.value;
    if (name !== undefined) return [{ name: version === undefined ? name : `${name} v${version}` }];
    return allExpressions(text)
      .flatMap((expression) => literalText(expression) ?? [])
      .map((name) => ({ name }));
  }
}

function packagesCalledIn(texts: readonly string[]): MacroPackage[] {
  const namespaces = texts.flatMap((text) => allExpressions(text)).map((found) => calleeOf(found)?.split(".")[0]);
  return [...new Set(namespaces)].flatMap((namespace) => packageNamed(namespace ?? "") ?? []);
}
