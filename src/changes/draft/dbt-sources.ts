import { groupBy } from "../../base/collections.ts";
import type { Diagnostic } from "../../base/diagnostics/diagnostic.ts";
import { UniqueNames } from "../../base/names.ts";
import { adaptersOf } from "../../dbt/adapters.ts";
import type { Project } from "../../dbt/project.ts";
import { warehouse } from "../../dbt/warehouses/warehouse.ts";
import type { SourceTable } from "../../load/sources/table.ts";
import { escapeJinja } from "../../syntax/jinja/write.ts";
import type { Draft } from "../../syntax/yaml/edit/draft.ts";
import type { Relation } from "../../vault/table.ts";
import { relationName } from "../../vault/vault.ts";
import { DeclaredTables } from "./declared-tables.ts";
import type { DraftRecord } from "./record.ts";
import { needsQuotes, plainWord } from "./spelling.ts";

interface DbtSources {
  relations: Map<SourceTable, Relation>;
  /** The entries of `sources:` for the tables that the project does not know yet. */
  drafts: Draft[];
  diagnostics: Diagnostic[];
}

interface SourcesSetting {
  inWarehouse?: boolean;
  keyTests?: ReadonlyMap<SourceTable, KeyTests>;
  /** That of the draft. */
  folder?: string;
  /** Those of all drafts, where they have been read already. */
  records?: readonly DraftRecord[];
}

/** A table's key, and the tests that must stop a load if it is not one. */
interface KeyTests {
  key: readonly string[];
  tests: readonly string[];
  testsKey: string;
}

/**
 * Finds each table among the project's sources and seeds, or declares it. `fallback` names a source that has no name.
 * A database that all tables share is taken to be the source system's and is left out, unless they are `inWarehouse`.
 */
export function dbtSources(
  tables: readonly SourceTable[],
  project: Project,
  fallback: string,
  { inWarehouse = false, keyTests, folder, records }: SourcesSetting = {},
): DbtSources {
  if (tables.length === 0) return { relations: new Map(), drafts: [], diagnostics: [] };
  const known = new DeclaredTables(project, folder, records);
  const relations = known.relationsOf(tables);
  const diagnostics = tables.flatMap((table) => known.doubtsOf(table, relations.get(table), fallback));
  const taken = new UniqueNames(known.all.map(relationName));
  const sourceNames = new UniqueNames();
  const namesDatabase = inWarehouse || new Set(tables.flatMap(({ database }) => database ?? [])).size > 1;
  const fresh = tables.filter((table) => !relations.has(table));
  const places = groupBy(fresh, (table) =>
    JSON.stringify([table.relation?.source, table.system, table.database, table.schema]),
  );
  const drafts = [...places.values()].flatMap((group, index): Draft[] => {
    const [first] = group;
    if (!first) return [];
    const { relation, system, schema, database } = first;
    const wishes = [
      [relation?.source ?? known.draftedSourceOf(first) ?? schema ?? system],
      [system ?? database, schema],
    ];
    const claim = () => sourceNames.claim(...wishes.map((parts) => plainWord(parts.join(" "), fallback)));
    let source = claim();
    while (known.isElsewhere(source, first)) source = claim();
    const entries = group.map((table) => {
      const name = taken.claim(`${source}.${plainWord(table.name, "table")}`).slice(source.length + 1);
      relations.set(table, { source, name });
      return tableDraft(table, name, project, columnDrafts(table, keyTests?.get(table), project));
    });
    const children = [
      { key: "name", value: source },
      ...(namesDatabase && database ? [{ key: "database", value: escapeJinja(database) }] : []),
      ...schemaDrafts(first, project),
      { key: "tables", children: entries },
    ];
    return [{ children, spaced: index > 0 }];
  });
  return { relations, drafts, diagnostics };
}

function schemaDrafts(table: SourceTable, project: Project): Draft[] {
  if (table.schema) return nameDrafts("schema", table.schema, table, project);
  const comments = [`Guess: the tables lie in the target's schema, since ${table.file} names none.`];
  return [{ key: "schema", value: "{{ target.schema }}", comments }];
}

/** dbt quotes a name on some warehouses and not on others. Lower case, as an unquoted name, suits both. */
function nameDrafts(key: "schema" | "identifier", name: string, table: SourceTable, project: Project): Draft[] {
  const adapters = adaptersOf(project);
  const warehouses = adapters.map(warehouse);
  const isExact = table.relation !== undefined || warehouses.some(({ tableCaseMatters }) => tableCaseMatters);
  if (!needsQuotes(name, table, adapters)) return [{ key, value: isExact ? name : name.toLowerCase() }];
  const folds = /^[a-z_][a-z\d_]*$/.test(name) && warehouses.some(({ nameCase }) => nameCase === "upper");
  // dbt does not escape the quotes inside a name.
  const value = escapeJinja(folds ? name.toUpperCase() : name.replaceAll('"', '""'));
  return [
    { key, value },
    { key: "quoting", value: { [key]: true } },
  ];
}

function description(text: string | undefined): Draft[] {
  return text ? [{ key: "description", value: escapeJinja(text) }] : [];
}

function tableDraft(table: SourceTable, name: string, project: Project, columns: readonly Draft[]): Draft {
  const naming = nameDrafts("identifier", table.name, table, project).filter(({ value }) => value !== name);
  const described = columns.length > 0 ? [{ key: "columns", children: columns }] : [];
  return { children: [{ key: "name", value: name }, ...naming, ...description(table.comment), ...described] };
}

function columnDrafts(table: SourceTable, checked: KeyTests | undefined, project: Project): Draft[] {
  const { key = [], tests = [], testsKey } = checked ?? {};
  return table.columns.flatMap(({ name, comment }) => {
    const isTested = key.length === 1 && key[0] === name && tests.length > 0;
    if (!isTested && !comment) return [];
    const quote = needsQuotes(name, table, adaptersOf(project)) ? [{ key: "quote", value: true }] : [];
    const testing = isTested ? [...quote, { key: testsKey, value: tests }] : [];
    return { children: [{ key: "name", value: escapeJinja(name) }, ...description(comment), ...testing] };
  });
}
