// What a column's type means for its hash, and for its way through a stage.
import type { Warehouse } from "../../dbt/warehouses/warehouse.ts";
import { type DataType, familyOf, typeText, type Vendor } from "../../load/sources/types.ts";

export const TEXT_TYPE = "{{ dbt.type_string() }}";

/** Types of one class spell a value alike, and can stand in one union. A hash is made from text, and 1.00 is not 1. */
export function keyClassOf(type: DataType): string {
  const family = familyOf(type);
  if (family === "decimal" && type.scale && type.scale > 0) return `scale ${type.scale}`;
  if (/^(smallint|integer|bigint|decimal)$/.test(family)) return "integer";
  return /^(text|longText|unknown)$/.test(family) ? "text" : family;
}

/** Whether a foreign key of one type finds a key of the other, if need be after a cast that cannot fail. */
export function canBeHashedAs(own: DataType, key: DataType): boolean {
  const [from, to] = [keyClassOf(own), keyClassOf(key)];
  return from === to || !own.name || !key.name || (to === "text" && (from === "integer" || from === "uuid"));
}

/** The SQL type to which a column is cast for a hub. Undefined where it needs no cast, or a type is not known. */
export function castFor(own: DataType | undefined, key: DataType | undefined): string | undefined {
  if (!own?.name || !key?.name || keyClassOf(own) === keyClassOf(key)) return undefined;
  const portable: Record<string, string> = {
    text: TEXT_TYPE,
    integer: "{{ dbt.type_bigint() }}",
    timestamp: "{{ dbt.type_timestamp() }}",
  };
  return (
    portable[keyClassOf(key)] ??
    typeText(key)
      .toLowerCase()
      .replace(/^number/, "decimal")
  );
}

/** What stands for a key that a lookup has not found. */
export function unknownKey(type: DataType | undefined): string {
  const keyClass = type ? keyClassOf(type) : "text";
  if (/^(integer|scale|float)/.test(keyClass)) return "-1";
  if (/^(date|timestamp)/.test(keyClass)) return "'1900-01-01'";
  const others: Record<string, string> = {
    uuid: "'00000000-0000-0000-0000-000000000000'",
    time: "'00:00:00'",
    boolean: "false",
  };
  return others[keyClass] ?? "'(unknown)'";
}

/** Whether a decimal states no scale, so that `2.5` and `2.50` may both stand for one key. Oracle's NUMBER has one spelling. */
export function isUnscaled(type: DataType | undefined): boolean {
  return type !== undefined && /^(NUMERIC|DECIMAL|DEC)$/.test(type.name) && type.scale === undefined;
}

/** Whether the macros can load a column on a warehouse only as text. */
export function needsText(type: DataType, { textOnlyTypes }: Warehouse): boolean {
  if (!textOnlyTypes) return false;
  const { withoutEquality, userDefined, builtIn } = textOnlyTypes;
  const { name } = type;
  return withoutEquality.test(name) || userDefined.test(name) || (familyOf(type) === "unknown" && !builtIn.test(name));
}

/** The type of a column that is stored as text, where every database of that warehouse has it. */
export function typeBeforeText({ name }: DataType, warehouse: Warehouse): string | undefined {
  if (warehouse.textOnlyTypes?.withoutEquality.test(name)) return name.toLowerCase();
  const [, element, brackets] = /^(.*?) ?((?:\[\])+)$/.exec(name) ?? [];
  if (element === undefined || element === "BIT" || needsText({ name: element }, warehouse)) return undefined;
  // Without its length, CHARACTER would keep one letter.
  return `${familyOf({ name: element }) === "text" ? "varchar" : element.toLowerCase()}${brackets}`;
}

/** The type of a column that a union with ghost records widens. */
export function typeBeforeWidening(type: DataType, vendor: Vendor | undefined): string | undefined {
  if (familyOf(type, vendor) === "timestamp") return "timestamp";
  return /^(N?CHAR|CHARACTER|BPCHAR)$/.test(type.name) && type.length ? `char(${type.length})` : undefined;
}
