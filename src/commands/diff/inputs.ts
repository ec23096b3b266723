import { groupBy } from "../../base/collections.ts";
import { listed } from "../../base/words.ts";
import { columnId } from "../../syntax/sql/names.ts";
import { hasRows, holdsHistory, isEnabled, loadsInPlace } from "../../vault/history.ts";
import { rowInputs } from "../../vault/lineage/walk.ts";
import type { Model } from "../../vault/model.ts";
import type { Retention } from "../../vault/table.ts";
import { relationName } from "../../vault/vault.ts";
import { type Finding, finding } from "./change.ts";
import type { Differences } from "./difference.ts";
import type { Version, Versions } from "./version.ts";
import { undoOrRebuild } from "./wording.ts";

/** What a change in the models that a table reads does to it, other than through the values of its columns. */
export function inputFindings(old: Model, now: Model, differences: Differences): Finding[] {
  if (!isEnabled(now)) return [];
  const { versions } = differences;
  return [
    ...missingColumns(old, now, versions),
    ...(hasRows(old) && holdsHistory(now) ? refiltered(now, differences) : []),
    ...(hasRows(old) && loadsInPlace(now) ? pruned(old, now, versions) : []),
  ];
}

function missingColumns(old: Model, now: Model, [before, after]: Versions): Finding[] {
  const missing = lacking(now, after);
  if (missing.length === 0) return [];
  const known = new Set(lacking(old, before).map(({ name }) => columnId(name)));
  const fresh = missing.filter(({ name }) => !known.has(columnId(name)));
  return [...groupBy(fresh, ({ input }) => input)].map(([input, reads]) =>
    finding(
      "migration",
      `It reads ${listed([...new Set(reads.map(({ name }) => name))])} from ${input}, which does not give that.`,
      `Its runs fail, and load nothing until ${input} does. Run dbtv-gen validate for the place.`,
    ),
  );
}

function lacking({ table }: Model, { columns }: Version): { input: string; name: string }[] {
  return table.inputs.flatMap((input) =>
    input.reads
      .filter(({ name }) => columns.lacks(input, name))
      .map(({ name }) => ({ input: relationName(input), name })),
  );
}

function refiltered({ name, table }: Model, { outside }: Differences): Finding[] {
  if (!table.whenFiltered) return [];
  const { impact, effect } = table.whenFiltered;
  const cause = rowInputs(table)
    .map((input) => outside.filterChangeOf(input))
    .find(Boolean);
  const advice = impact === "breaking" ? undoOrRebuild(name) : "";
  return cause ? [finding(impact, `Other rows may reach it: ${cause}.`, effect, advice)] : [];
}

function pruned(old: Model, now: Model, [before, after]: Versions): Finding[] {
  const { prunedBy } = now.table;
  if (!prunedBy) return [];
  const effect = `The next run deletes its rows for every snapshot that is not active in ${prunedBy.model}. Check that nothing reads those.`;
  if (!old.table.prunedBy) return [finding("migration", "It gets the clean-up hook.", effect)];
  const [was, is] = [retentionOf(old, before), retentionOf(now, after)];
  if (!was || !is || keepsAll(was, is)) return [];
  return [finding("migration", `The ${is.setting} of ${prunedBy.model} may keep fewer snapshots active.`, effect)];
}

function retentionOf({ table: { prunedBy } }: Model, { vault }: Version): Retention | undefined {
  const all = prunedBy && vault.byName.get(prunedBy.model)?.table.retention;
  return all?.find(({ column }) => columnId(column) === columnId(prunedBy?.column ?? ""));
}

/** The daily snapshots include those of every longer period. */
function keepsAll(old: Retention, { value, days }: Retention): boolean {
  if (old.value === value) return true;
  if (!old.days || !days) return false;
  return Object.entries(old.days).every(([period, span]) => Math.max(days[period] ?? 0, days.daily ?? 0) >= span);
}
