// How a stored column goes back to the name and the type that it has in its table.
import { type Mapping, mappingOf, type Value } from "../../base/value.ts";
import { PORTABLE_NAME_BYTES, warehouse } from "../../dbt/warehouses/warehouse.ts";
import type { SourceColumn, SourceTable } from "../../load/sources/table.ts";
import { hasJinja } from "../../syntax/jinja/search.ts";
import { sqlName } from "../../syntax/sql/names.ts";
import { typeBeforeText, typeBeforeWidening } from "./column-types.ts";
import { needsQuotes } from "./spelling.ts";
import type { Drafting } from "./table-stage.ts";

export interface Restored {
  /** The column's name in the vault. */
  stored: string;
  /** Its name and its type in the source table. Each is absent where the vault has the same. */
  name?: string;
  type?: string;
}

export function restored(column: SourceColumn, stored: string, table: SourceTable, drafting: Drafting): Restored {
  const isPossible = !hasJinja(column.name) && Buffer.byteLength(column.name) <= PORTABLE_NAME_BYTES;
  const own = needsQuotes(column.name, table, drafting.landing.adapters) ? sqlName(column.name) : column.name;
  return { stored, name: isPossible && own !== stored ? own : undefined, type: restoredType(column, table, drafting) };
}

/** A cast names a type of one warehouse, so a project with several gets none. */
function restoredType({ type }: SourceColumn, table: SourceTable, { landing, conventions }: Drafting) {
  const [adapter, other] = landing.adaptersFor(table);
  if (adapter === undefined || other !== undefined) return undefined;
  if (landing.isText(type, table)) return typeBeforeText(type, warehouse(adapter));
  return conventions.form.widensTypesOn.includes(adapter) ? typeBeforeWidening(type, table.vendor) : undefined;
}

/** `columns` are in the table's order, and `usual` in the order that a rebuild has by itself. */
export function restoringArguments(columns: readonly Restored[], usual: readonly string[]): Mapping {
  const entries = (pick: (column: Restored) => string | undefined) =>
    mappingOf(
      new Map(
        columns.flatMap((column): [string, Value][] => (pick(column) ? [[column.stored, pick(column) ?? null]] : [])),
      ),
    );
  const order = columns.map(({ stored }) => stored);
  // The columns after the last one that is out of place follow by themselves.
  const leading = order.slice(0, order.findLastIndex((name, index) => name !== usual[index]) + 1);
  const given = { rename: entries(({ name }) => name), types: entries(({ type }) => type), column_order: leading };
  return Object.fromEntries(Object.entries(given).filter(([, value]) => Object.keys(value).length > 0));
}
