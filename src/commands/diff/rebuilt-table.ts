import { hasRows, loadsInPlace } from "../../vault/history.ts";
import type { Model } from "../../vault/model.ts";
import { type Finding, finding } from "./change.ts";
import { type ColumnChanges, isRenamed, namesOf } from "./columns.ts";
import { capitalized, explained, fullRefresh } from "./wording.ts";

/** What changed columns do to a model that holds no history. `broken` names the tables that get breaking changes. */
export function rebuiltFindings(
  old: Model,
  now: Model,
  columns: ColumnChanges,
  broken: ReadonlySet<string>,
): Finding[] {
  const changed = columns.kept.filter(({ difference }) => difference);
  const renamed = columns.kept.filter(isRenamed);
  const key = changed.find(({ now: { role } }) => role === "key" || role === "foreign-key");
  const origin = now.table.inputs.find(({ name }) => broken.has(name));
  const isSnapshot = now.table.kind === "pit" || now.table.kind === "bridge";
  if (isSnapshot && key?.difference && origin) {
    const effect = `it holds old and new keys side by side, as ${origin.name} does, and its joins miss rows.`;
    const advice = `Settle ${origin.name} first, then rebuild it (${fullRefresh(now.name)}).`;
    return [finding("breaking", ...explained(key.now.name, false, key.difference, effect), advice)];
  }
  const added = [...columns.added, ...renamed.map((column) => column.now)];
  const removed = [...columns.removed, ...renamed.map((column) => column.old)];
  const clauses = [
    added.length > 0 && `It gains ${namesOf(added)}.`,
    removed.length > 0 && `It loses ${namesOf(removed)}.`,
    changed.length > 0 && `It computes ${namesOf(changed.map((column) => column.now))} in another way.`,
    changed.length === 0 && columns.customCode && `${capitalized(columns.customCode)}.`,
  ].filter((clause) => typeof clause === "string");
  if (clauses.length === 0) return [];
  const isReshaped = added.length + removed.length > 0;
  if (hasRows(old) && loadsInPlace(now) && (isReshaped || !now.table.rewritesRows)) {
    const effect = isReshaped ? "Its table keeps the old columns." : "Its loaded rows stay as they are.";
    return [finding("migration", ...clauses, effect, `It holds no history, so rebuild it (${fullRefresh(now.name)}).`)];
  }
  const onward = now.table.kind === "stage" ? "Any table that this reaches is listed by itself." : "";
  return [finding("safe", ...clauses, "It holds no history, and the next run rebuilds it.", onward)];
}
