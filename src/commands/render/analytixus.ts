import {
  bestKeyOf,
  qualifiedName,
  type Reference,
  type SourceColumn,
  type SourceTable,
} from "../../load/sources/table.ts";
import { type Family, familyOf } from "../../load/sources/types.ts";

const BASIS: Partial<Record<Family, string>> = {
  text: "ALPHANUMERIC",
  longText: "ALPHANUMERIC",
  uuid: "ALPHANUMERIC",
  smallint: "INTEGER",
  integer: "INTEGER",
  bigint: "INTEGER",
  decimal: "DECIMAL",
  float: "DECIMAL",
  boolean: "BOOLEAN",
  date: "TIME",
  time: "TIME",
  timestamp: "TIME",
  timestampTz: "TIME",
  binary: "BINARY",
};

const flag = (value: boolean | undefined) => (value ? "1" : "0");

/** A table in the shape of Analytixus's JSON, where numbers and flags are texts. What it does not have is undefined. */
export function mdOf(table: SourceTable) {
  const id = table.id ?? [table.system && `Source.${table.system}`, qualifiedName(table)].filter(Boolean).join(".");
  const { lineage } = table;
  return {
    ...table.options,
    Id: id,
    SchemaName: table.schema,
    ObjectName: table.name,
    TableName: qualifiedName(table),
    ObjectType: table.kind === "view" ? "View" : "Table",
    CatalogName: table.database,
    SourceName: table.options.SourceName ?? table.system ?? table.relation?.source,
    Description: table.comment,
    Column: table.columns.map((column, index) => columnMd(column, index, table, id)),
    Reference: table.references.map(referenceMd),
    OriginType: lineage?.composition,
    OriginOptions: lineage?.options,
    Origin: (lineage?.origins ?? []).map(({ object, alias, mappings, options }) => ({
      ...options,
      Object: object,
      Alias: alias,
      Mapping: mappings.map(({ from, to, options: own }) => ({ ...own, From: from, To: to })),
    })),
  };
}

function columnMd(column: SourceColumn, index: number, table: SourceTable, tableId: string) {
  const { name, type, options, identity } = column;
  const isPrimary = table.primaryKey.includes(name);
  const key = bestKeyOf(table);
  return {
    ...options,
    Id: `${tableId}.${name}`,
    ColumnName: name,
    Ordinal: String(index + 1),
    DataType: type.name,
    Length: type.length?.toString() ?? options?.Length,
    Precision: type.precision?.toString(),
    Scale: type.scale?.toString(),
    IsNullable: flag(column.nullable !== false),
    IsPK: flag(isPrimary),
    IsBK: flag(column.isBusinessKey),
    IsKey: flag(key.includes(name) || column.isBusinessKey),
    IsUnique: flag(table.uniqueKeys.some((unique) => unique.length === 1 && unique[0] === name)),
    BasisDataType: options?.BasisDataType ?? BASIS[familyOf(type)] ?? type.name,
    IsTechnical: flag(column.isTechnical),
    Description: column.comment,
    Default: column.default,
    Expression: column.expression,
    IdentitySeed: identity?.seed,
    IdentityIncrement: identity?.increment,
  };
}

function referenceMd(reference: Reference) {
  const { name, target, columns, targetColumns, conditions = [], remarks = [], guessed, options } = reference;
  return {
    ...options,
    Name: name,
    PrimaryObject: qualifiedName(target),
    Column: columns.map((column, i) => ({ ForeignColumn: column, PrimaryColumn: targetColumns[i] })),
    Condition: conditions,
    Expression: remarks,
    IsGuessed: flag(guessed),
  };
}
