// What is true of each warehouse, whatever the macro package. What a package does on one is stated with that package.

import { own } from "../../base/value.ts";
import { backquotedName, escapedSqlString, sqlName, sqlString } from "../../syntax/sql/names.ts";
import { FOREIGN_TYPES } from "./foreign-types.ts";
import { OWN_WORDS } from "./own-words.ts";
import { POSTGRES_TEXT_ONLY, type TextOnlyTypes } from "./text-only-types.ts";
import {
  BIGQUERY_TYPES,
  DATABRICKS_TYPES,
  DUCKDB_TYPES,
  POSTGRES_TYPES,
  SNOWFLAKE_TYPES,
  STANDARD_TYPES,
  type WarehouseTypes,
} from "./types.ts";

export interface Warehouse {
  /** Its name in messages. */
  title: string;
  /** The adapter whose macros dbt takes where a package has none for this one. */
  parent?: string;
  quoteName(name: string): string;
  /** The characters that can open a quoted name. Where `"` is not among them, it opens a string. */
  nameQuotes: string;
  quoteString(text: string): string;
  /** What it does to a name without quotes. With `ignored`, letter case never tells two columns apart. */
  nameCase?: "lower" | "upper" | "ignored";
  /** Whether letter case tells two tables apart, though not two columns. */
  tableCaseMatters?: boolean;
  /** What the name of a column, table or schema cannot hold even in quotes. */
  forbidden: { column: RegExp; table: RegExp; schema: RegExp };
  /** In bytes. */
  longestName: number;
  /** Whether it takes words such as `end` and `user` as column names. */
  reservesFewWords?: boolean;
  /** The words that it reserves beside those that most warehouses do. */
  reservedWords?: ReadonlySet<string>;
  /** Types of other warehouses that it lacks, each with its own. */
  foreignTypes?: Readonly<Record<string, string>>;
  /** Whether an item of a select list can use the name of an earlier item. */
  hasLateralAliases?: boolean;
  /** Whether it speaks the T-SQL of SQL Server. */
  isTSql?: boolean;
  /** Whether dbt's configs `hours_to_expiration` and `partition_expiration_days` make it delete rows. */
  expiresRows?: boolean;
  textOnlyTypes?: TextOnlyTypes;
  /** Where a decimal without a scale keeps the zeros at its end: the function that removes them. */
  trimScale?: string;
  types: WarehouseTypes;
}

const CONTROL = /\p{Cc}/gu;

const STANDARD: Warehouse = {
  title: "the warehouse",
  // Unknown, so no name is refused for its length.
  longestName: Infinity,
  quoteName: sqlName,
  nameQuotes: '"`[',
  quoteString: sqlString,
  forbidden: { column: CONTROL, table: CONTROL, schema: CONTROL },
  types: STANDARD_TYPES,
};

const SPARK: Warehouse = {
  ...STANDARD,
  title: "Spark",
  longestName: 255,
  quoteName: (name) => backquotedName(name, "doubled"),
  quoteString: escapedSqlString,
  nameCase: "ignored",
  forbidden: { column: CONTROL, table: /[\p{Cc} ./]/gu, schema: /[\p{Cc} ./]/gu },
  nameQuotes: "`",
  foreignTypes: FOREIGN_TYPES.spark,
  types: DATABRICKS_TYPES,
};

const T_SQL: Warehouse = {
  ...STANDARD,
  title: "SQL Server",
  isTSql: true,
  nameCase: "ignored",
  longestName: 128,
  nameQuotes: '"[',
  reservedWords: OWN_WORDS.tSql,
  foreignTypes: FOREIGN_TYPES.tSql,
};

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
    expiresRows: true,
    forbidden: { column: /[\p{Cc}!"$()*,./;?@[\\\]^`{}~]/gu, table: /[^\p{L}\p{M}\p{N}_ -]/gu, schema: /\W/gu },
    nameQuotes: "`",
    reservedWords: OWN_WORDS.bigquery,
    foreignTypes: FOREIGN_TYPES.bigquery,
    types: BIGQUERY_TYPES,
  },
  databricks: { ...SPARK, title: "Databricks", parent: "spark", reservesFewWords: true, hasLateralAliases: true },
  duckdb: {
    ...STANDARD,
    title: "DuckDB",
    nameQuotes: '"',
    reservedWords: OWN_WORDS.duckdb,
    longestName: 255,
    nameCase: "ignored",
    types: DUCKDB_TYPES,
  },
  fabric: { ...T_SQL, title: "Fabric" },
  postgres: {
    ...STANDARD,
    title: "Postgres",
    nameQuotes: '"',
    reservedWords: OWN_WORDS.postgres,
    foreignTypes: FOREIGN_TYPES.postgres,
    nameCase: "lower",
    longestName: 63,
    textOnlyTypes: POSTGRES_TEXT_ONLY,
    trimScale: "trim_scale",
    types: POSTGRES_TYPES,
  },
  redshift: {
    ...STANDARD,
    title: "Redshift",
    parent: "postgres",
    reservedWords: OWN_WORDS.redshift,
    foreignTypes: FOREIGN_TYPES.redshift,
    longestName: 127,
    nameCase: "ignored",
  },
  snowflake: {
    ...STANDARD,
    title: "Snowflake",
    nameQuotes: '"',
    reservedWords: OWN_WORDS.snowflake,
    foreignTypes: FOREIGN_TYPES.snowflake,
    longestName: 255,
    quoteString: escapedSqlString,
    nameCase: "upper",
    reservesFewWords: true,
    hasLateralAliases: true,
    types: SNOWFLAKE_TYPES,
  },
  spark: SPARK,
  sqlserver: T_SQL,
  synapse: { ...T_SQL, title: "Synapse", parent: "fabric" },
} satisfies Record<string, Warehouse>;

/** An adapter that is not listed is taken to follow standard SQL. */
export function warehouse(adapter: string): Warehouse {
  return own<Warehouse>(WAREHOUSES, adapter) ?? STANDARD;
}

/** A name of at most this many bytes fits on every warehouse. */
export const PORTABLE_NAME_BYTES = Math.min(...Object.values(WAREHOUSES).map(({ longestName }) => longestName));
