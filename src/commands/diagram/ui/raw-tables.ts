// The tables that a vault can load from, however they are known.

import { cached, groupBy } from "../../../base/collections.ts";
import type { Diagnostic, Result } from "../../../base/diagnostics/diagnostic.ts";
import { relativeTo } from "../../../base/paths.ts";
import { asList, isMapping } from "../../../base/value.ts";
import { dbtSources } from "../../../changes/draft/dbt-sources.ts";
import { readRecords } from "../../../changes/draft/record.ts";
import { type SqlModel, sqlModelsOf } from "../../../changes/reach.ts";
import { catalogPath, readCatalog } from "../../../dbt/catalog.ts";
import { contentsOf, declared } from "../../../dbt/contents.ts";
import { withEnvVars } from "../../../dbt/env-var.ts";
import { readStart } from "../../../dbt/file-facts.ts";
import type { Project } from "../../../dbt/project.ts";
import { inventoryOf } from "../../../load/inventory.ts";
import { type SourceReader, sourceReader } from "../../../load/source-reader.ts";
import { readSources } from "../../../load/sources/read.ts";
import { newTable, type SourceTable } from "../../../load/sources/table.ts";
import { parseType } from "../../../load/sources/types.ts";
import type { Workspace } from "../../../load/workspace.ts";
import { bareName, columnId } from "../../../syntax/sql/names.ts";
import { DEEPEST } from "../../../vault/columns.ts";
import { rootOf } from "../../../vault/lineage/stages.ts";
import type { Model } from "../../../vault/model.ts";
import type { Relation } from "../../../vault/table.ts";
import { relationName } from "../../../vault/vault.ts";
import type { Session, Snapshot } from "./session.ts";

export interface RawTable {
  /** As dbt knows it, or will. */
  name: string;
  relation: Relation;
  /** False for one that only a file of `--from` describes. */
  isDeclared: boolean;
  /** It has no columns where they are not known. */
  table: SourceTable;
  /** The stages that read it, also through other stages and hand-written models. */
  stages: Model[];
}

/** Names a source whose tables say nothing of their system. */
export const FALLBACK_SOURCE = "raw";

export const rawTablesOf = cached((session: Session) =>
  cached(async ({ whole }: Snapshot): Promise<{ tables: RawTable[]; diagnostics: Diagnostic[] }> => {
    if (!whole) return { tables: [], diagnostics: [] };
    const { value = [], diagnostics } = await describedTables(whole.project, session.request.from);
    return { tables: allTables(whole, value), diagnostics };
  }),
);

async function describedTables(project: Project, from: readonly string[] | undefined): Promise<Result<SourceTable[]>> {
  const { root, env } = project;
  if (from) return readSources({ root, env, project, files: from.map((file) => relativeTo(root, file)) });
  const catalog = readCatalog(project);
  if (!catalog.value) return { diagnostics: catalog.diagnostics };
  const { value, diagnostics } = await readSources({ root, env, project, files: [catalogPath(project)] });
  return { value, diagnostics: diagnostics.filter(({ code }) => code !== "no-source-tables") };
}

function allTables(workspace: Workspace, described: readonly SourceTable[]): RawTable[] {
  const { vault } = workspace;
  const { relations } = dbtSources(described, workspace.project, FALLBACK_SOURCE);
  const sqlModels = new Map(
    sqlModelsOf(workspace).flatMap((model) => (vault.byName.has(model.name) ? [] : [[model.name, model]])),
  );
  const stages = vault.models.filter(({ table }) => table.kind === "stage" && table.inputs.length > 0);
  const stagesOf = groupBy(stages, (stage) => relationName(tableBehind(rootOf(vault, stage), sqlModels)));
  const candidates: [Relation, SourceTable | undefined][] = [
    ...[...relations].map(([table, relation]): [Relation, SourceTable] => [relation, table]),
    ...draftedTables(workspace.project),
    ...listedTables(workspace.project),
    ...stages.map((stage): [Relation, undefined] => [tableBehind(rootOf(vault, stage), sqlModels), undefined]),
    ...[...sqlModels.values()].flatMap(({ name, inputs }): [Relation, undefined][] =>
      inputs.length === 0 || isPreparation(name, sqlModels, workspace) ? [[{ name }, undefined]] : [],
    ),
  ];
  const tables = [...groupBy(candidates, ([relation]) => relationName(relation))].flatMap(([name, [first]]) => {
    if (!first) return [];
    const relation = { source: first[0].source, name: first[0].name };
    const table = first[1]?.columns.length ? first[1] : builtTable(relation, workspace.project);
    const isDeclared = !relations.has(table) || inventoryOf(workspace).has(relation) === true;
    return { name, relation, isDeclared, table, stages: stagesOf.get(name) ?? [] };
  });
  // A hand-written model counts as a table of its own only while no stage reads through it.
  const passed = new Set(stages.map((stage) => relationName(rootOf(vault, stage))));
  return tables
    .filter(({ name, stages: own }) => own.length > 0 || !passed.has(name))
    .sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
}

/** A hand-written model is taken to prepare the first table that it names. */
function tableBehind(relation: Relation, sqlModels: ReadonlyMap<string, SqlModel>, depth = 0): Relation {
  const [input] = (relation.source === undefined && sqlModels.get(relation.name)?.inputs) || [];
  return input && depth < DEEPEST ? tableBehind(input, sqlModels, depth + 1) : relation;
}

/** The `columnId`s under which a stage may read a column of a table, after the hand-written models between them. */
export function namesInStage(
  raw: RawTable,
  stage: Model | undefined,
  workspace: Workspace,
): (column: string) => string[] {
  const readers: SourceReader[] = [];
  let relation = stage && rootOf(workspace.vault, stage);
  while (relation && relationName(relation) !== raw.name && readers.length < DEEPEST) {
    const reader = readerIn(workspace, relation);
    if (reader) readers.unshift(reader);
    relation = reader?.source;
  }
  return (column) => readers.reduce((names, { namesFor }) => [...new Set(names.flatMap(namesFor))], [columnId(column)]);
}

export function readerIn(workspace: Workspace, relation: Relation): SourceReader | undefined {
  return sourceReader(relation, { project: workspace.project, inventory: inventoryOf(workspace) });
}

/** Whether a hand-written model comes before the vault, and not after it. */
function isPreparation(name: string, sqlModels: ReadonlyMap<string, SqlModel>, { vault }: Workspace): boolean {
  const behind = tableBehind({ name }, sqlModels);
  return behind.source !== undefined || !vault.byName.has(behind.name);
}

/** The tables as they were when `init --from` last read them. */
function draftedTables(project: Project): [Relation, SourceTable][] {
  const tables = readRecords(project).value?.flatMap((record) => record.tables) ?? [];
  return tables
    .filter(({ isGone }) => !isGone)
    .map(({ relation, columns, primaryKey }) => {
      const typed = columns.map(([name, type]) => ({ name, type }));
      return [relation, { ...tableWith(relation, typed), primaryKey }];
    });
}

/** The project's sources with the columns that it lists for them, and its seeds with those of their first lines. */
function listedTables(project: Project): [Relation, SourceTable][] {
  const text = (value: unknown) => withEnvVars(String(value), project.env);
  const sources = (declared(project, "sources", "sources") ?? []).flatMap((source) =>
    asList(source.tables)
      .filter(isMapping)
      .map(({ name, columns }) => ({
        relation: { source: text(source.name), name: text(name) },
        columns: asList(columns)
          .filter(isMapping)
          .map((column) => ({ name: text(column.name), type: String(column.data_type ?? "") })),
      })),
  );
  const seeds = contentsOf(project)
    .seedFiles()
    .map(({ name, file }) => {
      const [header = ""] = readStart(project.root, file, 16 * 1024).split(/[\r\n]/);
      const names = header.match(/"(?:[^"]|"")*"|[^,]+/g) ?? [];
      return { relation: { name }, columns: names.map((column) => ({ name: bareName(column.trim()) })) };
    });
  return [...sources, ...seeds].map(({ relation, columns }) => [relation, tableWith(relation, columns)]);
}

function builtTable(relation: Relation, project: Project): SourceTable {
  return tableWith(relation, readCatalog(project).value?.find(relation)?.columns() ?? []);
}

function tableWith(relation: Relation, columns: readonly { name: string; type?: string }[]): SourceTable {
  const file = relationName(relation);
  const typed = columns.map(({ name, type = "" }) => ({ name, type: parseType(type) }));
  return newTable({
    name: relation.name,
    schema: relation.source,
    relation,
    columns: typed,
    file,
    locate: () => ({ file }),
  });
}
