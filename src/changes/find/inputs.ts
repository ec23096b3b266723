import { groupBy } from "../../base/collections.ts";
import { columnId, isSameColumn } from "../../syntax/sql/names.ts";
import { hasRows, isEnabled, loadsInPlace } from "../../vault/history.ts";
import type { Model } from "../../vault/model.ts";
import type { Retention } from "../../vault/table.ts";
import { relationName } from "../../vault/vault.ts";
import type { LoadChange } from "../change.ts";
import type { Version, Versions } from "../version.ts";

/** What a change in the models that a table reads does to it, other than through its values and rows. */
export function inputChanges(old: Model, now: Model, versions: Versions): LoadChange[] {
  if (!isEnabled(now)) return [];
  return [
    ...unavailableColumns(old, now, versions),
    ...(hasRows(old) && loadsInPlace(now) ? pruned(old, now, versions) : []),
  ];
}

function unavailableColumns(old: Model, now: Model, [before, after]: Versions): LoadChange[] {
  const missing = lacking(now, after);
  if (missing.length === 0) return [];
  const known = new Set(lacking(old, before).map(({ name }) => columnId(name)));
  const fresh = missing.filter(({ name }) => !known.has(columnId(name)));
  return [...groupBy(fresh, ({ input }) => input)].map(([source, reads]) => ({
    kind: "unavailable-columns",
    source,
    names: [...new Set(reads.map(({ name }) => name))],
  }));
}

function lacking({ table }: Model, { columns }: Version): { input: string; name: string }[] {
  return table.inputs.flatMap((input) =>
    input.reads
      .filter(({ name }) => columns.lacks(input, name))
      .map(({ name }) => ({ input: relationName(input), name })),
  );
}

function pruned(old: Model, now: Model, [before, after]: Versions): LoadChange[] {
  const calendar = now.table.prunedBy?.model;
  if (calendar === undefined) return [];
  if (!old.table.prunedBy) return [{ kind: "pruned", calendar }];
  const [was, is] = [retentionOf(old, before), retentionOf(now, after)];
  return !was || !is || keepsAll(was, is) ? [] : [{ kind: "pruned", calendar, narrowed: is }];
}

function retentionOf({ table: { prunedBy } }: Model, { vault }: Version): Retention | undefined {
  const all = prunedBy && vault.byName.get(prunedBy.model)?.table.retention;
  return all?.find(({ column }) => isSameColumn(column, prunedBy?.column ?? ""));
}

/** The daily snapshots include those of every longer period. */
function keepsAll(old: Retention, { value, days }: Retention): boolean {
  if (old.value === value) return true;
  if (!old.days || !days) return false;
  return Object.entries(old.days).every(([period, span]) => Math.max(days[period] ?? 0, days.daily ?? 0) >= span);
}
