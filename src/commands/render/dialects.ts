import type { Family } from "../../sources/types.ts";
import { backquotedName, escapedSqlString, sqlName, sqlString } from "../../syntax/sql/quote.ts";

/** How a warehouse spells a table. */
export interface Dialect {
  name(name: string): string;
  string(text: string): string;
  /** What a column's or a table's name cannot hold even in quotes. */
  forbidden: { column: RegExp; table: RegExp };
  /** In bytes. */
  longestName: number;
  types: Record<Exclude<Family, "decimal" | "unknown">, string>;
  /** The longest VARCHAR that can be declared. 0 where a length is not kept. */
  longestVarchar: number;
  /** Undefined where the warehouse has no such number. */
  decimal(precision: number, scale: number): string | undefined;
  /** For a decimal that states no size. */
  anyDecimal: string;
  /** How a column numbers its rows: by this clause, by a sequence, or failing both with a UUID. */
  identity: ((seed: string, increment: string) => string) | "sequence" | "uuid";
  /** How a comment is given: by a clause, by one that takes `=` for the table, as an option, or by a statement. */
  comments: "clause" | "assigned" | "option" | "statement";
  /** Whether a primary key has no name and is marked as unchecked. */
  bareKey?: boolean;
  /** The column names that a table can have only with `tableProperty`. */
  unusualNames?: { pattern: RegExp; tableProperty: string };
}

const CONTROL = /\p{Cc}/gu;

const STANDARD_TYPES: Dialect["types"] = {
  text: "VARCHAR",
  longText: "VARCHAR",
  smallint: "SMALLINT",
  integer: "INTEGER",
  bigint: "BIGINT",
  float: "DOUBLE",
  boolean: "BOOLEAN",
  date: "DATE",
  time: "TIME",
  timestamp: "TIMESTAMP",
  timestampTz: "TIMESTAMPTZ",
  binary: "BINARY",
  uuid: "UUID",
  json: "JSON",
};

const STRINGS = { text: "STRING", longText: "STRING", uuid: "STRING" };

const upTo = (most: number, type: string) => (precision: number, scale: number) =>
  precision <= most ? `${type}(${precision},${scale})` : undefined;

const generated = (seed: string, increment: string) =>
  `GENERATED ALWAYS AS IDENTITY${seed === "1" && increment === "1" ? "" : ` (START WITH ${seed} INCREMENT BY ${increment})`}`;

const STANDARD = {
  name: sqlName,
  string: sqlString,
  forbidden: { column: CONTROL, table: CONTROL },
  longestName: 255,
  longestVarchar: 0,
  decimal: upTo(38, "DECIMAL"),
  anyDecimal: "DECIMAL(38,10)",
};

export const DIALECTS = {
  databricks: {
    ...STANDARD,
    name: (name) => backquotedName(name, "doubled"),
    string: escapedSqlString,
    forbidden: { column: CONTROL, table: /[\p{Cc} ./]/gu },
    types: { ...STANDARD_TYPES, ...STRINGS, integer: "INT", time: "STRING", timestampTz: "TIMESTAMP", json: "STRING" },
    identity: generated,
    comments: "clause",
    unusualNames: { pattern: /[ ,;{}()=]/, tableProperty: "TBLPROPERTIES ('delta.columnMapping.mode' = 'name')" },
  },
  snowflake: {
    ...STANDARD,
    string: escapedSqlString,
    types: {
      ...STANDARD_TYPES,
      timestamp: "TIMESTAMP_NTZ",
      timestampTz: "TIMESTAMP_TZ",
      uuid: "VARCHAR(36)",
      json: "VARIANT",
    },
    longestVarchar: 16_777_216,
    decimal: upTo(38, "NUMBER"),
    anyDecimal: "NUMBER(38,10)",
    identity: (seed, increment) => `IDENTITY(${seed},${increment})`,
    comments: "assigned",
  },
  bigquery: {
    ...STANDARD,
    name: (name) => backquotedName(name, "escaped"),
    string: escapedSqlString,
    forbidden: { column: /[\p{Cc}!"$()*,./;?@[\\\]^`{}~]/gu, table: /[^\p{L}\p{M}\p{N}_ -]/gu },
    types: {
      ...STANDARD_TYPES,
      ...STRINGS,
      smallint: "INT64",
      integer: "INT64",
      bigint: "INT64",
      float: "FLOAT64",
      boolean: "BOOL",
      timestamp: "DATETIME",
      timestampTz: "TIMESTAMP",
      binary: "BYTES",
    },
    decimal: (precision, scale) => {
      if (scale <= 9 && precision - scale <= 29) return `NUMERIC(${precision},${scale})`;
      return scale <= 38 && precision - scale <= 38 ? `BIGNUMERIC(${precision},${scale})` : undefined;
    },
    anyDecimal: "BIGNUMERIC",
    identity: "uuid",
    comments: "option",
    bareKey: true,
  },
  postgres: {
    ...STANDARD,
    longestName: 63,
    types: {
      ...STANDARD_TYPES,
      text: "TEXT",
      longText: "TEXT",
      float: "DOUBLE PRECISION",
      binary: "BYTEA",
      json: "JSONB",
    },
    longestVarchar: 10_485_760,
    decimal: upTo(1000, "NUMERIC"),
    anyDecimal: "NUMERIC",
    identity: generated,
    comments: "statement",
  },
  duckdb: { ...STANDARD, types: { ...STANDARD_TYPES, binary: "BLOB" }, identity: "sequence", comments: "statement" },
} satisfies Record<string, Dialect>;

export type DialectName = keyof typeof DIALECTS;
