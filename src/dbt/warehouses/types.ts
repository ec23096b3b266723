/** The kinds of column type that every warehouse has, apart from decimals. */
export type TypeFamily =
  | "text"
  | "longText"
  | "smallint"
  | "integer"
  | "bigint"
  | "float"
  | "boolean"
  | "date"
  | "time"
  | "timestamp"
  | "timestampTz"
  | "binary"
  | "uuid"
  | "json";

/** How a warehouse spells its column types. */
export interface WarehouseTypes {
  names: Record<TypeFamily, string>;
  /** The longest VARCHAR that can be declared. 0 where a length is not kept. */
  longestVarchar: number;
  /** Undefined where the warehouse has no such number. */
  decimal(precision: number, scale: number): string | undefined;
  /** For a decimal that states no size. */
  anyDecimal: string;
}

const NAMES: WarehouseTypes["names"] = {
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

export const STANDARD_TYPES: WarehouseTypes = {
  names: NAMES,
  longestVarchar: 0,
  decimal: upTo(38, "DECIMAL"),
  anyDecimal: "DECIMAL(38,10)",
};

export const DUCKDB_TYPES: WarehouseTypes = { ...STANDARD_TYPES, names: { ...NAMES, binary: "BLOB" } };

export const DATABRICKS_TYPES: WarehouseTypes = {
  ...STANDARD_TYPES,
  names: { ...NAMES, ...STRINGS, integer: "INT", time: "STRING", timestampTz: "TIMESTAMP", json: "STRING" },
};

export const SNOWFLAKE_TYPES: WarehouseTypes = {
  names: { ...NAMES, timestamp: "TIMESTAMP_NTZ", timestampTz: "TIMESTAMP_TZ", uuid: "VARCHAR(36)", json: "VARIANT" },
  longestVarchar: 16_777_216,
  decimal: upTo(38, "NUMBER"),
  anyDecimal: "NUMBER(38,10)",
};

export const BIGQUERY_TYPES: WarehouseTypes = {
  names: {
    ...NAMES,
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
  longestVarchar: 0,
  decimal: (precision, scale) => {
    if (scale <= 9 && precision - scale <= 29) return `NUMERIC(${precision},${scale})`;
    return scale <= 38 && precision - scale <= 38 ? `BIGNUMERIC(${precision},${scale})` : undefined;
  },
  anyDecimal: "BIGNUMERIC",
};

export const POSTGRES_TYPES: WarehouseTypes = {
  names: { ...NAMES, text: "TEXT", longText: "TEXT", float: "DOUBLE PRECISION", binary: "BYTEA", json: "JSONB" },
  longestVarchar: 10_485_760,
  decimal: upTo(1000, "NUMERIC"),
  anyDecimal: "NUMERIC",
};
