import { bestKeyOf, qualifiedName, type SourceColumn, type SourceTable } from "../../load/sources/table.ts";
import { type Family, familyOf, typeText } from "../../load/sources/types.ts";
import { tsDoc, tsProperty, tsString } from "../../syntax/typescript.ts";

/** The types that values have after `JSON.parse`, where dates and binary data are strings. */
const NOT_STRINGS: Partial<Record<Family, string>> = {
  smallint: "number",
  integer: "number",
  bigint: "number",
  decimal: "number",
  float: "number",
  boolean: "boolean",
  json: "unknown",
};

/** The `ts` variable: a table as TypeScript, with every name and text quoted. */
export function typescriptOf(table: SourceTable, typeName: string, fileName: string) {
  const names = propertyNames(table);
  const nameOf = (column: string) => names.get(column) ?? column;
  const inKey = new Set(table.primaryKey);
  const properties = table.columns.map((column) => {
    const facts = [typeText(column.type), inKey.has(column.name) && "primary key"].filter(Boolean).join(", ");
    return {
      name: tsProperty(nameOf(column.name)),
      type: propertyType(column),
      doc: tsDoc([column.comment, facts && `Source type: ${facts}.`].filter(Boolean).join("\n"), "  "),
    };
  });
  const key = bestKeyOf(table).map(nameOf).map(tsString);
  return {
    name: typeName,
    doc: tsDoc([table.comment, `A row of ${qualifiedName(table)}.`].filter(Boolean).join("\n")),
    store_id: tsString(typeName.replace(/^./u, (first) => first.toLowerCase())),
    path: tsString(`/${encodeURIComponent(fileName.replaceAll("_", "-"))}`),
    properties,
    key: keyOf(typeName, key),
  };
}

/** The type of a row's id, and the values of a variable `id` of that type. `names` are quoted. */
function keyOf(typeName: string, names: readonly string[]): { type: string; values: string } | null {
  if (names.length === 0) return null;
  if (names.length === 1) return { type: `${typeName}[${names[0]}]`, values: "id" };
  // Not Pick<…>, which a table of that name would hide.
  const parts = names.map((name) => `${name}: ${typeName}[${name}]`);
  return { type: `{ ${parts.join("; ")} }`, values: names.map((name) => `id[${name}]`).join(", ") };
}

/** Oracle and Snowflake store unquoted names in upper case. Such names become lower-case properties. */
function propertyNames({ name: table, columns }: SourceTable): Map<string, string> {
  const inCapitals = (name: string) => name === name.toUpperCase();
  if (!inCapitals(table) && !columns.every(({ name }) => inCapitals(name))) return new Map();
  const taken = new Set(columns.map(({ name }) => name));
  const lowered = columns.filter(({ name }) => inCapitals(name) && !taken.has(name.toLowerCase()));
  return new Map(lowered.map(({ name }) => [name, name.toLowerCase()]));
}

function propertyType({ type, nullable }: SourceColumn): string {
  const item = type.name.replace(/\[\]$/, "");
  const single = item === "ARRAY" ? "unknown[]" : (NOT_STRINGS[familyOf({ ...type, name: item })] ?? "string");
  const whole = item === type.name ? single : `${single}[]`;
  return nullable === false || whole === "unknown" ? whole : `${whole} | null`;
}
