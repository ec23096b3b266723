import { type Diagnostic, diagnostic } from "../../base/diagnostics/diagnostic.ts";
import type { Comparison } from "../../changes/compare.ts";
import { hasMigrationHook } from "../../changes/migrations/macro-file.ts";
import type { TableWork } from "../../changes/migrations/work.ts";
import type { ConfigEdit, RefusedEdit } from "../../config/edits/edit.ts";
import { MIGRATION_HOOK } from "../../dbt/hooks.ts";
import { PROJECT_FILE, type Project } from "../../dbt/project.ts";
import { columnId } from "../../syntax/sql/names.ts";
import { columnNamed } from "../../vault/lineage/walk.ts";

/** Marks the dropped columns as kept, and unmarks those that are loaded again or turn out to be renamed. */
export function keptColumnEdits(tables: readonly TableWork[], { changes }: Comparison): ConfigEdit[] {
  const works = new Map(tables.map((work) => [work.now, work]));
  return changes.flatMap((change): ConfigEdit[] => {
    if (change.kind !== "edited" || !change.isLoaded) return [];
    const { now } = change;
    const { dropped = [], columns = [] } = works.get(now) ?? {};
    const isLoaded = (id: string) => columnNamed(now.table, id) || columns.some(({ was = "" }) => columnId(was) === id);
    const keep = dropped.map(({ name }) => name).filter((name) => !now.columnNotes.get(columnId(name))?.kept);
    const release = [...now.columnNotes].flatMap(([id, { name, kept }]) => (kept && isLoaded(id) ? name : []));
    if (keep.length + release.length === 0) return [];
    const at = now.place.locate();
    const flag = (name: string) => ["columns", now.columnNotes.get(columnId(name))?.name ?? name, "kept"];
    return [
      ...keep.map((name): ConfigEdit => ({ kind: "set", at, path: flag(name), value: true })),
      ...release.map((name): ConfigEdit => ({ kind: "remove", at, path: flag(name) })),
    ];
  });
}

export function hookEdits(project: Project, isWanted: boolean): ConfigEdit[] {
  if (hasMigrationHook(project) === isWanted) return [];
  return [{ kind: isWanted ? "add-run-hook" : "remove-run-hook", at: { file: PROJECT_FILE }, hook: MIGRATION_HOOK }];
}

export function refusedEdit({ edit }: RefusedEdit): Diagnostic {
  const message = `${edit.at.file} needs an edit for the migration, and an anchor, an include or its layout keeps dbtv-gen from making it.`;
  return diagnostic("cannot-migrate", message, edit.at, `${byHand(edit)} Then run dbtv-gen migrate again.`);
}

function byHand(edit: ConfigEdit): string {
  if (edit.kind === "set") return `Add to this model: columns: {${edit.path[1]}: {kept: true}}.`;
  if (edit.kind === "remove") return `Remove kept from ${edit.path[1]}.`;
  return edit.kind === "add-run-hook"
    ? `Add "${MIGRATION_HOOK}" to on-run-start.`
    : `Remove "${MIGRATION_HOOK}" from on-run-start.`;
}
