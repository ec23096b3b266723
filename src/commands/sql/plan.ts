import { hasErrors, type Result } from "../../base/diagnostics/diagnostic.ts";
import { withProgress } from "../../base/progress.ts";
import { migrationMacros } from "../../changes/migrations/macro-file.ts";
import { withMigrationSupport } from "../../changes/migrations/models.ts";
import { auditFiles } from "../../checks/audits/files.ts";
import { mayFindErrors } from "../../checks/rules/run.ts";
import { type Workspace, withoutHandWritten } from "../../load/workspace.ts";
import { atLevels } from "../../output/apply.ts";
import type { GeneratedFile, Plan, PlannedFile } from "../../output/plan.ts";
import { renderTemplate } from "../../output/template.ts";
import { macroFile, withDialect } from "../../packages/dialect/macro-file.ts";
import { writerOf } from "../../packages/index.ts";
import { modelText } from "../../packages/model-text.ts";
import type { Model } from "../../vault/model.ts";
import { ownFiles } from "./own-files.ts";
import { findingsIn, type Scope, type SqlRequest, scopeOf } from "./scope.ts";
import { sweepOf } from "./sweep.ts";

export interface PlannedSql extends Result<Plan> {
  /** Known after an error too, once the patterns have matched. */
  scope?: Scope;
}

/** Checks the vault and plans its SQL: of every model, or of those that the patterns select. */
export async function planSql(given: Workspace, request: SqlRequest = {}): Promise<PlannedSql> {
  const workspace = withoutHandWritten(given);
  const { select: patterns } = request;
  const own = await ownFiles(workspace);
  if (hasErrors(own.diagnostics)) return { diagnostics: own.diagnostics };
  const { value: scope, diagnostics: unmatched } = await scopeOf(workspace, own.files, request);
  if (!scope) return { diagnostics: unmatched };
  const { generated: models } = scope;
  const packModels = own.files.filter(({ file }) => /\.(sql|py)$/.test(file.path)).map(({ name }) => name);
  const check = () => findingsIn(scope, request, packModels);
  const lateCheck = request.allowsWarnings && !mayFindErrors(scope.whole) ? check : undefined;
  const diagnostics = lateCheck ? [] : await check();
  const migrations = migrationMacros(workspace);
  diagnostics.push(...migrations.diagnostics);
  const planned: PlannedFile[] = [
    ...macroFiles(workspace, models),
    ...(migrations.value ?? []),
    ...scope.packFiles.map(({ file }) => file),
  ];
  for (const model of withProgress("Generating SQL", models)) {
    const migratable = withMigrationSupport(model, workspace);
    const { value: text, diagnostics: found } = modelText(migratable, workspace, own.templates?.override);
    diagnostics.push(...found);
    if (text !== undefined) planned.push(modelFile(model, text));
  }
  const audits = auditFiles(scope.whole, [...models, ...scope.handWritten]);
  diagnostics.push(...audits.diagnostics);
  const { files, diagnostics: clashes } = withDialect([...planned, ...audits.files], workspace, { sweeps: !patterns });
  diagnostics.push(...clashes);
  if (!patterns) diagnostics.push(...atLevels(own.templates?.unused() ?? [], workspace.options.rules));
  if (hasErrors(diagnostics)) return { diagnostics: [...((await lateCheck?.()) ?? []), ...diagnostics], scope };
  const sweep = patterns ? undefined : sweepOf(workspace);
  return {
    value: { root: workspace.project.root, alsoIn: workspace.output, files, sweep, lateCheck },
    diagnostics,
    scope,
  };
}

function macroFiles(workspace: Workspace, models: readonly Model[]): GeneratedFile[] {
  return [...new Set(models.map((model) => model.package))]
    .flatMap((name) => writerOf({ package: name })?.ownMacros ?? [])
    .map(({ fileName, template }) => macroFile(fileName, renderTemplate(template, {}), workspace));
}

function modelFile({ path, configFile }: Model, text: string): GeneratedFile {
  return { kind: "generated", path, text, source: configFile, command: "sql", comment: "jinja" };
}
