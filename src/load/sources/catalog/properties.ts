import { posix } from "node:path";
import { asList, isMapping, jsonOrNothing, type Mapping, mappingAt, type Value } from "../../../base/value.ts";
import { declared } from "../../../dbt/contents.ts";
import type { Project } from "../../../dbt/project.ts";
import { readText } from "../../../dbt/read-text.ts";
import { hasJinja } from "../../../syntax/jinja/search.ts";
import type { Relation } from "../../../vault/table.ts";

/** What a dbt project says of a source table or a seed, which its catalog does not. */
export interface Properties {
  description?: string;
  /** By the column's name in lower case. */
  columnDescriptions: Map<string, string>;
  tests: DataTest[];
}

export interface DataTest {
  /** Without its package. */
  name: string;
  column?: string;
  args: Mapping;
}

const MANIFEST_LIMIT = 500 * 1024 * 1024;

export function relationId({ source, name }: Relation): string {
  return `${source ?? ""}.${name}`.toLowerCase();
}

/** The source table or seed that a node's id stands for. */
export function relationOf(id: string): Relation | undefined {
  const [kind, , first = "", ...rest] = id.split(".");
  if (kind === "source") return { source: first, name: rest.join(".") };
  return kind === "seed" ? { name: [first, ...rest].join(".") } : undefined;
}

/** The relation in a text such as `source('crm', 'customers')` or `ref('countries')`. */
export function relationIn(call: Value | undefined): Relation | undefined {
  const [, kind, inside = ""] = /\b(source|ref)\s*\(([^()]*)\)/.exec(String(call)) ?? [];
  const names = [...inside.matchAll(/["']([^"']+)["']/g)].map(([, name]) => name);
  const name = names.at(-1);
  return name === undefined ? undefined : { name, source: kind === "source" ? names[0] : undefined };
}

/** By `relationId`: from the manifest beside the catalog, and from the YAML files of a project. */
export function propertiesOf(root: string, catalog: string, project: Project | undefined): Map<string, Properties> {
  const all = new Map<string, Properties>();
  const of = (relation: Relation): Properties => {
    const found = all.get(relationId(relation)) ?? { columnDescriptions: new Map(), tests: [] };
    all.set(relationId(relation), found);
    return found;
  };
  const text = readText(root, posix.join(posix.dirname(catalog), "manifest.json"), MANIFEST_LIMIT).value?.text;
  const manifest = mappingAt(text && jsonOrNothing(text));
  for (const [id, node] of Object.entries({ ...mappingAt(manifest.sources), ...mappingAt(manifest.nodes) })) {
    const relation = relationOf(id);
    if (relation) describe(of(relation), mappingAt(node));
    else if (id.startsWith("test.")) addManifestTest(mappingAt(node), of);
  }
  for (const [relation, entry] of project ? entriesIn(project) : []) {
    describe(of(relation), entry);
    const columns = asList(entry.columns).filter(isMapping);
    of(relation).tests.push(...testsIn(entry), ...columns.flatMap((column) => testsIn(column, String(column.name))));
  }
  return all;
}

function entriesIn(project: Project): [Relation, Mapping][] {
  const tables = (declared(project, "sources", "sources") ?? []).flatMap((source) =>
    asList(source.tables)
      .filter(isMapping)
      .map((table): [Relation, Mapping] => [{ source: String(source.name), name: String(table.name) }, table]),
  );
  const seeds = declared(project, "seeds", "seeds") ?? [];
  return [...tables, ...seeds.map((seed): [Relation, Mapping] => [{ name: String(seed.name) }, seed])];
}

function describe(properties: Properties, { description, columns }: Mapping): void {
  // In a YAML file, Jinja has yet to be rendered.
  const plain = (text: Value | undefined) => (typeof text === "string" && !hasJinja(text) && text) || undefined;
  properties.description ??= plain(description);
  for (const column of (isMapping(columns) ? Object.values(columns) : asList(columns)).filter(isMapping)) {
    const text = plain(column.description);
    if (text) properties.columnDescriptions.set(String(column.name).toLowerCase(), text);
  }
}

function addManifestTest(node: Mapping, of: (relation: Relation) => Properties): void {
  const { name, kwargs } = mappingAt(node.test_metadata);
  const args = mappingAt(kwargs);
  const owner = node.attached_node ?? asList(mappingAt(node.depends_on).nodes).at(-1);
  const relation = relationIn(args.model) ?? relationOf(String(owner));
  const test = relation && dataTest(String(name), { ...args, config: node.config ?? null }, node.column_name);
  if (test) of(relation).tests.push(test);
}

function testsIn({ tests, data_tests: dataTests }: Mapping, column?: string): DataTest[] {
  return asList(dataTests ?? tests).flatMap((test) => {
    if (!isMapping(test)) return dataTest(String(test), {}, column) ?? [];
    const [name, args] = test.test_name ? [String(test.test_name), test] : (Object.entries(test)[0] ?? [""]);
    return dataTest(name, mappingAt(args), column) ?? [];
  });
}

/** A test that is off, or holds for some rows only, proves no key. */
function dataTest(fullName: string, given: Mapping, ofColumn: Value | undefined): DataTest | undefined {
  const args = { ...given, ...mappingAt(given.arguments) };
  const { where, enabled } = { ...args, ...mappingAt(args.config) };
  const name = fullName.slice(fullName.lastIndexOf(".") + 1);
  if (enabled === false || (where && name !== "relationships")) return undefined;
  const column = ofColumn ?? args.column_name;
  return { name, column: typeof column === "string" ? column : undefined, args };
}
