import { memoized } from "../../base/collections.ts";
import type { TypeFamily } from "../../dbt/warehouses/types.ts";

/** A column's type in the source system. */
export interface DataType {
  /** In capitals and without its sizes, such as `TIMESTAMP WITH TIME ZONE`. Empty where the file gives none. */
  name: string;
  /** Of a text or binary type. Absent for `MAX`. */
  length?: number;
  /** Of a decimal type. */
  precision?: number;
  scale?: number;
}

/** The database products whose types or names need other treatment. */
export type Vendor = "oracle" | "postgres" | "sqlserver";

type Sizes = Omit<DataType, "name">;

const NAMES = {
  text: `CHAR, NCHAR, VARCHAR, NVARCHAR, VARCHAR2, NVARCHAR2, CHARACTER, CHARACTER VARYING, CHAR VARYING, BPCHAR, STRING,
    NATIONAL CHARACTER, NATIONAL CHARACTER VARYING`,
  // Also what no warehouse has a common type for, and every loader writes as text.
  longText: `TEXT, NTEXT, TINYTEXT, MEDIUMTEXT, LONGTEXT, CLOB, NCLOB, LONG, CITEXT, NAME, SYSNAME, ENUM, SET, XML, XMLTYPE,
    GEOGRAPHY, GEOMETRY, SDO_GEOMETRY, HIERARCHYID, SQL_VARIANT, ROWID, UROWID, INET, CIDR, MACADDR, TSVECTOR, INTERVAL`,
  smallint: "SMALLINT, TINYINT, INT2, SMALLSERIAL, BYTEINT, UTINYINT, YEAR, TINYINT UNSIGNED",
  integer: "INT, INTEGER, INT4, MEDIUMINT, SERIAL, USMALLINT, SMALLINT UNSIGNED, MEDIUMINT UNSIGNED",
  bigint: "BIGINT, INT8, INT64, BIGSERIAL, UINTEGER, INT UNSIGNED, INTEGER UNSIGNED",
  decimal:
    "DECIMAL, DEC, NUMERIC, NUMBER, BIGNUMERIC, BIGDECIMAL, MONEY, SMALLMONEY, HUGEINT, UBIGINT, BIGINT UNSIGNED",
  float: "FLOAT, FLOAT4, FLOAT8, FLOAT64, REAL, DOUBLE, DOUBLE PRECISION, BINARY_FLOAT, BINARY_DOUBLE",
  boolean: "BOOLEAN, BOOL, BIT",
  date: "DATE",
  time: "TIME, TIME WITHOUT TIME ZONE",
  timestamp: "TIMESTAMP, TIMESTAMP WITHOUT TIME ZONE, TIMESTAMP_NTZ, DATETIME, DATETIME2, SMALLDATETIME",
  timestampTz: `TIMESTAMP WITH TIME ZONE, TIMESTAMP WITH LOCAL TIME ZONE, TIMESTAMPTZ, TIMESTAMP_TZ, TIMESTAMP_LTZ,
    DATETIMEOFFSET`,
  binary: "BINARY, VARBINARY, BLOB, TINYBLOB, MEDIUMBLOB, LONGBLOB, BYTEA, BYTES, RAW, LONG RAW, IMAGE, ROWVERSION",
  uuid: "UUID, UNIQUEIDENTIFIER",
  json: "JSON, JSONB, VARIANT, OBJECT, SUPER",
};

/** Types that hold the same kind of value. */
export type Family = TypeFamily | "decimal" | "unknown";

const FAMILIES = new Map(
  Object.entries(NAMES).flatMap(([family, names]) => names.split(/,\s*/).map((name) => [name, family as Family])),
);

/** The decimal types whose name says their size. */
const IMPLIED = new Map<string, Sizes>([
  ["MONEY", { precision: 19, scale: 4 }],
  ["SMALLMONEY", { precision: 10, scale: 4 }],
  ["HUGEINT", { precision: 38, scale: 0 }],
  ["UBIGINT", { precision: 20, scale: 0 }],
  ["BIGINT UNSIGNED", { precision: 20, scale: 0 }],
]);

const SIZES = /\(\s*(\*|max|-?\d+)\s*(?:char|byte)?\s*(?:,\s*(-?\d+)\s*)?\)/i;
const EVERY_SIZE = new RegExp(SIZES, "gi");

/** An export repeats a few types many times. */
const partsOf = memoized((text: string) => {
  const [, first, second] = SIZES.exec(text) ?? [];
  return { name: text.replace(EVERY_SIZE, " ").replace(/\s+/g, " ").trim().toUpperCase(), first, second };
});

/** Reads a type such as `NUMBER(8,2)`. `given` are sizes that the file holds apart; those that its kind lacks are dropped. */
export function parseType(text: string, given: Sizes = {}): DataType {
  const { name, first, second } = partsOf(text);
  const family = FAMILIES.get(name);
  const size = first === undefined ? undefined : Number(first);
  if (family === "text" || family === "binary" || name === "BIT") {
    const length = size ?? given.length;
    return length !== undefined && length > 0 ? { name, length } : { name };
  }
  if (family !== "decimal") return { name };
  const implied = IMPLIED.get(name);
  if (implied) return { name, ...implied };
  const precision = (size ?? given.precision) || undefined;
  const scale = second === undefined ? given.scale : Number(second);
  if (precision !== undefined) return { name, precision, scale: scale ?? 0 };
  return scale === undefined ? { name } : { name, scale };
}

export function familyOf({ name, length = 1 }: DataType, vendor?: Vendor): Family {
  if (name === "BIT" && length > 1) return "longText";
  // Oracle's DATE holds a time of day, which a date would lose.
  if (name === "DATE" && vendor === "oracle") return "timestamp";
  // SQL Server's TIMESTAMP is a row version of eight bytes, and no time.
  if (name === "TIMESTAMP" && vendor === "sqlserver") return "binary";
  return FAMILIES.get(name) ?? (name.startsWith("INTERVAL ") ? "longText" : "unknown");
}

/** Whether two types hold the same kind of value, whatever their sizes. */
export function holdAlike(a: DataType, b: DataType): boolean {
  const kindOf = (type: DataType) => familyOf(type).replace("longText", "text");
  return kindOf(a) === kindOf(b);
}

export function typeText({ name, length, precision, scale }: DataType): string {
  if (length !== undefined) return `${name}(${length})`;
  return scale === undefined ? name : `${name}(${precision ?? "*"},${scale})`;
}
