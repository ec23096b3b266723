import { groupBy } from "../../../base/collections.ts";
import { listed } from "../../../base/words.ts";
import { type ColumnChange, type ModelEdit, ofKind } from "../../../changes/change.ts";
import type { Difference } from "../../../changes/difference.ts";
import { packageNamed } from "../../../packages/index.ts";
import { isSameColumn } from "../../../syntax/sql/names.ts";
import { configText, materialization } from "../../../vault/history.ts";
import { rowInputs } from "../../../vault/lineage/walk.ts";
import type { Model } from "../../../vault/model.ts";
import type { Column, Impact } from "../../../vault/table.ts";
import { valueGuards } from "./guards.ts";
import { certainly, type Verdict, worstFirst } from "./verdict.ts";
import { explained, MIGRATE, namesOf, TRY_ON_COPY, UNDO_OR_NEW_TABLE } from "./wording.ts";

/** What changed columns do to a table whose loaded rows stay. */
export function loadedColumnVerdicts(edit: ModelEdit): Verdict[] {
  const regrained = edit.columns.flatMap((change) => otherMeaning(change, edit) ?? []);
  const meanings = regrained.map((what) =>
    certainly("breaking", what, "Loaded and new rows do not mean the same.", UNDO_OR_NEW_TABLE),
  );
  const customCode = ofKind(edit.columns, "custom-code").map(({ cause }) =>
    explained("breaking", [], { cause, certain: false }, "new rows may not match the loaded ones.", TRY_ON_COPY),
  );
  return [...meanings, ...customCode, ...valueVerdicts(edit), ...shapeVerdicts(edit)];
}

function otherMeaning(change: ColumnChange, { old, now }: ModelEdit): string | undefined {
  switch (change.kind) {
    case "other-kind":
      return `It becomes a ${now.type}, and was a ${old.type}.`;
    case "other-grain":
      return `Its grain changes from ${listed(old.table.grain)} to ${listed(now.table.grain)}.`;
    case "other-parents":
      return `The keys that it relates change, by ${namesOf(change.columns)}.`;
    case "other-role":
      return `${change.now.name} is loaded as ${roleName(change.now)}, no longer as ${roleName(change.old)}.`;
    default:
      return undefined;
  }
}

const HASH_ROLES = new Set(["key", "foreign-key", "hashdiff"]);

/** A payload column that is renamed together with its source column keeps its values, so only the rename is news. */
function followsItsSource({ old, now, difference }: Extract<ColumnChange, { kind: "new-recipe" }>): boolean {
  const raw = difference.rawColumns;
  if (!raw || now.role !== "payload") return false;
  return isSameColumn(raw.old, old.name) && isSameColumn(raw.now, now.name);
}

/** One verdict for each cause, with the worst that it does. */
function valueVerdicts({ now: model, columns }: ModelEdit): Verdict[] {
  const recomputed = ofKind(columns, "new-recipe").filter((change) => !followsItsSource(change));
  const changed = recomputed.map(({ now, difference }) => ({
    now,
    difference,
    ...effectOn(model, now, difference),
  }));
  return [...groupBy(changed, ({ difference }) => difference.cause).values()].flatMap((group) => {
    const sorted = worstFirst(group);
    const [worst] = sorted;
    if (!worst) return [];
    const { impact, effect, advice, difference } = worst;
    const affected = sorted.map(({ now }) => now);
    const roles = affected.map(({ role }) => role);
    const areHashes = roles.every((role) => HASH_ROLES.has(role));
    const mayMigrate = difference.isSetting || (areHashes && (difference.certain || worst.now.role === "hashdiff"));
    const canRehash = difference.isSetting && packageNamed(model.package)?.rehasher;
    const rehash = canRehash ? " For a var alone, dbtv-gen rehash does so too." : "";
    const remedy = mayMigrate ? `${MIGRATE}${rehash} Without a migration: ${advice}` : advice;
    return { ...explained(impact, affected, difference, effect, remedy), guards: valueGuards(roles) };
  });
}

interface Effect {
  impact: Impact;
  effect: string;
  advice: string;
}

const UPDATE = "update the loaded rows before the next run.";
const breaking = (effect: string): Effect => ({ impact: "breaking", effect, advice: UNDO_OR_NEW_TABLE });
const migration = (effect: string, advice: string): Effect => ({ impact: "migration", effect, advice });

function effectOn(model: Model, column: Column, { onlyWhere }: Difference): Effect {
  const { table } = model;
  const { name, role } = column;
  const isInGrain = table.grain.some((other) => isSameColumn(other, name));
  if (role === "key" && table.kind === "satellite")
    return breaking("each key starts a second history, cut off from the loaded one.");
  if (role === "key")
    return breaking("loaded business keys come in again under new keys, which no loaded row points to.");
  if (role === "foreign-key")
    return breaking("new rows point to other keys than loaded rows do for the same business key.");
  if (role === "dependent-key") return breaking("new rows do not line up with the loaded rows of their key.");
  if (role === "hashdiff") {
    const which = onlyWhere ? `only a key with a value in ${listed(onlyWhere, "or")}` : "each key that arrives again";
    const advice = `Accept those rows, or ${UPDATE} Do not repeat a past load, whose rows would share a load date with the loaded ones.`;
    return migration(`${which} gets one more row, though its source has not changed.`, advice);
  }
  if (table.endDate !== undefined && isSameColumn(table.endDate, name))
    return breaking("relationships that are still valid count as closed, or closed ones as open.");
  if (role === "load-date" && isInGrain)
    return breaking("new versions may sort before loaded ones, and are then skipped or never count as the latest.");
  const marks = rowInputs(table).flatMap(({ highWaterMark }) => highWaterMark ?? []);
  const skipsOldRows = table.skipsOldRows || materialization(model) !== "incremental";
  if (role === "load-date" && skipsOldRows)
    return breaking("rows dated before the latest loaded one are skipped for good.");
  if (role === "record-source" && marks.some(({ recordSources }) => recordSources))
    return migration(
      "rows whose record source no longer matches rsrc_static are skipped.",
      "Add the new value to rsrc_static.",
    );
  if (isInGrain) return migration("each key that arrives again gets one more row.", `Accept those rows, or ${UPDATE}`);
  if (role === "load-date" || role === "record-source") {
    return {
      impact: "safe",
      effect: `new rows get the new ${roleName(column)}; loaded rows keep theirs, and none loads again.`,
      advice: "",
    };
  }
  return migration(
    "loaded rows keep values of the old kind, beside new rows of the new kind.",
    `Accept that, or ${UPDATE}`,
  );
}

function shapeVerdicts({ now, columns }: ModelEdit): Verdict[] {
  const mode = configText(now, "on_schema_change") ?? "ignore";
  const added = ofKind(columns, "column-added").map(({ column }) => column);
  const removed = ofKind(columns, "column-removed").map(({ column }) => column);
  return [
    ...ofKind(columns, "column-renamed").map((change) => renamedColumn(change.old.name, change.now.name, mode)),
    ...(added.length > 0 ? [gainedColumns(added, removed, mode)] : []),
    ...(removed.length > 0 ? [lostColumns(removed, mode)] : []),
  ];
}

function renamedColumn(from: string, to: string, onSchemaChange: string): Verdict {
  const effect =
    onSchemaChange === "sync_all_columns"
      ? "dbt would drop the old column with its values."
      : "The next run fails, or leaves the values in the old column.";
  return certainly("migration", `The column ${from} becomes ${to}.`, effect, MIGRATE);
}

function gainedColumns(columns: readonly Column[], removed: readonly Column[], onSchemaChange: string): Verdict {
  const effect = ["append_new_columns", "sync_all_columns"].includes(onSchemaChange)
    ? "dbt alters the table on the next run."
    : "dbt does not add columns to a loaded table, so the values are not stored or the run fails.";
  const nulls = "Loaded rows hold null there, and a key gets a value only with its next new row.";
  const rename =
    removed.length > 0
      ? `If one is the new name of ${namesOf(removed).replace(/ and (?!.* and )/, " or ")}, say so with columns: {NEW: {renamed_from: OLD}}: a rename alone may add no row, so the current rows would stay null.`
      : "";
  return certainly("migration", `It gains ${namesOf(columns)}.`, effect, nulls, MIGRATE, rename);
}

function lostColumns(columns: readonly Column[], onSchemaChange: string): Verdict {
  const what = `It loses ${namesOf(columns)}.`;
  if (onSchemaChange === "sync_all_columns") {
    const effect = "With on_schema_change: sync_all_columns, the next run drops the loaded values for good.";
    return certainly("breaking", what, effect, MIGRATE);
  }
  const effect =
    onSchemaChange === "append_new_columns"
      ? "Loaded rows keep their values, and new rows hold null."
      : "The next run fails while the table has more columns than the model.";
  return certainly("migration", what, effect, MIGRATE);
}

function roleName({ role }: Column): string {
  return role.replaceAll("-", " ");
}
