import { type Diagnostic, diagnostic } from "../../base/diagnostics/diagnostic.ts";
import { listed } from "../../base/words.ts";
import type { Comparison } from "../../changes/compare.ts";
import { hasMigrationHook } from "../../changes/migrations/macro-file.ts";
import type { TableWork } from "../../changes/migrations/work.ts";
import type { ConfigEdit } from "../../config/edits.ts";
import { MIGRATION_HOOK } from "../../dbt/hooks.ts";
import { PROJECT_FILE, type Project } from "../../dbt/project.ts";
import { columnId } from "../../syntax/sql/names.ts";
import { columnNamed } from "../../vault/lineage/walk.ts";

/** Marks the dropped columns as kept, and takes the mark from those that are loaded again or turn out to be renamed. */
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
    return [{ kind: "kept-columns", at: now.place.at("name").locate(), keep, release }];
  });
}

export function hookEdits(project: Project, isWanted: boolean): ConfigEdit[] {
  if (hasMigrationHook(project) === isWanted) return [];
  return [{ kind: isWanted ? "add-run-hook" : "remove-run-hook", at: { file: PROJECT_FILE }, hook: MIGRATION_HOOK }];
}

export function refusedEdit(edit: ConfigEdit): Diagnostic {
  const message = `${edit.at.file} needs an edit for the migration, and an anchor, an include or its layout keeps dbtv-gen from making it.`;
  return diagnostic("cannot-migrate", message, edit.at, `${byHand(edit)} Then run dbtv-gen migrate again.`);
}

function byHand(edit: ConfigEdit): string {
  if (edit.kind !== "kept-columns")
    return edit.kind === "add-run-hook"
      ? `Add "${edit.hook}" to on-run-start.`
      : `Remove "${edit.hook}" from on-run-start.`;
  const marks = edit.keep.map((name) => `${name}: {kept: true}`).join(", ");
  const keep = marks && `Add to this model: columns: {${marks}}.`;
  return [keep, edit.release.length > 0 && `Remove kept from ${listed(edit.release)}.`].filter(Boolean).join(" ");
}
