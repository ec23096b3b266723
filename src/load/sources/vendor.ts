import type { Vendor } from "./types.ts";

const ONLY_ORACLE = /^(N?VARCHAR2|N?CLOB|RAW|LONG RAW|BINARY_(FLOAT|DOUBLE)|U?ROWID|XMLTYPE|BFILE)\b/i;
const ONLY_POSTGRES = /^(character varying|integer$|timestamp with|jsonb$|bytea$|[a-z].*\[\]$)/;
const ONLY_SQL_SERVER =
  /^(DATETIME2|DATETIMEOFFSET|SMALLDATETIME|UNIQUEIDENTIFIER|NTEXT|SMALLMONEY|HIERARCHYID|SQL_VARIANT)\b|\(MAX\)/i;
/** Other products have one of these two kinds, but not both. */
const SQL_SERVER_TOGETHER = [/^N(VAR)?CHAR\b/i, /^(DATETIME|BIT|MONEY)\b/i];
/** Snowflake has NUMBER too. These tell its exports, and those of other systems, from Oracle's. */
const NEVER_ORACLE = /^((TEXT|STRING|N?VARCHAR|VARIANT|TIME|BINARY|BIGINT)\b|TIMESTAMP_|DATETIME)/i;
const INFORMATION_SCHEMA = ["TABLECATALOG", "NUMERICPRECISION", "CHARACTERMAXIMUMLENGTH"];
const ORACLE_HEADERS = ["DATALENGTH", "DATAPRECISION", "DATASCALE"];

/** The database product that alone spells its types like this. */
export function vendorOf(typeTexts: Iterable<string>): Vendor | undefined {
  const texts = [...new Set(typeTexts)];
  if (texts.some((text) => ONLY_ORACLE.test(text))) return "oracle";
  const hasType = (pattern: RegExp) => texts.some((text) => pattern.test(text));
  if (hasType(ONLY_POSTGRES)) return "postgres";
  return hasType(ONLY_SQL_SERVER) || SQL_SERVER_TOGETHER.every(hasType) ? "sqlserver" : undefined;
}

/**
 * For a description of a source system, where a NUMBER is more likely Oracle's than Snowflake's, and a wrong guess
 * only widens a date. `headers` are those of an export, by `fieldId`.
 */
export function likelyVendorOf(typeTexts: Iterable<string>, headers: readonly string[] = []): Vendor | undefined {
  const texts = [...new Set(typeTexts)];
  if (headers.includes("NULLABLE") && texts.includes("NUMBER")) return "oracle";
  const hasType = (pattern: RegExp) => texts.some((text) => pattern.test(text));
  const hasHeader = (names: string[]) => names.some((name) => headers.includes(name));
  const speaksFor = hasType(/^NUMBER\b/i) || hasHeader(ORACLE_HEADERS);
  const speaksAgainst = hasType(NEVER_ORACLE) || hasHeader(INFORMATION_SCHEMA);
  return vendorOf(texts) ?? (speaksFor && !speaksAgainst ? "oracle" : undefined);
}
