import { readAsset, readBuilt } from "../../../base/assets.ts";
import { groupBy } from "../../../base/collections.ts";
import { runRules } from "../../../checks/rules/run.ts";
import { knownColumns } from "../../../load/known-columns.ts";
import type { Workspace } from "../../../load/workspace.ts";
import { renderTemplate } from "../../../output/template.ts";
import { htmlText, scriptJson } from "../../../syntax/html.ts";
import { ColumnLineage } from "../column-lineage.ts";
import type { Diagram } from "../diagram.ts";
import { modelsNamedIn, outlineOf, withDetails } from "../outline.ts";
import type { PageData, PageNotice } from "../page-data.ts";

/** One page that needs nothing else. */
export async function htmlOf(diagram: Diagram, workspace: Workspace): Promise<string> {
  return renderTemplate("erd/page", {
    title: htmlText(workspace.project.name),
    style: readAsset("templates/erd/page.css"),
    data: scriptJson(await pageData(diagram, workspace)),
    script: readBuilt("erd-page.js"),
  });
}

async function pageData(diagram: Diagram, workspace: Workspace): Promise<PageData> {
  const outline = outlineOf(diagram);
  const lineage = new ColumnLineage(workspace.vault, knownColumns(workspace));
  const warnings = await warningsByModel(workspace);
  const models = outline.models.map((model) => ({
    ...withDetails(model, workspace, lineage),
    warnings: warnings.get(model.name) ?? [],
  }));
  return { ...outline, models, steps: lineage.steps };
}

async function warningsByModel(workspace: Workspace): Promise<Map<string, PageNotice[]>> {
  const found = (await runRules(workspace, workspace.vault.models)).filter(({ severity }) => severity !== "note");
  const mentions = found.flatMap(({ code, message, hint }) =>
    modelsNamedIn(message, workspace.vault).map((name) => ({ name, warning: { code, message, hint } })),
  );
  return new Map(
    [...groupBy(mentions, ({ name }) => name)].map(([name, group]) => [name, group.map(({ warning }) => warning)]),
  );
}
