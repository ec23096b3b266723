import { qualifiedName, type SourceColumn, type SourceTable } from "../sources/table.ts";
import { type Family, familyOf, typeText } from "../sources/types.ts";
import { tsDoc, tsProperty, tsString } from "../text/typescript.ts";

/** As JSON brings the values: dates and binary data are text in it. */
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
  const key = (table.primaryKey.length > 0 ? table.primaryKey : (table.uniqueKeys[0] ?? [])).map(nameOf).map(tsString);
  // Not Pick<…>, which a table of that name would hide.
  const parts = key.map((name) => `${name}: ${typeName}[${name}]`);
  const keyType = key.length > 1 ? `{ ${parts.join("; ")} }` : `${typeName}[${key[0]}]`;
  return {
    name: typeName,
    doc: tsDoc([table.comment, `A row of ${qualifiedName(table)}.`].filter(Boolean).join("\n")),
    store_id: tsString(typeName.replace(/^./u, (first) => first.toLowerCase())),
    path: tsString(`/${encodeURIComponent(fileName.replaceAll("_", "-"))}`),
    properties,
    key:
      key.length === 0
        ? null
        : { type: keyType, values: key.map((name) => (key.length > 1 ? `id[${name}]` : "id")).join(", ") },
  };
}

/** Capitals throughout are only how Oracle and Snowflake store a name, so they are not kept. */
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
