import { snakeCase } from "../../base/names.ts";
import { isReservedAnywhere } from "../../dbt/warehouses/reserved-words.ts";
import { warehouse } from "../../dbt/warehouses/warehouse.ts";
import type { SourceTable } from "../../load/sources/table.ts";

/** A name that needs no quotes in any warehouse. */
export function plainWord(name: string, fallback: string): string {
  const word = snakeCase(name) || fallback;
  return /^\d/.test(word) ? `${fallback}_${word}` : word;
}

/** Whether SQL finds a table's or column's name only in quotes, on these warehouses or on any if none is known. */
export function needsQuotes(name: string, table: SourceTable, adapters: readonly string[]): boolean {
  if (!/^[A-Za-z_]\w*$/.test(name) || isReservedAnywhere(name)) return true;
  if (adapters.length > 0 && adapters.every((adapter) => warehouse(adapter).nameCase === "ignored")) return false;
  const [isLower, isUpper] = [name === name.toLowerCase(), name === name.toUpperCase()];
  const isFoldedTo = (nameCase: string) =>
    table.relation !== undefined && adapters.some((adapter) => warehouse(adapter).nameCase === nameCase);
  if (table.vendor === "postgres" || isFoldedTo("lower")) return !isLower;
  // Elsewhere a name in one case is taken to have been created without quotes.
  return isFoldedTo("upper") ? !isUpper : !isLower && !isUpper;
}
