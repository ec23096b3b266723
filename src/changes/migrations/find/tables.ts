// Which loaded table becomes which, and where each of its columns comes from.

import { listed } from "../../../base/words.ts";
import { columnId, isSameColumn } from "../../../syntax/sql/names.ts";
import { columnNamed } from "../../../vault/lineage/walk.ts";
import type { Model } from "../../../vault/model.ts";
import type { Column } from "../../../vault/table.ts";
import { type ColumnChange, type ModelEdit, ofKind } from "../../change.ts";
import type { Differences } from "../../difference.ts";
import { ALL_OTHERS } from "../../find/columns.ts";
import { newlyRenamedColumns } from "../../renames.ts";
import { schemeOf } from "../neighbours.ts";
import { allColumns, type StoredColumn, storedColumns } from "../recipes/stored-hashes.ts";
import { type Refusal, refusal } from "../refusal.ts";
import { type ColumnWork, isDeclaredNew, type TableWork } from "../work.ts";
import type { ValueComparison } from "./value-comparison.ts";

const IF_RENAMED =
  "If a column only has a new name, say so: columns: {NEW: {renamed_from: OLD}}. Else keep this table as it is, and load a new model with the change beside it.";

/** The changes after which the loaded rows would mean something else, or be gone. */
export function tableRefusals({ old, now, storage, columns }: ModelEdit, differences: Differences): Refusal[] {
  if (schemeOf(old) !== schemeOf(now))
    return [refusal(now, `${now.package} lays out its tables and ghost records in another way than ${old.package}`)];
  if (storage.some(({ kind }) => kind === "history-dropped" || kind === "rows-replaced"))
    return [
      refusal(now, "with its new config, a run replaces loaded rows", "Undo that change. dbtv-gen diff names it."),
    ];
  const meanings = columns.flatMap((change) => otherMeaning(change) ?? []);
  return [...meanings.map((why) => refusal(now, why, IF_RENAMED)), ...unknownNames(old, now, differences)];
}

function otherMeaning(change: ColumnChange): string | undefined {
  switch (change.kind) {
    case "other-kind":
      return "it becomes another kind of table";
    case "other-grain":
      return "its grain changes, so a loaded row no longer stands for one row";
    case "other-parents":
      return `the keys that it relates change, by ${listed(change.columns.map(({ name }) => name))}`;
    case "other-role":
      return `${change.now.name} gets another role, by which other rows would have been loaded`;
    default:
      return undefined;
  }
}

/** A typo in `renamed_from` would otherwise leave the values behind in a kept column. */
function unknownNames(old: Model, now: Model, { versions: [before, after] }: Differences): Refusal[] {
  const renames = newlyRenamedColumns(old, now);
  return renames.flatMap(({ name, was }) => {
    const place = now.place.at("columns", name, "renamed_from");
    if (after.columns.lacks(now, name))
      return refusal(now, `it has no column ${name} to rename ${was} to`, "Correct the name under columns.", place);
    if (renames.some((other) => other.name !== name && isSameColumn(other.was, was)))
      return refusal(now, `several columns are renamed from ${was}`, "Keep renamed_from on one of them.", place);
    if (!before.columns.lacks(old, was) || before.columns.has(old, name)) return [];
    const guess = before.columns.guess(old, was);
    const hint = guess ? `Did you mean ${guess}?` : "Name a column that the model had, or remove renamed_from.";
    return refusal(now, `${name} is renamed from ${was}, which it did not load`, hint, place);
  });
}

export function tableWork(
  { old, now, columns: changes }: ModelEdit,
  differences: Differences,
  values: ValueComparison,
): TableWork {
  const { vault } = differences.versions[1];
  const columnsOf = (kind: "column-added" | "column-removed") =>
    ofKind(changes, kind).flatMap(({ column }) => (column.name === ALL_OTHERS ? [] : column));
  const renamed = ofKind(changes, "column-renamed");
  const dropped = new Set(columnsOf("column-removed"));
  const added: Column[] = [];
  // A source's column that is renamed for one table is renamed for all that store it.
  for (const column of columnsOf("column-added")) {
    const isNew = isDeclaredNew(now, column);
    const former = [...dropped].find((other) => !isNew && values.isCarried(old, other, now, column));
    if (former) {
      dropped.delete(former);
      renamed.push({ kind: "column-renamed", old: former, now: column });
    } else added.push(column);
  }
  const all = [...allColumns(vault, now), ...added, ...renamed.map((pair) => pair.now)];
  const formerNames = new Map(renamed.map((pair) => [columnId(pair.now.name), pair.old.name]));
  const addedIds = new Set(added.map(({ name }) => columnId(name)));
  const columns = [...new Map(all.map((column) => [columnId(column.name), column]))].map(
    ([id, column]): ColumnWork => ({
      column,
      was: addedIds.has(id) ? undefined : (formerNames.get(id) ?? column.name),
    }),
  );
  return { old, now, columns: withKnownValues(columns, storedColumns(vault, now)), dropped: [...dropped] };
}

/** A new column is null in loaded rows, unless it is a constant or a copy of a stored one. */
export function withKnownValues(columns: readonly ColumnWork[], stored: readonly StoredColumn[]): ColumnWork[] {
  const valuesOf = ({ column }: ColumnWork) =>
    stored.find((found) => found.column.name === column.name)?.sources.map(({ value }) => value) ?? [];
  return columns.map((work) => {
    const values = work.was === undefined ? valuesOf(work) : [];
    const [first] = values;
    if (!first) return work;
    if (first.constant !== undefined && values.every(({ constant }) => constant === first.constant))
      return { ...work, constant: first.constant };
    const holdsSame = (other: ColumnWork) => valuesOf(other).every(({ id }, index) => id === values[index]?.id);
    return { ...work, was: columns.find((other) => other.was && valuesOf(other).length > 0 && holdsSame(other))?.was };
  });
}

/** Two columns cannot have one name, and the kept one's values must stay. */
export function takenNames({ old, now, columns, dropped = [] }: TableWork): Refusal[] {
  return columns.flatMap(({ column: { name }, was }) => {
    const id = columnId(name);
    const wasKept = old.columnNotes.get(id)?.kept && !columnNamed(old.table, name);
    const isTaken = wasKept || dropped.some((column) => columnId(column.name) === id);
    if (was === undefined || columnId(was) === id || !isTaken) return [];
    return refusal(now, `${was} would take the name of ${name}, whose values the table keeps`, "Choose another name.");
  });
}
