import { cached } from "../../base/collections.ts";
import type { Location } from "../../base/diagnostics/diagnostic.ts";
import type { SourceText } from "../../base/diagnostics/place.ts";
import { asList, isMapping, type Mapping, mappingAt, type Value } from "../../base/value.ts";
import { Attributes, columnsAndKeys, type DescribedColumn, describedColumn } from "./attributes.ts";
import { newTable, type Options, type Reading, type SourceTable } from "./table.ts";
import { Unreadable } from "./unreadable.ts";
import { likelyVendorOf } from "./vendor.ts";

/** Offsets into the DnAML text, which change with every edit of it. */
const OFFSET = /^(Start|End|BraceOpen|BraceClose)Index$/;

/** Reads one object of Analytixus, or a list of them. Undefined where the JSON is something else. */
export function readAnalytixus(json: Value, source: SourceText): Reading | undefined {
  const wrapped = isMapping(json) && !isTable(json) ? Object.values(json).find((v) => asList(v).some(isTable)) : json;
  const objects = asList(wrapped);
  if (!objects.some(isTable)) return undefined;
  return { tables: objects.map((object, index) => tableOf(object, index, source)), constraints: [] };
}

function isTable(value: Value): boolean {
  return isMapping(value) && (columnsOf(value).some(isColumn) || ("ObjectName" in value && !isColumn(value)));
}

function isColumn(value: Value): boolean {
  return isMapping(value) && Object.keys(value).some((key) => /^columnname$/i.test(key));
}

/** XML turned into JSON has a lone column without its list. */
function columnsOf(object: Mapping): readonly Value[] {
  const found = Object.entries(object).find(([key]) => /^columns?$/i.test(key))?.[1];
  return asList(isMapping(found) && found.Column ? found.Column : found);
}

function scalarsOf(value: Value): Options {
  const scalars: Options = {};
  for (const [key, item] of Object.entries(mappingAt(value)))
    if (typeof item !== "object" && !OFFSET.test(key)) scalars[key] = String(item);
  return scalars;
}

/** JSON.parse keeps no positions, so a table is found again by its id or name. */
const offsetsOfNames = cached(({ text }: SourceText) => {
  const found = [...text.matchAll(/"(?:Id|ObjectName)"\s*:\s*("[^"]*")/gi)];
  return new Map(found.reverse().map(({ 1: name, index }) => [name, index]));
});

function tableOf(object: Value, index: number, source: SourceText): SourceTable {
  const { file } = source;
  const locate = (): Location => {
    const offset = offsetsOfNames(source).get(JSON.stringify(id ?? name));
    return offset === undefined ? { file } : source.locate(offset);
  };
  const attributes = new Attributes(scalarsOf(object), `object ${index + 1}`, locate);
  const [id, full] = [attributes.take("Id"), attributes.take("TableName")];
  const dot = full?.indexOf(".") ?? -1;
  const name = attributes.take("ObjectName") ?? full?.slice(dot + 1);
  const lacks = (owner: string, key: string) =>
    new Unreadable("invalid-source-file", `${owner} has no ${key}.`, locate(), `Add "${key}", or export it again.`);
  if (!name) throw lacks(`Object ${index + 1}`, "ObjectName");
  const types: string[] = [];
  const columns = columnsOf(mappingAt(object)).map((value, at): DescribedColumn => {
    const own = new Attributes(scalarsOf(value), `column ${at + 1} of ${name}`, locate);
    const [columnName, type] = [own.take("ColumnName"), own.take("DataType")];
    if (!columnName || !type) throw lacks(`Column ${at + 1} of ${name}`, columnName ? "DataType" : "ColumnName");
    // Taken only so that it is not left as an option.
    own.take("Id");
    types.push(type);
    return describedColumn(columnName, type, own);
  });
  if (columns.length === 0) throw lacks(name, "Column");
  return newTable({
    name,
    schema: attributes.take("SchemaName") ?? (dot > 0 && full !== name ? full?.slice(0, dot) : undefined),
    database: attributes.take("CatalogName"),
    system: attributes.take("SourceName"),
    kind: /view/i.test(attributes.take("ObjectType") ?? "") ? "view" : "table",
    id,
    vendor: likelyVendorOf(types),
    comment: attributes.comment(),
    ...columnsAndKeys(columns),
    options: attributes.rest(),
    file,
    locate,
  });
}
