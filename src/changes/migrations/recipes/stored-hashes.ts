import { cached, groupBy } from "../../../base/collections.ts";
import { isSameColumn } from "../../../syntax/sql/names.ts";
import { ColumnFinder } from "../../../vault/columns.ts";
import { type Computed, namesInInput, rowInputs } from "../../../vault/lineage/walk.ts";
import type { Model } from "../../../vault/model.ts";
import { relationshipsOf } from "../../../vault/relationships.ts";
import type { Column, Input } from "../../../vault/table.ts";
import type { Vault } from "../../../vault/vault.ts";
import { hashBehind, type StagedValue, valueOfColumn } from "./staged-value.ts";

/** A table's column, with what each source of rows fills it from. */
export interface StoredColumn {
  column: Column;
  sources: { input: Input; value: StagedValue; hash?: Computed }[];
}

export function storedColumns(vault: Vault, model: Model): readonly StoredColumn[] {
  return storedIn(vault)(model);
}

export function storedColumn(vault: Vault, model: Model, { name }: Column): StoredColumn | undefined {
  return storedColumns(vault, model).find(({ column }) => column.name === name);
}

const finderOf = cached((vault: Vault) => new ColumnFinder(vault));

/** With those that the table passes through, as far as the vault knows them. */
export function allColumns(vault: Vault, model: Model): readonly Column[] {
  return finderOf(vault).columnsOf(model).columns;
}

const storedIn = cached((vault: Vault) =>
  cached((model: Model): StoredColumn[] => {
    const loaded = allColumns(vault, model).filter(({ role }) => role !== "computed");
    return loaded.map((column) => ({
      column,
      sources: rowInputs(model.table).map((input) => {
        const value = valueOfColumn(vault, input, namesInInput(column, input)[0] ?? column.name);
        return { input, value, hash: hashBehind(value) };
      }),
    }));
  }),
);

export function isHashed({ sources }: StoredColumn): boolean {
  return sources.some(({ hash }) => hash);
}

function isOwner({ table }: Model): boolean {
  return table.kind === "hub" || table.kind === "link";
}

export function keyColumnOf(vault: Vault, model: Model): StoredColumn | undefined {
  return storedColumns(vault, model).find(({ column }) => column.role === "key");
}

/**
 * The name of the hub or link whose key a column holds: the one that its relationship leads to, else the one that
 * loads its key from the very same hash. A hub's or link's own key has none.
 */
export function ownerOf(vault: Vault, model: Model, { column, sources }: StoredColumn): string | undefined {
  if (isOwner(model) && column.role === "key") return undefined;
  const edge = relationshipsOf(vault, model).found.find((found) => isSameColumn(found.column, column.name));
  const parent = edge && vault.byName.get(edge.parent);
  const isKey = (name: string) => isSameColumn(name, edge?.parentColumn ?? "");
  if (edge && (!parent || (isOwner(parent) && parent.table.key.some(isKey)))) return edge.parent;
  const loaders = sources.map(({ hash }) => (hash && ownersByFormula(vault).get(hash.formula)) || []);
  const loadsFromAll = (owner: Model) => loaders.every((others) => others.some((other) => other.owner === owner));
  return loaders[0]?.map(({ owner }) => owner).find(loadsFromAll)?.name;
}

const ownersByFormula = cached((vault: Vault) => {
  const keys = vault.models
    .filter(isOwner)
    .flatMap(
      (owner) => keyColumnOf(vault, owner)?.sources.map(({ hash }) => ({ owner, formula: hash?.formula })) ?? [],
    );
  return groupBy(keys, ({ formula }) => formula);
});

/** The hubs and links of the vault whose keys a table holds. */
export function ownersOf(vault: Vault, model: Model): Model[] {
  if (!model.table.keepsHistory) return [];
  return storedColumns(vault, model).flatMap((stored) => vault.byName.get(ownerOf(vault, model, stored) ?? "") ?? []);
}
