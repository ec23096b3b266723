// Finds the hub or link that a hashed column leads to by what is hashed, whatever the column is called.
import { cached, groupBy } from "../../base/collections.ts";
import { columnId } from "../../syntax/sql/names.ts";
import type { Model } from "../model.ts";
import type { Input } from "../table.ts";
import { relationName, type Vault } from "../vault.ts";
import { makeupOfOperand } from "./makeup.ts";
import { rootOf } from "./stages.ts";
import { type Computed, columnNamed, inHashOrder, isComputed, namesInInput, originOf, rowInputs } from "./walk.ts";

/** Column names that many unrelated tables have, and constants. Two hashes of only these need not be the same key. */
const GENERIC = /^(id|key|code|no|nr|num|number|name|ref|uuid|guid|pk|bk|nk|type|value|!.*)$/;

/** A key's name without the usual prefix or suffix of a hash key: `customer` for `CUSTOMER_HK` and `hk_customer_h`. */
export function stemOf(key: string): string {
  return columnId(key).replace(/^(hk|h)_|_(hk|pk|fk|hkey|hashkey|key|h|l)$/g, "");
}

/** The hashes that fill a model's column: from one source of rows, or from all. */
export function hashesFilling(vault: Vault, { table }: Model, name: string, only?: Input): Computed[] {
  const column = columnNamed(table, name);
  if (!column) return [];
  return (only ? [only] : rowInputs(table))
    .flatMap((input) => namesInInput(column, input).map((read) => originOf(vault, input, read)))
    .filter(isComputed)
    .filter(({ formula }) => formula.hash && !formula.hash.excludes);
}

/** The hubs and links whose key is hashed in the same way from the same columns of the same raw table. */
export function ownersOfSameHash(vault: Vault, hashes: readonly Computed[]): Model[] {
  const found = hashes.flatMap((hash) => keysByIdentity(vault).get(identityOf(vault, hash)) ?? []);
  return [...new Set(found.map(({ owner }) => owner))];
}

/** Those whose key is hashed from columns of the same names. A key `ITEM_HK` that hashes `ID` also matches `ITEM_ID`. */
export function ownersOfSameNames(vault: Vault, hashes: readonly Computed[]): Model[] {
  const specific = hashes.filter((hash) => partNames(hash).some((name) => !GENERIC.test(name)));
  const found = specific.flatMap((hash) => keysByNames(vault).get(labelOf(hash, partNames(hash))) ?? []);
  return [...new Set(found.map(({ owner }) => owner))];
}

const keysOf = cached((vault: Vault) =>
  vault.models
    .filter(({ table }) => (table.kind === "hub" || table.kind === "link") && table.key.length === 1)
    .flatMap((owner) => hashesFilling(vault, owner, owner.table.key[0] ?? "").map((hash) => ({ owner, hash }))),
);

const keysByIdentity = cached((vault: Vault) => groupBy(keysOf(vault), ({ hash }) => identityOf(vault, hash)));

const keysByNames = cached((vault: Vault) => {
  const labelled = keysOf(vault).flatMap(({ owner, hash }) => {
    const stem = stemOf(owner.table.key[0] ?? "");
    const names = partNames(hash);
    const qualified = names.map((name) => (GENERIC.test(name) && !name.startsWith("!") ? `${stem}_${name}` : name));
    return [names, qualified].map((parts) => ({ owner, label: labelOf(hash, parts) }));
  });
  return groupBy(labelled, ({ label }) => label);
});

function identityOf(vault: Vault, hash: Computed): string {
  const parts = inHashOrder(hash.formula).map((operand) => {
    const { columns, sql, constants } = makeupOfOperand(vault, hash, operand);
    return [columns.map(columnId), sql, constants];
  });
  return JSON.stringify([hash.formula.hash?.scheme, relationName(rootOf(vault, hash.model)), parts]);
}

function partNames({ formula }: Computed): string[] {
  return inHashOrder(formula).map(({ kind, text }) => (kind === "constant" ? `!${text}` : columnId(text)));
}

function labelOf({ formula }: Computed, names: readonly string[]): string {
  return JSON.stringify([formula.hash?.scheme, names]);
}
