// Turns a diagram into what its page is given.

import { posix } from "node:path";
import { groupBy } from "../../base/collections.ts";
import type { Workspace } from "../../load/workspace.ts";
import { modelText } from "../../packages/model-text.ts";
import { bareName } from "../../syntax/sql/names.ts";
import type { Vault } from "../../vault/vault.ts";
import { areasOf } from "./areas.ts";
import { COLOURS } from "./colours.ts";
import type { ColumnLineage } from "./column-lineage.ts";
import type { Diagram, DiagramTable } from "./diagram.ts";
import { type DiagramKind, MOST_DRAWN, type PageData, type PageEdge, type PageModel } from "./page-data.ts";

const DRAWN_BESIDE_PARENT: readonly DiagramKind[] = ["satellite", "view", "pit"];

/** All that it takes to draw and to search. The `undrawn` tables come last, and belong to no area. */
export function outlineOf({ tables, edges: named }: Diagram, undrawn: readonly DiagramTable[] = []): PageData {
  const positions = new Map(tables.map(({ name }, index) => [name, index]));
  const edges = named.map((edge) => ({
    ...edge,
    child: positions.get(edge.child) ?? 0,
    parent: positions.get(edge.parent) ?? 0,
  }));
  const outgoing = groupBy(edges, ({ child }) => child);
  const drawn = tables.map((table, index) => ({
    ...outlined(table),
    beside: besideOf(table, outgoing.get(index) ?? [], tables),
  }));
  const models = [...drawn, ...undrawn.map((table) => ({ ...outlined(table), isUndrawn: true }))];
  const present = new Set(models.map(({ kind }) => kind));
  return {
    models,
    edges,
    areas: drawn.length > MOST_DRAWN ? areasOf(drawn, edges) : [],
    steps: [],
    kinds: Object.entries(COLOURS).flatMap(([name, colours]) => (present.has(name) ? { name, ...colours } : [])),
  };
}

function outlined({ name, kind, model, columns }: DiagramTable): PageModel {
  return {
    name,
    kind,
    type: model?.type ?? "hand-written",
    folder: model ? posix.dirname(model.path) : "",
    description: model?.description,
    grain: model?.table.grain.map(bareName) ?? [],
    columns: columns.map(({ name: column, role, type, description }) => ({ name: column, role, type, description })),
    warnings: [],
  };
}

/** A model with what only its panel shows. The steps of its columns are added to `lineage`. */
export function withDetails(outline: PageModel, workspace: Workspace, lineage: ColumnLineage): PageModel {
  const model = workspace.vault.byName.get(outline.name);
  if (!model) return outline;
  const { file, line = 1 } = model.place.locate();
  return {
    ...outline,
    columns: outline.columns.map((column) => ({ ...column, step: lineage.stepOf(model, column.name) })),
    config: `${file}:${line}`,
    sql: modelText(model, workspace).value,
  };
}

function besideOf(
  { kind }: DiagramTable,
  edges: readonly PageEdge[],
  tables: readonly DiagramTable[],
): number | undefined {
  const standsAlone = ({ parent }: PageEdge) => !DRAWN_BESIDE_PARENT.includes(tables[parent]?.kind ?? kind);
  return DRAWN_BESIDE_PARENT.includes(kind) ? edges.find(standsAlone)?.parent : undefined;
}

/** A warning is shown on every model that it names: a mistake in a stage shows on the table that suffers from it. */
export function modelsNamedIn(message: string, { byName }: Vault): string[] {
  return [...new Set(message.split(/[.,:]?(?:\s|$)|[()]/))].filter((name) => byName.has(name));
}
