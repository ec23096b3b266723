// A migration needs `diff`, `sql` and `docs` too. No command imports another, so they meet here, for `migrate` and `ui`.
import { type Diagnostic, diagnostic, isError, type Result } from "../base/diagnostics/diagnostic.ts";
import { asList } from "../base/value.ts";
import { type Comparison, compareVaults } from "../changes/compare.ts";
import { withEarlier } from "../changes/earlier.ts";
import { coverageOf } from "../changes/migrations/coverage.ts";
import { migrationsSince } from "../changes/migrations/history.ts";
import { judgeChanges } from "../commands/diff/verdicts/index.ts";
import { reaches } from "../commands/diff/verdicts/verdict.ts";
import { planDocs } from "../commands/docs/plan.ts";
import { projectAfter, usesDocs } from "../commands/migrate/afterwards.ts";
import { baseOf } from "../commands/migrate/base.ts";
import { type MigratePlan, planMigration } from "../commands/migrate/plan.ts";
import { planSql } from "../commands/sql/plan.ts";
import { loadVault } from "../load/load.ts";
import type { Reuse } from "../load/reuse.ts";
import type { VaultRequest, Workspace } from "../load/workspace.ts";
import type { Plan, PlannedFile } from "../output/plan.ts";
import type { Flags } from "./command.ts";

interface MigrationRequest extends Pick<Flags, "package" | "overwrite"> {
  /** From the load of today's vault. The earlier and the migrated one share most of its configs. */
  reuse?: Reuse;
}

export async function planSince(
  ref: string,
  today: Workspace,
  request: MigrationRequest,
): Promise<Result<MigratePlan>> {
  const { value: base, diagnostics } = baseOf(today.project, ref);
  if (!base) return { diagnostics };
  const compared = await withEarlier(today, base.ref, loadRequest(request), (earlier) => {
    const comparison = compareVaults(earlier, today);
    const { value, diagnostics: found } = planMigration(comparison, base, request.overwrite ?? false);
    return { value, diagnostics: value ? [...found, ...unmigrated(comparison, value, base.ref)] : found };
  });
  return {
    value: compared.value?.value,
    diagnostics: [...compared.diagnostics, ...(compared.value?.diagnostics ?? [])],
  };
}

function loadRequest({ package: name, reuse }: MigrationRequest): VaultRequest {
  return { package: name, reuse: reuse?.onlyConfigs() };
}

/** What `diff` does not call safe, and no migration can help with. */
function unmigrated(comparison: Comparison, { migration, replaced }: MigratePlan, ref: string): Diagnostic[] {
  const { project, vault } = comparison.differences.versions[1];
  const staying = migrationsSince(project, ref).filter(({ name }) => !replaced.some((other) => other.name === name));
  return judgeChanges(comparison.changes, vault, coverageOf(comparison, [...staying, ...asList(migration)]))
    .filter((verdict) => reaches(verdict, "unmigrated"))
    .map(({ model, message }) => {
      const location = vault.byName.get(model)?.place.at("name").locate();
      return diagnostic("not-migrated", `No migration covers this change to ${model}. ${message}`, location);
    });
}

/** Adds what `sql` writes for the project with its migration, and what `docs` does where its tests would break. */
export async function withModels(
  planned: MigratePlan,
  today: Workspace,
  request: MigrationRequest,
): Promise<Result<Plan>> {
  const { project, unsaved } = projectAfter(today.project, planned);
  const { value: workspace, diagnostics } = await loadVault(project, { ...loadRequest(request), unsaved });
  if (!workspace) return { diagnostics };
  const sql = await planSql(workspace);
  if (!sql.value) return sql;
  const { reshaped: changing } = planned;
  const docs = changing && usesDocs(project) ? planDocs(workspace, { names: [], changing }) : undefined;
  const models = sql.value.files.map((file) => (planned.modelFiles.has(file.path) ? required(file) : file));
  const files = new Map([...(docs?.value?.files ?? []), ...models, ...planned.files].map((file) => [file.path, file]));
  const ofDocs = docs?.diagnostics.filter(isError) ?? [];
  return { value: { ...sql.value, files: [...files.values()] }, diagnostics: [...sql.diagnostics, ...ofDocs] };
}

/** A model that does not follow its migration would load the wrong columns, so keeping its file is an error. */
function required(file: PlannedFile): PlannedFile {
  if (file.kind !== "generated") return file;
  const message = `A person wrote or edited ${file.path}, so it would not be updated, and its loads would not match the migrated tables.`;
  const hint = `Make those edits in ${file.source}, and run with --overwrite.`;
  return { ...file, ifKept: diagnostic("cannot-migrate", message, { file: file.path }, hint) };
}
