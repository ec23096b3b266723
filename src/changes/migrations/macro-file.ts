import { type Diagnostic, diagnostic, type Result } from "../../base/diagnostics/diagnostic.ts";
import { hookTexts, isMigrationHook, MIGRATION_HOOK } from "../../dbt/hooks.ts";
import { PROJECT_FILE, type Project } from "../../dbt/project.ts";
import type { Workspace } from "../../load/workspace.ts";
import type { GeneratedFile } from "../../output/plan.ts";
import { renderTemplate } from "../../output/template.ts";
import { macroFile } from "../../packages/dialect/macro-file.ts";
import { PACKAGES } from "../../packages/index.ts";
import { jinjaLiteral } from "../../syntax/jinja/write.ts";
import type { Model } from "../../vault/model.ts";
import { migrationsOf, repeatedNumbers } from "./files.ts";
import { STEPS } from "./steps.ts";

/** The macros that apply a project's migrations. A project without any gets none. */
export function migrationMacros(workspace: Workspace): Result<GeneratedFile[]> {
  const { project, vault } = workspace;
  const migrations = migrationsOf(project);
  if (migrations.length === 0) return { value: [], diagnostics: [] };
  const text = renderTemplate("migration/macros", {
    ...packagesView(vault.models),
    macros: jinjaLiteral(
      migrations.map(({ name }) => `dbtv_migration_${name}`),
      "    ",
    ),
    steps: STEPS.map(({ command }) => command).join("\\n"),
  });
  const diagnostics = [...repeatedNumbers(migrations), ...missingHook(project)];
  return { value: [macroFile("dbtv_migrate.sql", text, workspace)], diagnostics };
}

/** A migration may name a package that the project has since left for another with the same hashes. */
export function packagesView(models: readonly Model[]): { packages: string; packageMacros: string[] } {
  const names = new Set(models.map((model) => model.package));
  const used = PACKAGES.filter(({ name }) => names.has(name));
  const standIns = PACKAGES.flatMap(({ name, hashing }) => {
    const standIn = names.has(name) ? name : used.find((other) => other.hashing.scheme === hashing.scheme)?.name;
    return standIn === undefined ? [] : [[name, standIn]];
  });
  return {
    packages: jinjaLiteral(Object.fromEntries(standIns), "    "),
    packageMacros: used.map(({ hashing: { macros } }) => renderTemplate(macros.template, macros.view).trimEnd()),
  };
}

export function hasMigrationHook({ settings }: Project): boolean {
  return hookTexts(settings["on-run-start"]).some(isMigrationHook);
}

function missingHook(project: Project): Diagnostic[] {
  if (hasMigrationHook(project)) return [];
  const message =
    "The project has migrations, but not their hook. Nothing stops a load while one is pending, and a fresh target would get them later.";
  const hint = `Add to ${PROJECT_FILE}:\non-run-start: ["${MIGRATION_HOOK}"]`;
  return [diagnostic("missing-migration-hook", message, { file: PROJECT_FILE }, hint)];
}
