import { groupBy } from "../../../base/collections.ts";
import { singular, snakeCase } from "../../../base/names.ts";
import type { SourceTable } from "../table.ts";

const KEY_ENDINGS = ["id", "key", "pk", "code", "no", "number"];

/** A catalog holds no constraints. Where no test states them either, the names of the columns are all there is. */
export function guessFromNames(tables: readonly SourceTable[]): void {
  const fromCatalog = tables.filter(({ relation }) => relation);
  for (const table of fromCatalog) guessKey(table);
  const byKeyName = groupBy(
    fromCatalog.filter(({ primaryKey }) => primaryKey.length === 1),
    nameElsewhere,
  );
  for (const table of fromCatalog) {
    // A table with a stated reference is taken to have all of them stated.
    if (table.references.length === 0) guessReferences(table, byKeyName);
    guessJoinKey(table);
  }
}

/** `crm_customers` may be keyed by `crm_customer_id` or `customer_id`, but `order_items` hardly by `item_id`. */
function stemsOf(table: SourceTable): string[] {
  return [snakeCase(table.name), withoutPrefix(table)].flatMap((stem) => [singular(stem), stem]);
}

function withoutPrefix({ name }: SourceTable): string {
  return snakeCase(name).replace(/^(raw|src|stg|tbl|dim|crm|erp|t)_/, "");
}

/** What one of its rows is: `customer` for `crm_customers`. */
function entityOf(table: SourceTable): string {
  return singular(withoutPrefix(table));
}

function guessKey(table: SourceTable): void {
  if (table.primaryKey.length > 0 || table.uniqueKeys.length > 0) return;
  const byName = new Map(table.columns.map(({ name }) => [snakeCase(name), name]));
  const stems = stemsOf(table);
  const likely = [
    "id",
    ...KEY_ENDINGS.flatMap((ending) => stems.flatMap((stem) => [`${stem}_${ending}`, stem + ending])),
  ];
  const key = likely.map((name) => byName.get(name)).find(Boolean);
  if (key) Object.assign(table, { primaryKey: [key], keyGuessed: true });
}

/** What other tables would call this table's key. */
function nameElsewhere(table: SourceTable): string {
  const key = snakeCase(table.primaryKey[0] ?? "");
  return KEY_ENDINGS.includes(key) ? `${entityOf(table)}_${key}` : key;
}

function guessReferences(table: SourceTable, byKeyName: ReadonlyMap<string, SourceTable[]>): void {
  for (const { name } of table.columns) {
    if (table.primaryKey.length === 1 && table.primaryKey[0] === name) continue;
    // billing_customer_id is a role of customer_id.
    const words = snakeCase(name).split("_");
    const endings = words.slice(0, -1).map((_, i) => words.slice(i).join("_"));
    const candidates = endings.map((ending) => byKeyName.get(ending)).find(Boolean) ?? [];
    const [target, ...others] =
      candidates.length > 1 ? candidates.filter((t) => t.schema === table.schema) : candidates;
    if (!target || others.length > 0) continue;
    const reference = { columns: [name], targetColumns: target.primaryKey, table: target, guessed: true };
    table.references.push({ ...reference, target: { name: target.name, schema: target.schema } });
  }
}

/** `order_products` is keyed by its references to orders and products. */
function guessJoinKey(table: SourceTable): void {
  if (table.primaryKey.length > 0 || table.uniqueKeys.length > 0) return;
  const words = `_${snakeCase(table.name).split("_").map(singular).join("_")}_`;
  const named = table.references.filter((found) => found.table && words.includes(`_${entityOf(found.table)}_`));
  if (named.length > 1) Object.assign(table, { primaryKey: named.flatMap(({ columns }) => columns), keyGuessed: true });
}
