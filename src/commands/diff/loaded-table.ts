import { groupBy } from "../../base/collections.ts";
import { listed } from "../../base/words.ts";
import { packageNamed } from "../../packages/index.ts";
import { columnId } from "../../syntax/sql/names.ts";
import type { Model } from "../../vault/model.ts";
import type { Column, ColumnRole, Impact } from "../../vault/table.ts";
import { type Finding, finding, worstFirst } from "./change.ts";
import { type ColumnChanges, isRenamed, namesOf } from "./columns.ts";
import { explained, fullRefresh, undoOrRebuild } from "./wording.ts";

/** The roles by which a load decides whether a row is new. */
const DECIDING = new Set<ColumnRole>(["key", "dependent-key", "hashdiff", "load-date", "computed"]);

function rehashAdvice(model: Model): string {
  return packageNamed(model.package)?.rehasher
    ? "Undo it, or stop loading and follow the steps that dbtv-gen rehash prints."
    : `Undo it, or give it a full refresh, which keeps only the history that the sources still hold (${fullRefresh(model.name)}).`;
}

/** What changed columns do to a table whose loaded rows stay. */
export function loadedFindings(old: Model, now: Model, columns: ColumnChanges): Finding[] {
  const regrained = otherGrain(old, now, columns);
  if (regrained)
    return [finding("breaking", regrained, "Loaded and new rows do not mean the same.", undoOrRebuild(now.name))];
  return [...valueFindings(now, columns), ...shapeFindings(now, columns), ...ruleFindings(old, now)];
}

function otherGrain(old: Model, now: Model, { kept, added, removed }: ColumnChanges): string | undefined {
  const [a, b] = [old.table, now.table];
  if (a.kind !== b.kind) return `It becomes a ${now.type}, and was a ${old.type}.`;
  const names = new Map(kept.map((column) => [columnId(column.old.name), columnId(column.now.name)]));
  const was = a.grain.map((name) => names.get(columnId(name))).sort();
  if (a.grain.length > 0 && b.grain.length > 0 && was.join() !== b.grain.map(columnId).sort().join())
    return `Its grain changes from ${listed(a.grain)} to ${listed(b.grain)}.`;
  const keys = [...added, ...removed].filter(({ role }) => role === "foreign-key");
  if (keys.length > 0) return `The keys that it relates change, by ${namesOf(keys)}.`;
  const recast = kept.find(
    ({ old, now }) => old.role !== now.role && (DECIDING.has(old.role) || DECIDING.has(now.role)),
  );
  return recast && `${recast.now.name} is loaded as ${words(recast.now.role)}, no longer as ${words(recast.old.role)}.`;
}

/** One finding for each cause, with the worst that it does. */
function valueFindings(model: Model, { kept, customCode }: ColumnChanges): Finding[] {
  const changed = kept.flatMap(({ now, difference }) =>
    difference ? { now, difference, ...effectOn(model, now) } : [],
  );
  const found = [...groupBy(changed, ({ difference }) => difference.cause).values()].flatMap((group) => {
    const sorted = worstFirst(group);
    if (!sorted[0]) return [];
    const { impact, effect, advice, difference } = sorted[0];
    const sentences = explained(namesOf(sorted.map(({ now }) => now)), sorted.length > 1, difference, effect);
    return finding(impact, ...sentences, difference.isSetting ? rehashAdvice(model) : advice);
  });
  if (!customCode) return found;
  const effect = "new rows may not match the loaded ones.";
  const sentences = explained("Any column", false, { cause: customCode, certain: false }, effect);
  return [finding("breaking", ...sentences, undoOrRebuild(model.name)), ...found];
}

function effectOn(
  { name, table }: Model,
  { name: column, role }: Column,
): { impact: Impact; effect: string; advice: string } {
  const isInGrain = table.grain.some((other) => columnId(other) === columnId(column));
  const breaking = (effect: string) => ({ impact: "breaking" as const, effect, advice: undoOrRebuild(name) });
  const migration = (effect: string, advice: string) => ({ impact: "migration" as const, effect, advice });
  const update = "update the loaded rows before the next run.";
  if (role === "key" && table.kind === "satellite")
    return breaking("each key starts a second history, cut off from the loaded one.");
  if (role === "key")
    return breaking("loaded business keys come in again under new keys, which no loaded row points to.");
  if (role === "foreign-key")
    return breaking("new rows point to other keys than loaded rows do for the same business key.");
  if (role === "dependent-key") return breaking("new rows do not line up with the loaded rows of their key.");
  if (role === "hashdiff")
    return migration(
      "each key that arrives again gets one more row, though nothing about it changed.",
      `Accept those rows, or ${update} Do not repeat a past load, whose rows would share a load date with the loaded ones.`,
    );
  if (role === "load-date" && isInGrain)
    return breaking("new versions may sort before loaded ones, and are then skipped or never count as the latest.");
  if (role === "load-date" && table.skipsOldRows)
    return breaking("rows dated before the latest loaded one are skipped for good.");
  if (isInGrain) return migration("each key that arrives again gets one more row.", `Accept those rows, or ${update}`);
  if (role === "load-date" || role === "record-source")
    return {
      impact: "safe",
      effect: `new rows get the new ${words(role)}; loaded rows keep theirs, and none loads again.`,
      advice: "",
    };
  return migration(
    "loaded rows keep values of the old kind, beside new rows of the new kind.",
    `Accept that, or ${update}`,
  );
}

function shapeFindings(model: Model, { added, removed, kept }: ColumnChanges): Finding[] {
  const mode = String(model.effectiveConfig.on_schema_change ?? "ignore");
  return [
    ...kept.filter(isRenamed).map(({ old, now }) => renamedColumn(old.name, now.name, mode)),
    ...(added.length > 0 ? [gainedColumns(added, mode)] : []),
    ...(removed.length > 0 ? [lostColumns(removed, mode, model.name)] : []),
  ];
}

function renamedColumn(from: string, to: string, onSchemaChange: string): Finding {
  const effect =
    onSchemaChange === "sync_all_columns"
      ? "dbt would drop the old column with its values."
      : "The next run fails, or leaves the values in the old column.";
  const advice = `Rename it in the table first: alter table … rename column ${from} to ${to}.`;
  return finding("migration", `The column ${from} becomes ${to}.`, effect, advice);
}

function gainedColumns(columns: readonly Column[], onSchemaChange: string): Finding {
  const effect = ["append_new_columns", "sync_all_columns"].includes(onSchemaChange)
    ? "dbt alters the table on the next run, and loaded rows hold null there. Fill them in if they need a value."
    : "dbt does not add columns to a loaded table, so the values are not stored or the run fails. Alter the table first, or set on_schema_change: append_new_columns. Loaded rows hold null there.";
  return finding("migration", `It gains ${namesOf(columns)}.`, effect);
}

function lostColumns(columns: readonly Column[], onSchemaChange: string, model: string): Finding {
  const what = `It loses ${namesOf(columns)}.`;
  if (onSchemaChange === "sync_all_columns") {
    const effect =
      "With on_schema_change: sync_all_columns, the next run drops the loaded values for good. Set append_new_columns to keep them.";
    return finding("breaking", what, effect);
  }
  const effect =
    onSchemaChange === "append_new_columns"
      ? "Loaded rows keep their values, and new rows hold null. Alter the table to be rid of them."
      : `The next run fails while the table has more columns than the model. Set on_schema_change: append_new_columns to keep the loaded values, or alter the table, or rebuild it (${fullRefresh(model)}).`;
  return finding("migration", what, effect);
}

function ruleFindings(old: Model, now: Model): Finding[] {
  return (now.table.loadRules ?? []).flatMap(({ name, value, impact, effect }) => {
    const was = old.table.loadRules?.find((rule) => rule.name === name)?.value ?? value;
    const advice = impact === "breaking" ? undoOrRebuild(now.name) : "";
    return was === value ? [] : finding(impact, `Its ${name} changes from ${was} to ${value}.`, effect, advice);
  });
}

function words(role: ColumnRole): string {
  return role.replaceAll("-", " ");
}
