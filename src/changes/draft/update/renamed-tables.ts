// A table that the source has renamed keeps its models, once its dbt source has the new name as its identifier.
import { type Diagnostic, diagnostic } from "../../../base/diagnostics/diagnostic.ts";
import type { Project } from "../../../dbt/project.ts";
import { qualifiedName, type SourceTable, sameColumns } from "../../../load/sources/table.ts";
import { relationName } from "../../../vault/vault.ts";
import { DeclaredTables } from "../declared-tables.ts";
import { recordsOf } from "../modelled.ts";
import type { DraftRecord, TableRecord } from "../record.ts";

/** The record with today's name for each table, also where a reference leads to it. */
export function withRenamedTables(record: DraftRecord, tables: readonly SourceTable[], project: Project): DraftRecord {
  const recorded = recordsOf(tables, record.tables);
  const described = new Set(recorded.values());
  const missing = record.tables.filter((known) => !described.has(known));
  if (missing.length === 0) return record;
  const fresh = tables.filter((table) => !recorded.has(table));
  const relations = new DeclaredTables(project, record.folder).relationsOf(fresh);
  const byRelation = new Map([...relations].map(([table, relation]) => [relationName(relation), table]));
  const successors = new Map(
    missing.map((known) => [qualifiedName(known), byRelation.get(relationName(known.relation))]),
  );
  const today = (name: string) => {
    const successor = successors.get(name);
    return successor ? qualifiedName(successor) : name;
  };
  const renamed = record.tables.map((known) => {
    const { name, schema } = successors.get(qualifiedName(known)) ?? known;
    const references = known.references.map((reference) => ({ ...reference, target: today(reference.target) }));
    return { ...known, name, schema, references };
  });
  return { ...record, tables: renamed };
}

/** `fresh` are the tables that this update takes for new. */
export function possibleTableRename(gone: TableRecord, fresh: readonly SourceTable[]): Diagnostic[] {
  const had = gone.columns.map(([name]) => name);
  const isAlike = ({ primaryKey, columns }: SourceTable) =>
    sameColumns(primaryKey, gone.primaryKey) &&
    columns.filter(({ name }) => had.includes(name)).length * 2 > had.length;
  const successor = fresh.find(isAlike);
  if (!successor || !gone.relation.source) return [];
  const message = `${qualifiedName(gone)} goes, and ${qualifiedName(successor)} comes with its columns. Is that a rename? The update takes it for none, so ${successor.name} starts a history of its own.`;
  const hint = `If it is, undo this run, give the source table ${relationName(gone.relation)} identifier: ${successor.name}, and run the command again.`;
  return [diagnostic("possible-rename", message, successor.locate(), hint)];
}
