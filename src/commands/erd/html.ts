import { posix } from "node:path";
import { readAsset, readBuilt } from "../../base/assets.ts";
import { groupBy } from "../../base/collections.ts";
import { runRules } from "../../checks/rules/run.ts";
import { knownColumns } from "../../load/known-columns.ts";
import type { Workspace } from "../../load/workspace.ts";
import { renderTemplate } from "../../output/template.ts";
import { modelText } from "../../packages/model-text.ts";
import { htmlText, scriptJson } from "../../syntax/html.ts";
import { bareName } from "../../syntax/sql/names.ts";
import { areasOf } from "./areas.ts";
import { COLOURS } from "./colours.ts";
import { ColumnLineage } from "./column-lineage.ts";
import type { Diagram, DiagramKind, DiagramTable } from "./diagram.ts";
import { MOST_DRAWN, type PageData, type PageEdge, type PageModel } from "./page-data.ts";

const DRAWN_BESIDE_PARENT: readonly DiagramKind[] = ["satellite", "view", "pit"];

/** One page that needs nothing else. */
export async function htmlOf(diagram: Diagram, workspace: Workspace): Promise<string> {
  return renderTemplate("erd/page", {
    title: htmlText(workspace.project.name),
    style: readAsset("templates/erd/page.css"),
    data: scriptJson(await pageData(diagram, workspace)),
    script: readBuilt("erd-page.js"),
  });
}

async function pageData({ tables, edges: named }: Diagram, workspace: Workspace): Promise<PageData> {
  const positions = new Map(tables.map(({ name }, index) => [name, index]));
  const edges = named.map((edge) => ({
    ...edge,
    child: positions.get(edge.child) ?? 0,
    parent: positions.get(edge.parent) ?? 0,
  }));
  const outgoing = groupBy(edges, ({ child }) => child);
  const lineage = new ColumnLineage(workspace.vault, knownColumns(workspace));
  const warnings = await warningsByModel(workspace);
  const models = tables.map((table, index) => ({
    ...pageModel(table, workspace, lineage),
    beside: besideOf(table, outgoing.get(index) ?? [], tables),
    warnings: warnings.get(table.name) ?? [],
  }));
  const present = new Set<string>(tables.map(({ kind }) => kind));
  return {
    models,
    edges,
    areas: models.length > MOST_DRAWN ? areasOf(models, edges) : [],
    steps: lineage.steps,
    kinds: Object.entries(COLOURS).flatMap(([name, colours]) => (present.has(name) ? { name, ...colours } : [])),
  };
}

function pageModel({ name, kind, model, columns }: DiagramTable, workspace: Workspace, lineage: ColumnLineage) {
  const entry = model?.place.locate();
  return {
    name,
    kind,
    type: model?.type ?? "hand-written",
    folder: model ? posix.dirname(model.path) : "",
    description: model?.description,
    grain: model?.table.grain.map(bareName) ?? [],
    columns: columns.map(({ name: column, role, type, description }) => ({
      name: column,
      role,
      type,
      description,
      step: model && lineage.stepOf(model, column),
    })),
    config: entry && `${entry.file}:${entry.line ?? 1}`,
    sql: model && modelText(model, workspace).value,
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
async function warningsByModel(workspace: Workspace): Promise<Map<string, PageModel["warnings"]>> {
  const found = (await runRules(workspace, workspace.vault.models)).filter(({ severity }) => severity !== "note");
  const mentions = found.flatMap(({ code, message, hint }) => {
    const words = new Set(message.split(/[.,:]?(?:\s|$)|[()]/));
    return [...words]
      .filter((name) => workspace.vault.byName.has(name))
      .map((name) => ({ name, warning: { code, message, hint } }));
  });
  return new Map(
    [...groupBy(mentions, ({ name }) => name)].map(([name, group]) => [name, group.map(({ warning }) => warning)]),
  );
}
