// What `renamed_from` says. It may stay in a config, so it counts only where the earlier version did not say the same.

import { isSameColumn } from "../syntax/sql/names.ts";
import type { Model } from "../vault/model.ts";
import type { Column } from "../vault/table.ts";
import type { Vault } from "../vault/vault.ts";

export function newlyRenamedFrom({ name, renamedFrom }: Model, earlier: Vault): string | undefined {
  return earlier.byName.get(name)?.renamedFrom === renamedFrom ? undefined : renamedFrom;
}

/** The model of the earlier vault that this one says it was. A name without its prefix is that of a model of its kind. */
export function declaredPredecessor(model: Model, earlier: Vault): Model | undefined {
  const name = newlyRenamedFrom(model, earlier);
  if (name === undefined) return undefined;
  const namesakes = earlier.models.filter((old) => old.name === name || old.baseName === name);
  return namesakes.find(({ type }) => type === model.type) ?? earlier.byName.get(name);
}

/** The columns that `now` says are renamed: each new name with the old one. */
export function newlyRenamedColumns(old: Model | undefined, now: Model): { name: string; was: string }[] {
  return [...now.columnNotes].flatMap(([id, { name, renamedFrom: was }]) =>
    was && old?.columnNotes.get(id)?.renamedFrom !== was ? { name, was } : [],
  );
}

/** The renamed columns as pairs of the old and the new one. A table that passes columns on has some that no config names. */
export function declaredRenames(
  old: Model,
  now: Model,
  before: readonly Column[],
  after: readonly Column[],
): [Column, Column][] {
  const find = ({ table }: Model, columns: readonly Column[], name: string): Column | undefined =>
    columns.find((column) => isSameColumn(column.name, name)) ??
    (table.passThrough && table.keepsHistory ? { name, role: table.passThrough.role, path: [] } : undefined);
  return newlyRenamedColumns(old, now).flatMap(({ name, was }) => {
    const [from, to] = [find(old, before, was), find(now, after, name)];
    return from && to ? [[from, to]] : [];
  });
}
