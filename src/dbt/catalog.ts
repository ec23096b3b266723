import { posix } from "node:path";
import { cached, groupBy, lazy } from "../base/collections.ts";
import { type Diagnostic, diagnostic, type Result } from "../base/diagnostics/diagnostic.ts";
import { SourceText } from "../base/diagnostics/place.ts";
import { isMapping, jsonOrNothing, type Mapping, mappingAt, type Value } from "../base/value.ts";
import { isSameColumn } from "../syntax/sql/names.ts";
import { nodeAfter, nodesIn, objectAt } from "./catalog-index.ts";
import { catalogCommand } from "./dbt-version.ts";
import { modifiedAt } from "./file-facts.ts";
import type { Project } from "./project.ts";
import { readText } from "./read-text.ts";

/** What `dbt docs generate` found in the warehouse. */
export interface Catalog {
  file: string;
  /** When dbt made it, in milliseconds. */
  madeAt: number;
  /** A model, seed or snapshot, or with `source` a source table. The project's own wins over a package's. */
  find(relation: { name: string; source?: string }): CatalogNode | undefined;
}

interface CatalogNode {
  /** Whether it belongs to the project, not to an installed package. */
  own: boolean;
  /** In the table's order, and in the warehouse's letter case. */
  columns(): CatalogColumn[];
}

export interface CatalogColumn {
  name: string;
  type?: string;
}

/** Node cannot hold a longer string. */
const LIMIT = 500 * 1024 * 1024;
const SMALL = 1024 * 1024;

export function catalogPath(project: Project): string {
  return posix.join(project.paths.target, "catalog.json");
}

/** Reads the catalog when first asked. Where there is none, there is neither a value nor a diagnostic. */
export const readCatalog = cached((project: Project): Result<Catalog> => {
  const file = catalogPath(project);
  const hint = `Run ${catalogCommand(project)} to write it again, or delete it.`;
  const refused = (problems: readonly Diagnostic[]) => ({
    diagnostics: problems.map((problem) => ({ ...problem, hint })),
  });
  const read = readText(project.root, file, LIMIT);
  if (!read.value) return refused(read.diagnostics);
  const { text } = read.value;
  const { value: json, diagnostics } = parse(new SourceText(file, text), withoutMiddle(text));
  if (!json) return refused(diagnostics);
  // A copy or a checkout makes the file look newer than it is.
  const stated = Date.parse(String(mappingAt(json.metadata).generated_at));
  const madeAt = Math.min(stated || Infinity, modifiedAt(project.root, file) ?? Infinity);
  return { value: { file, madeAt, find: finder(project, text) }, diagnostics };
});

/**
 * A large catalog without its middle nodes: enough to see whether it is complete. Undefined for a small one, which is
 * parsed whole.
 */
function withoutMiddle(text: string): Value | undefined {
  const [first, late] = text.length > SMALL ? [nodeAfter(text, 0), nodeAfter(text, text.length - SMALL / 4)] : [];
  return first && late ? jsonOrNothing(text.slice(0, first) + text.slice(late)) : undefined;
}

function parse(source: SourceText, shortened: Value | undefined): Result<Mapping> {
  const { file, text } = source;
  const refuse = (why: string, offset = 0) => {
    // The whole catalog is usually one line, which is too long to show.
    const { line, column } = source.locate(offset);
    return { diagnostics: [diagnostic("invalid-catalog", `${file} ${why}.`, { file, line, column })] };
  };
  try {
    const json: unknown = shortened ?? JSON.parse(text);
    if (isMapping(json) && isMapping(json.nodes)) return { value: json, diagnostics: [] };
    return refuse('is not a dbt catalog: it has no "nodes"');
  } catch (error) {
    const end = text.trimEnd().length;
    if (end === 0) return refuse("is empty");
    const position = /position (\d+)/.exec(String(error))?.[1];
    const cutOff = position ? Number(position) >= end : /end of JSON/.test(String(error));
    if (cutOff) return refuse("is truncated: it ends in the middle of its JSON", end);
    return refuse("is not valid JSON", Number(position ?? 0));
  }
}

/** Goes by a node's id, since the table's own name changes with an alias and with the warehouse's letter case. */
function finder(project: Project, text: string): Catalog["find"] {
  const indexOf = (ofSources: boolean) => {
    const nodes = nodesIn(text, ofSources).map(({ id, start }) => {
      const [, owner = "", ...rest] = id.split(".");
      const own = owner.toLowerCase() === project.name.toLowerCase();
      return { name: rest.join("."), own, columns: () => columnsOf(objectAt(text, start)) };
    });
    return groupBy(nodes, ({ name }) => name.toLowerCase());
  };
  const [sourceTables, models] = [lazy(() => indexOf(true)), lazy(() => indexOf(false))];
  return ({ name, source }) => {
    const [wanted, byName] = source === undefined ? [name, models()] : [`${source}.${name}`, sourceTables()];
    const alike = byName.get(wanted.toLowerCase()) ?? [];
    return alike.find((node) => node.own && node.name === wanted) ?? alike.find((node) => node.own) ?? alike[0];
  };
}

function columnsOf(node: Value | undefined): CatalogColumn[] {
  return Object.entries(mappingAt(mappingAt(node).columns))
    .map(([key, column]) => {
      const { name, type, index } = mappingAt(column);
      return { name: known(name) ?? key, type: known(type), index: Number(index) || 0 };
    })
    .filter(({ name }) => known(name))
    .sort((a, b) => a.index - b.index);
}

/** BigQuery's catalog says `<unknown>` for what it lacks. */
function known(value: Value | undefined): string | undefined {
  return typeof value === "string" && value !== "" && value !== "<unknown>" ? value : undefined;
}

/** A column's type, if the project has a catalog that lists it. */
export function catalogType(
  project: Project,
  relation: { name: string; source?: string },
  column: string,
): string | undefined {
  const columns = readCatalog(project).value?.find(relation)?.columns();
  return columns?.find(({ name }) => isSameColumn(name, column))?.type;
}
