// Finds a described table among the sources and seeds of the project.
import { groupBy } from "../../base/collections.ts";
import { type Diagnostic, diagnostic } from "../../base/diagnostics/diagnostic.ts";
import { asList, isMapping } from "../../base/value.ts";
import { contentsOf, declared } from "../../dbt/contents.ts";
import { withEnvVars } from "../../dbt/env-var.ts";
import type { Project } from "../../dbt/project.ts";
import { qualifiedName, type SourceTable } from "../../load/sources/table.ts";
import { hasJinja } from "../../syntax/jinja/search.ts";
import type { Relation } from "../../vault/table.ts";
import { relationName } from "../../vault/vault.ts";
import { type DraftRecord, readRecords } from "./record.ts";

interface Declared {
  source: string;
  name: string;
  schema: string;
  identifier: string;
}

const isSame = (a: string | undefined, b: string | undefined) => a?.toLowerCase() === b?.toLowerCase();

export class DeclaredTables {
  readonly all: readonly Declared[];
  readonly #byName: Map<string, Declared[]>;
  readonly #byIdentifier: Map<string, Declared[]>;
  readonly #seeds: Map<string, Relation>;
  /** The source in which a draft has the tables of a schema. Its owner may have pointed it to where they are landed. */
  readonly #draftedSources: Map<string | undefined, string | undefined>;
  readonly #ofOtherDrafts: Set<string>;

  /** `folder` is that of the draft that asks, and `records` are those of all drafts. */
  constructor(project: Project, folder?: string, records: readonly DraftRecord[] = readRecords(project).value ?? []) {
    this.all = declaredIn(project);
    this.#byName = groupBy(this.all, relationName);
    this.#byIdentifier = groupBy(this.all, ({ identifier }) => identifier.toLowerCase());
    const seeds = contentsOf(project).seedFiles();
    this.#seeds = new Map(seeds.map(({ name }) => [name.toLowerCase(), { name }]));
    const others = records.filter((record) => folder !== undefined && record.folder !== folder);
    const own = records.filter((record) => !others.includes(record)).flatMap(({ tables }) => tables);
    this.#draftedSources = new Map(own.map(({ schema, relation }) => [schema?.toLowerCase(), relation.source]));
    this.#ofOtherDrafts = new Set(others.flatMap(({ tables }) => tables.map(({ relation }) => relationName(relation))));
  }

  /** The source or seed of each table. One that fits several tables goes only to the table with the same schema. */
  relationsOf(tables: readonly SourceTable[]): Map<SourceTable, Relation> {
    const fitting = tables.flatMap((table) => {
      const relation = this.#find(table);
      return relation ? { table, relation } : [];
    });
    const rivals = groupBy(fitting, ({ relation }) => relationName(relation));
    const certain = fitting.filter(
      ({ table, relation }) =>
        rivals.get(relationName(relation))?.length === 1 || isSame(this.#schemaOf(relation), table.schema),
    );
    return new Map(certain.map(({ table, relation: { source, name } }) => [table, { source, name }]));
  }

  draftedSourceOf({ schema }: SourceTable): string | undefined {
    return schema ? this.#draftedSources.get(schema.toLowerCase()) : undefined;
  }

  /** Whether a source of this name holds the tables of another schema. */
  isElsewhere(source: string, table: SourceTable): boolean {
    return this.all.some((found) => found.source === source && this.#liesElsewhere(found, table));
  }

  /** Where the choice between the project's table and a new source may be wrong. `reused` is the former, if chosen. */
  doubtsOf(table: SourceTable, reused: Relation | undefined, system: string): Diagnostic[] {
    const note = (message: string, hint: string) => [diagnostic("unsure-source", message, table.locate(), hint)];
    if (table.relation) return [];
    if (reused?.source && !table.schema && !isSame(reused.source, table.system ?? system))
      return note(
        `${table.name} has no schema, and is taken for the project's source ${relationName(reused)} by its name alone.`,
        `If that is another table, undo this run, and give ${table.name} its schema in ${table.file}.`,
      );
    const passed = this.#namesakesOf(table).find(
      (found) => isNamedFor(found, table) && this.#liesElsewhere(found, table),
    );
    if (reused || !passed) return [];
    return note(
      `${qualifiedName(table)} gets a source of its own, since the project's source ${relationName(passed)} is in the schema ${passed.schema}.`,
      `If that is the same table, give the new source schema: ${passed.schema}`,
    );
  }

  #find(table: SourceTable): Relation | undefined {
    const { relation, name, schema } = table;
    if (relation?.source) return this.#byName.get(relationName(relation))?.[0];
    if (relation) return this.#seeds.get(relation.name.toLowerCase());
    const namesakes = this.#namesakesOf(table);
    if (!schema) {
      const [only, other] = namesakes.filter((found) => !this.#ofOtherDrafts.has(relationName(found)));
      return only && !other ? only : this.#seeds.get(name.toLowerCase());
    }
    return (
      namesakes.find((found) => found.source === this.draftedSourceOf(table)) ??
      namesakes.find((found) => isSame(found.schema, schema)) ??
      namesakes.find((found) => isNamedFor(found, table) && hasJinja(found.schema))
    );
  }

  #liesElsewhere({ source, schema }: Declared, table: SourceTable): boolean {
    const isComparable = table.schema !== undefined && !table.relation && !hasJinja(schema);
    return isComparable && !isSame(schema, table.schema) && source !== this.draftedSourceOf(table);
  }

  #namesakesOf({ name }: SourceTable): Declared[] {
    return this.#byIdentifier.get(name.toLowerCase()) ?? [];
  }

  #schemaOf(relation: Relation): string | undefined {
    return this.#byName.get(relationName(relation))?.[0]?.schema;
  }
}

function isNamedFor(found: Declared, { schema, system }: SourceTable): boolean {
  return isSame(found.source, schema) || isSame(found.source, system) || isSame(found.schema, system);
}

function declaredIn(project: Project): Declared[] {
  const text = (value: unknown) => withEnvVars(String(value), project.env);
  return (declared(project, "sources", "sources") ?? []).flatMap(({ name: source, schema, tables }) =>
    asList(tables)
      .filter(isMapping)
      .map(({ name, identifier }) => ({
        source: text(source),
        name: text(name),
        schema: text(schema ?? source),
        identifier: text(identifier ?? name),
      })),
  );
}
