import { type Diagnostic, diagnostic } from "../../base/diagnostics/diagnostic.ts";
import { listed } from "../../base/words.ts";
import type { Version } from "../../changes/version.ts";
import { adaptersOf } from "../../dbt/adapters.ts";
import { contentsOf } from "../../dbt/contents.ts";
import type { Project } from "../../dbt/project.ts";
import { mayCallMacro } from "../../load/hand-written/macros.ts";
import type { Refusal } from "../../migrations/recipes/refusal.ts";
import type { TableWork } from "../../migrations/work.ts";
import { coveredWarehouses, uncoveredAdapters } from "../../packages/dialect/coverage.ts";
import { columnId } from "../../syntax/sql/names.ts";

export function refused({ model, why, hint, place }: Refusal): Diagnostic {
  return diagnostic("cannot-migrate", `${model.name} cannot be migrated: ${why}.`, place.locate(), hint);
}

export function unsupportedWarehouse(project: Project): Diagnostic[] {
  const adapters = uncoveredAdapters(project);
  if (adapters.length === 0 || adapters.length < adaptersOf(project).length) return [];
  const message = `Migrations run on ${coveredWarehouses()}, not on ${listed(adapters, "or")}.`;
  const hint = "Keep the loaded tables as they are, and load new models with the change beside them.";
  return [diagnostic("cannot-migrate", message, undefined, hint)];
}

/** Only a person knows whether a column that comes is one that goes. Nothing is lost either way. */
export function possibleRenames(
  { now, isSplit, columns, dropped = [] }: TableWork,
  all: readonly TableWork[],
): Diagnostic[] {
  const movedOn = all.filter((work) => work.isSplit).flatMap((work) => work.columns.map(({ was }) => was));
  const gone = dropped.map(({ name }) => name).filter((name) => !movedOn.includes(name));
  const come = columns
    .filter(({ column, was }) => was === undefined && now.columnNotes.get(columnId(column.name))?.renamedFrom !== null)
    .map(({ column }) => column.name);
  if (isSplit || gone.length === 0 || come.length === 0) return [];
  const message = `${now.name} loses ${listed(gone)} and gains ${listed(come)}. Is that a rename? The migration takes it for none, so loaded rows have no ${listed(come, "or")}.`;
  const hint = `If it is, add to the model, and run dbtv-gen migrate again: columns: {${come[0]}: {renamed_from: ${gone[0]}}}\nIf not, renamed_from: null ends this question.`;
  return [diagnostic("possible-rename", message, now.place.at("name").locate(), hint)];
}

/** A hand-written table that cannot be read keeps its old keys. */
export function unreadTables(tables: readonly TableWork[], { project, vault, ownFile }: Version): Diagnostic[] {
  if (!tables.some(({ columns }) => columns.some(({ column, recipe }) => recipe && column.role === "key"))) return [];
  return contentsOf(project)
    .nodeFiles()
    .filter(({ name }) => !vault.byName.has(name) && mayCallMacro(ownFile(name)?.text ?? ""))
    .map(({ name, file }) => {
      const message = `${name} may store hashes, but it cannot be read as one macro call, so the migration leaves it out. Its rows would no longer join.`;
      const hint =
        "Describe it in a dbtvault.yml in an earlier commit, or keep its table and load a new one beside it.";
      return diagnostic("hand-written-hashes", message, { file }, hint);
    });
}
