// What is true of each warehouse, whatever the macro package. What a package does on one is stated with that package.

import { own } from "../../base/value.ts";
import { backquotedName, escapedSqlString, sqlName, sqlString } from "../../syntax/sql/names.ts";
import type { WarehouseTypes } from "./types.ts";
import {
  BIGQUERY_TYPES,
  DATABRICKS_TYPES,
  DUCKDB_TYPES,
  POSTGRES_TYPES,
  SNOWFLAKE_TYPES,
  STANDARD_TYPES,
} from "./types.ts";

export interface Warehouse {
  /** Its name in messages. */
  title: string;
  quoteName(name: string): string;
  quoteString(text: string): string;
  /** What it does to a name without quotes. With `ignored`, letter case never tells two columns apart. */
  nameCase?: "lower" | "upper" | "ignored";
  /** Whether letter case tells two tables apart, though not two columns. */
  tableCaseMatters?: boolean;
  /** What a column's or a table's name cannot hold even in quotes. */
  forbidden: { column: RegExp; table: RegExp };
  /** In bytes. */
  longestName: number;
  /** Whether it takes words such as `end` and `user` as column names. */
  reservesFewWords?: boolean;
  /** Whether an item of a select list can use the name of an earlier item. */
  hasLateralAliases?: boolean;
  types: WarehouseTypes;
}

const CONTROL = /\p{Cc}/gu;

const STANDARD: Warehouse = {
  title: "the warehouse",
  // Unknown, so no name is refused for its length.
  longestName: Infinity,
  quoteName: sqlName,
  quoteString: sqlString,
  forbidden: { column: CONTROL, table: CONTROL },
  types: STANDARD_TYPES,
};

const SPARK: Warehouse = {
  ...STANDARD,
  title: "Spark",
  longestName: 255,
  quoteName: (name) => backquotedName(name, "doubled"),
  quoteString: escapedSqlString,
  nameCase: "ignored",
  forbidden: { column: CONTROL, table: /[\p{Cc} ./]/gu },
  types: DATABRICKS_TYPES,
};

const T_SQL: Warehouse = { ...STANDARD, title: "SQL Server", nameCase: "ignored", longestName: 128 };

/** By the `type` of a dbt target. */
export const WAREHOUSES = {
  bigquery: {
    ...STANDARD,
    title: "BigQuery",
    longestName: 255,
    quoteName: (name) => backquotedName(name, "escaped"),
    quoteString: escapedSqlString,
    nameCase: "ignored",
    tableCaseMatters: true,
    forbidden: { column: /[\p{Cc}!"$()*,./;?@[\\\]^`{}~]/gu, table: /[^\p{L}\p{M}\p{N}_ -]/gu },
    types: BIGQUERY_TYPES,
  },
  databricks: { ...SPARK, title: "Databricks", reservesFewWords: true, hasLateralAliases: true },
  duckdb: { ...STANDARD, title: "DuckDB", longestName: 255, nameCase: "ignored", types: DUCKDB_TYPES },
  fabric: { ...T_SQL, title: "Fabric" },
  postgres: { ...STANDARD, title: "Postgres", nameCase: "lower", longestName: 63, types: POSTGRES_TYPES },
  redshift: { ...STANDARD, title: "Redshift", longestName: 127, nameCase: "ignored" },
  snowflake: {
    ...STANDARD,
    title: "Snowflake",
    longestName: 255,
    quoteString: escapedSqlString,
    nameCase: "upper",
    reservesFewWords: true,
    hasLateralAliases: true,
    types: SNOWFLAKE_TYPES,
  },
  spark: SPARK,
  sqlserver: T_SQL,
  synapse: { ...T_SQL, title: "Synapse" },
} satisfies Record<string, Warehouse>;

/** An adapter that is not listed is taken to follow standard SQL. */
export function warehouse(adapter: string): Warehouse {
  return own<Warehouse>(WAREHOUSES, adapter) ?? STANDARD;
}

/** A name of at most this many bytes fits on every warehouse. */
export const PORTABLE_NAME_BYTES = Math.min(...Object.values(WAREHOUSES).map(({ longestName }) => longestName));
