import { snakeCase } from "../../../base/names.ts";
import { isReservedAnywhere } from "../../../dbt/reserved-words.ts";
import type { SourceTable } from "../../../sources/table.ts";

/** Postgres cuts a longer name off. */
export const LONGEST_COLUMN = 63;

const IGNORE_CASE = ["duckdb", "databricks", "spark", "bigquery", "redshift", "sqlserver", "fabric", "synapse"];

/** A name that needs no quotes in any warehouse. */
export function plainWord(name: string, fallback: string): string {
  const word = snakeCase(name) || fallback;
  return /^\d/.test(word) ? `${fallback}_${word}` : word;
}

/** Whether SQL finds a table's or column's name only in quotes, on these warehouses or on any if none is known. */
export function needsQuotes(name: string, table: SourceTable, adapters: readonly string[]): boolean {
  if (!/^[A-Za-z_]\w*$/.test(name) || isReservedAnywhere(name)) return true;
  if (adapters.length > 0 && adapters.every((adapter) => IGNORE_CASE.includes(adapter))) return false;
  const [isLower, isUpper] = [name === name.toLowerCase(), name === name.toUpperCase()];
  const isInWarehouse = (adapter: string) => table.relation !== undefined && adapters.includes(adapter);
  if (table.vendor === "postgres" || isInWarehouse("postgres")) return !isLower;
  // Elsewhere a name in one case is taken to have been created without quotes.
  return isInWarehouse("snowflake") ? !isUpper : !isLower && !isUpper;
}
