import { groupBy } from "../../base/collections.ts";
import { type CatalogColumn, readCatalog } from "../../dbt/catalog.ts";
import { inventoryOf } from "../../load/inventory.ts";
import { knownColumns } from "../../load/known-columns.ts";
import type { Workspace } from "../../load/workspace.ts";
import { bareName, columnId } from "../../syntax/sql/names.ts";
import type { ColumnFinder } from "../../vault/columns.ts";
import type { Model } from "../../vault/model.ts";
import { type Relationship, relationshipsOf } from "../../vault/relationships.ts";
import type { ColumnRole } from "../../vault/table.ts";
import type { DiagramKind } from "./page-data.ts";

/** What every format draws. */
export interface Diagram {
  tables: DiagramTable[];
  edges: DiagramEdge[];
}

export interface DiagramTable {
  name: string;
  kind: DiagramKind;
  model?: Model;
  columns: DiagramColumn[];
}

export interface DiagramColumn {
  /** Without quotes. */
  name: string;
  role: ColumnRole;
  type?: string;
  description?: string;
  inGrain: boolean;
  isReference: boolean;
}

/** Its columns are spelt as in their tables. */
export interface DiagramEdge {
  child: string;
  column: string;
  parent: string;
  parentColumn: string;
}

type ChildRelationship = Relationship & { child: string };

/** The selected models with their direct neighbours; without a selection, all but the stages. */
export function diagramOf(workspace: Workspace, selected?: readonly Model[]): Diagram {
  const { tables, edges } = untypedDiagramOf(workspace, selected);
  return { tables: tables.map((table) => withTypes(table, workspace)), edges };
}

/** A table with the types that the catalog gives its columns. */
export function withTypes<Table extends { name: string; columns: readonly CatalogColumn[] }>(
  table: Table,
  workspace: Workspace,
): Table {
  const types = new Map(builtColumns(table.name, workspace).map(({ name, type }) => [columnId(name), type]));
  return { ...table, columns: table.columns.map((column) => ({ ...column, type: types.get(columnId(column.name)) })) };
}

/** A package's model of the same name says nothing about one of the vault. */
function builtColumns(name: string, { project, vault }: Workspace): CatalogColumn[] {
  const node = readCatalog(project).value?.find({ name });
  return node && (node.own || !vault.byName.has(name)) ? node.columns() : [];
}

/** Reading every table's types is a third of the work, and `ui` shows those of one table at a time. */
export function untypedDiagramOf(workspace: Workspace, selected?: readonly Model[]): Diagram {
  const { vault } = workspace;
  const columns = knownColumns(workspace);
  const relationships = testedRelationships(workspace, columns);
  const chosen = new Set(
    (selected ?? vault.models.filter(({ table }) => table.kind !== "stage")).map(({ name }) => name),
  );
  const touching = relationships.filter(({ child, parent }) => chosen.has(child) || chosen.has(parent));
  const drawn = new Set([...chosen, ...touching.flatMap(({ child, parent }) => [child, parent])]);
  const shown = relationships.filter(({ child, parent }) => drawn.has(child) && drawn.has(parent));
  const facts = {
    columns,
    workspace,
    outgoing: groupBy(relationships, ({ child }) => child),
    incoming: groupBy(shown, ({ parent }) => parent),
  };
  const tables = [
    ...vault.models.filter(({ name }) => drawn.has(name)).map((model) => tableOf(model.name, model, facts)),
    ...[...drawn].filter((name) => !vault.byName.has(name)).map((name) => tableOf(name, undefined, facts)),
  ];
  return { tables, edges: edgesOf(shown, tables) };
}

/** The relationships that get a test: from a column that exists, to a model that exists. */
function testedRelationships(workspace: Workspace, columns: ColumnFinder): ChildRelationship[] {
  const { vault } = workspace;
  const isBuilt = (model: Model | undefined) => model?.effectiveConfig.enabled !== false;
  return vault.models.flatMap((model) =>
    relationshipsOf(vault, model)
      .found.filter(
        ({ column, parent }) => !columns.lacks(model, column) && inventoryOf(workspace).has({ name: parent }),
      )
      .filter(({ parent, parentColumn }) => !columns.lacks({ name: parent }, parentColumn))
      .filter(({ parent }) => isBuilt(vault.byName.get(parent)) || !isBuilt(model))
      .map((found) => ({ ...found, child: model.name })),
  );
}

interface Facts {
  columns: ColumnFinder;
  workspace: Workspace;
  outgoing: ReadonlyMap<string, ChildRelationship[]>;
  incoming: ReadonlyMap<string, ChildRelationship[]>;
}

function tableOf(name: string, model: Model | undefined, facts: Facts): DiagramTable {
  const known = facts.columns.columnsOf({ name });
  const built = known.complete ? [] : builtColumns(name, facts.workspace);
  const references = (facts.outgoing.get(name) ?? []).map(({ column }) => column);
  const targets = (facts.incoming.get(name) ?? []).map(({ parentColumn }) => parentColumn);
  const role = model?.table.passThrough?.role ?? "source";
  const further = [...built.map((column) => column.name), ...references, ...targets];
  const all = [...known.columns, ...further.map((text) => ({ name: text, role }))];
  const [grain, referring] = [new Set(model?.table.grain.map(columnId)), new Set(references.map(columnId))];
  const columns = [...groupBy(all, (column) => columnId(column.name))].flatMap(([id, [column]]) =>
    column
      ? {
          name: bareName(column.name),
          role: column.role,
          description: model?.columnNotes.get(id)?.description,
          inGrain: grain.has(id),
          isReference: referring.has(id),
        }
      : [],
  );
  return { name, kind: model?.table.kind ?? "external", model, columns };
}

function edgesOf(relationships: readonly ChildRelationship[], tables: readonly DiagramTable[]): DiagramEdge[] {
  const byName = new Map(tables.map((table) => [table.name, table]));
  const spelt = (table: string, column: string) =>
    byName.get(table)?.columns.find(({ name }) => columnId(name) === columnId(column))?.name ?? bareName(column);
  const edges = relationships
    .map(({ child, column, parent, parentColumn }) => ({
      child,
      column: spelt(child, column),
      parent,
      parentColumn: spelt(parent, parentColumn),
    }))
    .filter((edge) => edge.child !== edge.parent || edge.column !== edge.parentColumn);
  return [...new Map(edges.map((edge) => [JSON.stringify(edge), edge])).values()];
}
