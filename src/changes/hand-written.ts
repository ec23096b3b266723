import { lazy, memoized } from "../base/collections.ts";
import { isMapping, type Mapping, type Value } from "../base/value.ts";
import { withKeys } from "../config/options.ts";
import { contentsOf } from "../dbt/contents.ts";
import { effectiveConfigOf } from "../dbt/declared-config.ts";
import { configKey, inheritedConfig, layerConfig } from "../dbt/model-config.ts";
import type { Project } from "../dbt/project.ts";
import { readText } from "../dbt/read-text.ts";
import { readHeader } from "../syntax/header.ts";
import type { Expression } from "../syntax/jinja/expression.ts";
import { callsOf, normalizeJinja } from "../syntax/jinja/search.ts";
import { sqlTokens } from "../syntax/sql/tokens.ts";

/** A model whose file a person wrote, or edited after it was generated. */
export interface OwnFile {
  file: string;
  /** With line feeds, as Jinja sees it. */
  text: string;
  /** Without its `config()` call. */
  tokens: readonly string[];
}

/** These tags put nothing into the SQL. */
const PRINTS_NOTHING = /^(\{\{ config|\{\{ (log|print)|\{% do (log|print)) \(/;

/** Finds a project's hand-written models by name, and reads each when it is first asked for. */
export function ownFilesOf(project: Project): (name: string) => OwnFile | undefined {
  const { nodeFiles } = contentsOf(project);
  const files = lazy(() => new Map(nodeFiles().map(({ name, file }) => [name, file])));
  return memoized((name: string) => read(project, files().get(name)));
}

function read(project: Project, file: string | undefined): OwnFile | undefined {
  if (file === undefined || /\.csv$/i.test(file)) return undefined;
  const text = readText(project.root, file).value?.text.replace(/\r\n?/g, "\n");
  if (text === undefined || readHeader(text)?.intact) return undefined;
  return { file, text, tokens: /\.py$/i.test(file) ? pythonTokens(text) : withoutConfig(text) };
}

/** All of its code as one value, then the models that it reads. */
function pythonTokens(text: string): string[] {
  const calls = text.match(/(?<=\.)(?:ref|source)\([^()]*\)/g) ?? [];
  return [`{{ ${JSON.stringify(text)} }}`, ...calls.map((call) => normalizeJinja(`{{ ${call} }}`))];
}

export function withoutConfig(sql: string): string[] {
  return sqlTokens(sql).filter((token) => !PRINTS_NOTHING.test(token) || /run_query/.test(token));
}

/** What a file's `config()` calls set. A value that is no literal stays Jinja. */
export function configIn({ text, tokens }: Pick<OwnFile, "text" | "tokens">): Mapping {
  const statements = tokens.filter((token) => token.startsWith("{%")).join("");
  const configValue = (expression: Expression): Value => {
    const { kind, parts, value, start, end } = expression;
    if (value !== undefined) return value;
    if (kind === "list") return parts.map(configValue);
    if (kind !== "dict") return `${statements}{{ ${text.slice(start, end)} }}`;
    const keys = parts.filter((_, index) => index % 2 === 0);
    return Object.fromEntries(keys.map((key, index) => [configValue(key), configValue(parts[2 * index + 1] ?? key)]));
  };
  const given = callsOf("config", text).flatMap(({ parts }) => parts.slice(1));
  const layers = given.map((argument): Mapping => {
    const value = configValue(argument);
    const isSpread = argument.label === undefined || argument.label === "**";
    return withKeys(isSpread && isMapping(value) ? value : { [argument.label ?? "**"]: value }, configKey);
  });
  return layers.reduce(layerConfig, {});
}

/** A hand-written model's config as dbt will see it. */
export function effectiveConfigIn(file: OwnFile, name: string, project: Project): Mapping {
  return effectiveConfigOf(project, name, inheritedConfig(project, file.file), configIn(file));
}

export function isSameSql(a: OwnFile | undefined, b: OwnFile | undefined): boolean {
  return a?.tokens.join(" ") === b?.tokens.join(" ");
}
