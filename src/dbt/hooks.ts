import { asList, isMapping, type Mapping, type Value } from "../base/value.ts";
import { splitAt, sqlTokens, type Tokens } from "../syntax/sql/tokens.ts";
import { declared } from "./contents.ts";
import type { JinjaContext } from "./jinja-context.ts";
import { configKey } from "./model-config.ts";
import type { Project } from "./project.ts";

export const HOOK_KEYS = ["pre_hook", "post_hook"] as const;

/** The `on-run-start` hook of a project with migrations. It changes no table of the vault. */
export const MIGRATION_HOOK = "{{ dbtv_check_migrations() }}";

export function isMigrationHook(sql: string): boolean {
  return /^\s*\{\{-?\s*dbtv_check_migrations\(\s*\)\s*-?\}\}\s*$/.test(sql);
}

export interface HookEffect {
  /** `harmless` is proven: each statement is of a short list, such as `grant` and `analyze`. */
  kind: "harmless" | "unknown" | "destructive";
  /** For a destructive one, the words that show it, such as `delete`. */
  verb?: string;
  /**
   * The lower-case words of the statements that are not harmless, and of the macros that they call. The names of the
   * affected tables are among them.
   */
  words: ReadonlySet<string>;
}

const HARMLESS =
  /^(grant|revoke|analy[sz]e|vacuum|comment on|create (unique )?index|create schema|begin$|commit$)\b|^alter (table|view) (\{\{ this \}\}|[\w. ]+) owner to \S+$/;
/** After a dot the word is a method of Jinja, as in `options.update(…)`. */
const DESTRUCTIVE =
  /(?<!\. ?)\b(delete|truncate|update|merge|drop(?! (index|constraint|default|not null)\b)|insert overwrite|replace (\w+ )?table)\b/;
const RUNS_SQL = /\b(run_query|statement|adapter \. (?!dispatch|quote))/;
const MAX_DEPTH = 20;

/** The SQL of each hook in a value of `pre_hook`, `post_hook`, `on-run-start` or `on-run-end`. */
export function hookTexts(value: Value | undefined): string[] {
  return asList(value).map((hook) => String(isMapping(hook) ? hook.sql : hook));
}

export function hooksOf(config: Mapping): string[] {
  return HOOK_KEYS.flatMap((key) => hookTexts(config[key]));
}

export function classifyHook(sql: string, jinja: JinjaContext): HookEffect {
  if (isMigrationHook(sql)) return { kind: "harmless", words: new Set() };
  const others = statementsOf(sql).filter((statement) => !isHarmless(statement, jinja, 0));
  const typed = others.map((statement) => statement.join(" ")).join(" ; ");
  const text = [typed, ...jinja.textsBehind(typed)].join(" ").toLowerCase();
  const verb = DESTRUCTIVE.exec(text)?.[0];
  const words = new Set(text.match(/\w+/g));
  if (others.length === 0) return { kind: "harmless", words };
  return { kind: verb ? "destructive" : "unknown", verb, words };
}

function statementsOf(sql: string): Tokens[] {
  const tokens = sqlTokens(sql);
  return splitAt(tokens, ";").filter((statement) => statement.length > 0);
}

function isHarmless(statement: Tokens, jinja: JinjaContext, depth: number): boolean {
  const text = statement.join(" ");
  if (RUNS_SQL.test(text) || depth > MAX_DEPTH) return false;
  // A condition or a loop only repeats or leaves out what it holds.
  const printed = statement.filter((token) => !token.startsWith("{%"));
  const [first = ""] = printed;
  const bodies = printed.length === 1 ? jinja.bodiesCalledBy(first) : [];
  const isHarmlessMacro = (body: string) => statementsOf(body).every((inner) => isHarmless(inner, jinja, depth + 1));
  if (bodies.length > 0) return bodies.every(isHarmlessMacro);
  const behind = jinja.textsBehind(text).join(" ");
  if (behind.includes(";") || RUNS_SQL.test(behind)) return false;
  return printed.length === 0 || branchesOf(statement).every((branch) => HARMLESS.test(branch));
}

/** The text that each branch of an `{% if %}` would start the statement with. */
function branchesOf(statement: Tokens): string[] {
  const lead = statement.findIndex((token) => !token.startsWith("{%"));
  const text = statement.slice(lead).join(" ");
  const branches = lead > 0 ? text.split(/\{% (?:else|elif|endif)\b.*?%\}/) : [text];
  return branches.map((branch) => branch.replace(/\{%.*?%\}/g, "").trim()).filter(Boolean);
}

interface NodeConfig {
  /** For messages: a node's name, `the seeds` or `the snapshots`. */
  owner: string;
  config: Mapping;
  /** Its top-level key, if it is in `dbt_project.yml`. */
  projectKey?: string;
}

/** The configs of seeds and snapshots, which may have hooks. */
export function nodeHooks(project: Project): NodeConfig[] {
  const hasHook = (text: string) => /\b(pre|post)[-_]hook\b/.test(text);
  return ["seeds", "snapshots"].flatMap((kind) => [
    ...configsIn(project.settings[kind]).map((config) => ({ owner: `the ${kind}`, config, projectKey: kind })),
    ...(declared(project, kind, hasHook) ?? []).flatMap((node) =>
      configsIn(node.config).map((config) => ({ owner: String(node.name), config })),
    ),
  ]);
}

/** A block, and all blocks inside it. */
function configsIn(block: Value | undefined): Mapping[] {
  if (!isMapping(block)) return [];
  const config = Object.fromEntries(Object.entries(block).map(([key, value]) => [configKey(key), value]));
  return [config, ...Object.values(block).flatMap(configsIn)];
}
