import { posix } from "node:path";
import { lazy } from "../base/collections.ts";
import { SourceText } from "../base/diagnostics/place.ts";
import { asList, isMapping, type Mapping, type Value } from "../base/value.ts";
import { blocksIn } from "../syntax/jinja/search.ts";
import { parseYaml } from "../syntax/yaml/document.ts";
import { withEnvVars } from "./env-var.ts";
import { isInside, type Project, SQL_FILE } from "./project.ts";
import { propertiesPaths } from "./properties.ts";
import { readText } from "./read-text.ts";

const MODEL_FILE = new RegExp(`${SQL_FILE.source}|\\.py$`, "i");

interface NodeFile {
  name: string;
  file: string;
}

/** What a dbt project or package defines. Each list is read when first needed. */
export interface Contents {
  /** The files that are a model or a seed, with the name that each gives. */
  nodeFiles(): NodeFile[];
  seedFiles(): NodeFile[];
  /** The nodes that are not named after a file: snapshots, and models that have versions. */
  otherNodes(): string[];
  /** Each table as `source.table`. Undefined where a file that may declare one cannot be read. */
  sourceTables(): string[] | undefined;
  macros(): string[];
}

export function contentsOf(project: Project): Contents {
  const { paths } = project;
  const filesIn = (folders: readonly string[], ending: RegExp) =>
    project.files.filter((file) => ending.test(file) && isInside(file, folders) && !project.ignores(file));
  const blockNames = (folders: readonly string[], keyword: string) =>
    filesIn(folders, SQL_FILE).flatMap((file) => blocksIn(keyword, textOf(project, file)).map(({ name }) => name));
  const nodesIn = (folders: readonly string[], ending: RegExp) =>
    filesIn(folders, ending).map((file) => ({ name: posix.basename(file).replace(ending, ""), file }));
  const seedFiles = lazy(() => nodesIn(paths.seeds, /\.csv$/i));
  return {
    nodeFiles: lazy(() => [...nodesIn(paths.models, MODEL_FILE), ...seedFiles()]),
    seedFiles,
    otherNodes: lazy(() => [
      ...blockNames(paths.snapshots, "snapshot"),
      ...(declared(project, "snapshots", "relation") ?? []).map(({ name }) => String(name)),
      ...(declared(project, "models", "versions") ?? [])
        .filter(({ versions }) => versions)
        .map(({ name }) => String(name)),
    ]),
    sourceTables: lazy(() => declared(project, "sources", "sources")?.flatMap((source) => tablesOf(source, project))),
    macros: lazy(() => blockNames(paths.macros, "macro")),
  };
}

function textOf(project: Project, file: string): string {
  return readText(project.root, file).value?.text ?? "";
}

/**
 * The entries under a top-level key of all properties files. Those files can be large, so `word` says which to parse:
 * the files that have it as a key, or, if it is a function, those whose text it accepts.
 */
export function declared(
  project: Project,
  key: string,
  word: string | ((text: string) => boolean),
): Mapping[] | undefined {
  const isWorthParsing = typeof word === "string" ? hasKey(word) : word;
  const lists = propertiesPaths(project).map((file) => {
    const text = textOf(project, file);
    if (!isWorthParsing(text)) return [];
    const data = parseYaml(new SourceText(file, text), { lenient: true }).value?.data;
    return data === undefined ? undefined : mappingsIn(isMapping(data) ? data[key] : null);
  });
  return lists.every((list) => list !== undefined) ? lists.flat() : undefined;
}

function hasKey(word: string): (text: string) => boolean {
  const asKey = new RegExp(`\\b${word}["']?\\s*:`);
  return (text) => text.includes(word) && asKey.test(text);
}

function tablesOf(source: Mapping, { env }: Project): string[] {
  return mappingsIn(source.tables).map(({ name }) => withEnvVars(`${source.name}.${name}`, env));
}

function mappingsIn(list: Value | undefined): Mapping[] {
  return asList(list).filter(isMapping);
}
