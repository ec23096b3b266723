import { lazy } from "../../base/collections.ts";
import type { Mapping } from "../../base/value.ts";
import { contentsOf } from "../../dbt/contents.ts";
import type { Project } from "../../dbt/project.ts";
import { readText } from "../../dbt/read-text.ts";
import { readHeader } from "../../syntax/header.ts";
import { referredModel } from "../../syntax/jinja/expression.ts";
import { callsOf } from "../../syntax/jinja/search.ts";
import { sqlTokens } from "../../syntax/sql/tokens.ts";

/** A model whose file a person wrote, or edited after it was generated. */
export interface OwnFile {
  file: string;
  /** With line feeds, as Jinja sees it. */
  text: string;
  /** Without its `config()` call. */
  tokens: readonly string[];
  /** The models that it reads. */
  refs: readonly string[];
}

const CONFIG_CALL = /^\{\{ config \(/;
/** The argument of a vault macro, in a call or in YAML that is passed to one. */
const SOURCE_MODEL = /\bsource_models?["']?\s*[:=]\s*["']?(\w+)/g;

/** Finds a project's hand-written models by name, and reads each when it is first asked for. */
export function ownFilesOf(project: Project): (name: string) => OwnFile | undefined {
  const { nodeFiles } = contentsOf(project);
  const files = lazy(() => new Map(nodeFiles().map(({ name, file }) => [name, file])));
  const known = new Map<string, OwnFile | undefined>();
  return (name) => {
    if (!known.has(name)) known.set(name, read(project, files().get(name)));
    return known.get(name);
  };
}

function read(project: Project, file: string | undefined): OwnFile | undefined {
  if (file === undefined || /\.csv$/i.test(file)) return undefined;
  const text = readText(project.root, file).value?.text.replace(/\r\n?/g, "\n");
  if (text === undefined || readHeader(text)?.intact) return undefined;
  const tokens = /\.py$/i.test(file) ? [text] : withoutConfig(text);
  return { file, text, tokens, refs: modelsReadBy(text) };
}

function modelsReadBy(text: string): string[] {
  const refs = callsOf("ref", text).flatMap((call) => referredModel(call) ?? []);
  const sources = [...text.matchAll(SOURCE_MODEL)].map(([, name = ""]) => name);
  return [...new Set([...refs, ...sources])];
}

export function withoutConfig(sql: string): string[] {
  return sqlTokens(sql).filter((token) => !CONFIG_CALL.test(token));
}

/** The keys that a file's `config()` call sets to a plain text or flag. */
export function configIn({ text }: OwnFile): Mapping {
  const given = callsOf("config", text).flatMap(({ parts }) => parts.slice(1));
  return Object.fromEntries(
    given.flatMap(({ label, value }) => (label && value !== undefined ? [[label, value]] : [])),
  );
}

export function isSameSql(a: OwnFile | undefined, b: OwnFile | undefined): boolean {
  return a?.tokens.join(" ") === b?.tokens.join(" ");
}
