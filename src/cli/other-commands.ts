// What the editor has the other commands do.
import type { Result } from "../base/diagnostics/diagnostic.ts";
import type { OtherCommands } from "../commands/diagram/ui/session.ts";
import { judgeChanges } from "../commands/diff/verdicts/index.ts";
import { planDocs } from "../commands/docs/plan.ts";
import { usesDocs } from "../commands/migrate/afterwards.ts";
import { planMigration } from "../commands/migrate/plan.ts";
import { planSql } from "../commands/sql/plan.ts";
import { packagesAfterDeps } from "../dbt/packages.ts";
import { loadVault } from "../load/load.ts";
import type { Workspace } from "../load/workspace.ts";
import type { Plan } from "../output/plan.ts";
import type { Flags } from "./command.ts";
import { generate } from "./generate.ts";
import { planSince, withModels } from "./plan-migration.ts";

export function otherCommands({ projectPath, targetFolder, package: name }: Flags): OtherCommands {
  const flags = { projectPath, targetFolder, package: name };
  return {
    validate: async (loaded) => (await generate(loaded, { dryRun: true }, { checksHandWritten: true })).diagnostics,
    judge: judgeChanges,
    outlineMigration: (comparison, uncommitted) => planMigration(comparison, { ref: "HEAD", uncommitted }, false),
    generate: planGenerated,
    migrate: (workspace) => planMigrated(workspace, flags),
  };
}

/** What `sql` writes, and in a project that uses it, what `docs` does. */
async function planGenerated(workspace: Workspace, changing: ReadonlySet<string>): Promise<Result<Plan>> {
  const sql = await planSql(workspace);
  if (!sql.value || !usesDocs(workspace.project)) return sql;
  const docs = planDocs(workspace, { names: [], changing });
  const files = new Map([...(docs.value?.files ?? []), ...sql.value.files].map((file) => [file.path, file]));
  return {
    value: { ...sql.value, files: [...files.values()] },
    diagnostics: [...sql.diagnostics, ...docs.diagnostics],
  };
}

async function planMigrated({ project }: Workspace, flags: Flags): Promise<Result<Plan>> {
  const loaded = await loadVault({ ...project, packages: packagesAfterDeps(project) }, { package: flags.package });
  if (!loaded.value) return { diagnostics: loaded.diagnostics };
  const { value: planned, diagnostics } = await planSince("HEAD", loaded.value, flags);
  return planned ? withModels(planned, loaded.value, flags) : { diagnostics };
}
