import { groupBy } from "../base/collections.ts";
import { type Diagnostic, hasErrors, type Result } from "../diagnostics/diagnostic.ts";
import type { GeneratedFile, Plan } from "../output/plan.ts";
import { renderTemplate } from "../output/template.ts";
import { packageNamed } from "../packages/index.ts";
import { runRules } from "../rules/run.ts";
import { JinjaWriter } from "../text/jinja.ts";
import type { Model } from "../vault/model.ts";
import { select } from "../workspace/select.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { modelText } from "./model-text.ts";

/** Checks the vault and plans its SQL: of every model, or of those that the patterns select. */
export async function planSql(workspace: Workspace, patterns?: readonly string[]): Promise<Result<Plan>> {
  const { project, vault } = workspace;
  const { value: models, diagnostics: unmatched } = select(vault.models, patterns);
  if (!models) return { diagnostics: unmatched };
  const diagnostics: Diagnostic[] = await runRules(workspace, models);
  const files = supportFiles(workspace, models);
  for (const model of models) {
    const { value: text, diagnostics: found } = modelText(model, workspace);
    diagnostics.push(...found);
    if (text !== undefined) files.push(generated(model.path, text, model.configFile));
  }
  if (hasErrors(diagnostics)) return { diagnostics };
  const sweep = patterns
    ? undefined
    : { command: "sql", candidates: project.files.filter((file) => file.endsWith(".sql")) };
  return { value: { root: project.root, files, sweep }, diagnostics };
}

/** They are made from all of a package's models, so that they are the same under any `--select`. */
function supportFiles({ project, vault }: Workspace, selected: readonly Model[]): GeneratedFile[] {
  const needed = new Set(selected.map((model) => model.package));
  return [...groupBy(vault.models, (model) => model.package)]
    .filter(([name]) => needed.has(name))
    .flatMap(
      ([name, models]) =>
        packageNamed(name)?.supportFiles?.(models, { project, vault, jinja: new JinjaWriter() }) ?? [],
    )
    .map(({ path, template, view }) => generated(path, renderTemplate(template, view), "dbtvault.yml"));
}

function generated(path: string, text: string, source: string): GeneratedFile {
  return { kind: "generated", path, text, source, command: "sql", comment: "jinja" };
}
