import { type Diagnostic, diagnostic, hasErrors, type Result } from "../../base/diagnostics/diagnostic.ts";
import { ofKind } from "../../changes/change.ts";
import type { Comparison } from "../../changes/compare.ts";
import { type MigrationFile, migrationsOf, migrationText, newMigration } from "../../changes/migrations/files.ts";
import { findWork, type Work } from "../../changes/migrations/find/index.ts";
import { type Migration, transitionsIn } from "../../changes/migrations/history.ts";
import { stagesBehind } from "../../changes/migrations/neighbours.ts";
import { applyEdits } from "../../config/edits/apply.ts";
import type { Project } from "../../dbt/project.ts";
import type { PlannedFile, SharedFile } from "../../output/plan.ts";
import { readHeader } from "../../syntax/header.ts";
import { isSameColumn } from "../../syntax/sql/names.ts";
import { type Base, replaceable } from "./base.ts";
import { hookEdits, keptColumnEdits, refusedEdit } from "./config-edits.ts";
import { migrationFile } from "./document.ts";
import {
  columnsLeftBehind,
  narrowedMarts,
  possibleRenames,
  refused,
  unreadTables,
  unsupportedWarehouse,
} from "./notices.ts";
import { summaryOf } from "./summary.ts";

export interface MigratePlan {
  /** Absent where there is nothing to migrate. */
  migration?: Migration;
  /** The uncommitted migrations that it takes the place of. */
  replaced: readonly MigrationFile[];
  /** The migration, the edited configs and the removals. The models follow from those. */
  files: PlannedFile[];
  summary: string[];
  /** The names of the tables whose rows it changes or moves. */
  tables: string[];
  /** The files of the models that must be written for the next load to match those tables. */
  modelFiles: ReadonlySet<string>;
  /** Set where a model or column loses a name that dbt's tests may use: the models whose tables change. */
  reshaped?: ReadonlySet<string>;
}

export function planMigration(comparison: Comparison, base: Base, overwrite: boolean): Result<MigratePlan> {
  const [, today] = comparison.differences.versions;
  const { project } = today;
  const work = findWork(comparison);
  if (work.refusals.length > 0) return { diagnostics: work.refusals.map(refused) };
  const replaced = replaceable(base, comparison.differences);
  const staying = migrationsOf(project).filter(({ name }) => !replaced.some((other) => other.name === name));
  const subject = work.tables[0]?.now ?? work.rebuilt[0]?.old ?? work.confirmed[0]?.now;
  const target = subject && (replaced[0] ?? newMigration(project, staying, subject.name));
  const file = target && migrationFile(target, work, comparison);
  const needsHook = staying.length > 0 || target !== undefined;
  const hasEffect = target !== undefined || replaced.length > 0;
  const edits = hasEffect ? [...keptColumnEdits(work.tables, comparison), ...hookEdits(project, needsHook)] : [];
  const edited = applyEdits(project.root, edits);
  const diagnostics = [
    ...(target ? unsupportedWarehouse(project) : []),
    ...(overwrite ? [] : replaced.flatMap((migration) => editedMigration(project, migration))),
    ...edited.refused.map(refusedEdit),
    ...possibleRenames(work),
    ...columnsLeftBehind(work),
    ...narrowedMarts(work, comparison),
    ...unreadTables(work.tables, today),
  ];
  if (hasErrors(diagnostics)) return { diagnostics };
  const removals = replaced.filter((migration) => migration !== target);
  const models = work.tables.map(({ now }) => now);
  const value: MigratePlan = {
    migration: file && { ...target, covers: transitionsIn(file.text) },
    replaced,
    files: [
      ...(file ? [file] : []),
      ...edited.files,
      ...removals.map(({ path }): SharedFile => ({ kind: "shared", path, text: null })),
    ],
    summary: summaryOf(work),
    tables: models.map(({ name }) => name),
    modelFiles: new Set([...models, ...stagesBehind(today.vault, models)].map(({ path }) => path)),
    reshaped: losesNames(work) ? new Set(changedModels(comparison, work)) : undefined,
  };
  return { value, diagnostics };
}

function editedMigration(project: Project, migration: MigrationFile): Diagnostic[] {
  if (readHeader(migrationText(project, migration))?.intact) return [];
  const message = `The uncommitted migration ${migration.name} was edited, so it is not replaced.`;
  const hint = "Commit it with its change, or run with --overwrite.";
  return [diagnostic("cannot-migrate", message, { file: migration.path }, hint)];
}

function losesNames({ tables }: Work): boolean {
  return tables.some(
    ({ old, now, columns, dropped = [] }) =>
      old.name !== now.name ||
      dropped.length > 0 ||
      columns.some(({ column, was }) => was !== undefined && !isSameColumn(was, column.name)),
  );
}

function changedModels({ changes }: Comparison, { tables, rebuilt }: Work): string[] {
  const edited = ofKind(changes, "edited").filter(({ columns }) => columns.length > 0);
  return [...tables, ...rebuilt, ...edited].flatMap(({ now }) => now?.name ?? []);
}
