import { type Diagnostic, diagnostic } from "../../../base/diagnostics/diagnostic.ts";
import { listed } from "../../../base/words.ts";
import { newTable, type Reading, type SourceColumn, type SourceTable, type TableName } from "../table.ts";
import { type DataType, parseType, typeText } from "../types.ts";
import { Unreadable } from "../unreadable.ts";
import { commentIn, fieldId } from "../values.ts";
import { likelyVendorOf } from "../vendor.ts";
import { ConstraintRows } from "./constraints.ts";
import { type Field, layoutOf } from "./fields.ts";
import type { Grid } from "./grid.ts";
import { type Row, rowsOf } from "./rows.ts";
import { firstSpellings, tableId } from "./spellings.ts";

interface Gathered {
  table: SourceTable;
  columns: Map<string, { column: SourceColumn; ordinal: number; stated?: number }>;
}

const KEYS_AND_NULLS: Field[] = [
  "primary",
  "primaryPosition",
  "unique",
  "constraintType",
  "targetTable",
  "targetKey",
  "nullable",
  "notNull",
];

/** Reads an export of a data dictionary: of columns, of keys, or of both. */
export function readDictionary(grid: Grid, file: string): Reading {
  const asSpelt = gather(grid, file, new Map());
  const firsts = firstSpellings(asSpelt.gathered.values());
  const { gathered, constraints, types } = firsts.size > 0 ? gather(grid, file, firsts) : asSpelt;
  const vendor = likelyVendorOf(types, grid.header.map(fieldId));
  const tables = [...gathered.values()].map(({ table, columns }) => ({
    ...table,
    vendor,
    columns: [...columns.values()].sort((a, b) => a.ordinal - b.ordinal).map(({ column }) => column),
  }));
  return { tables, constraints: constraints.all(), notes: ignoredHeaders(grid) };
}

/** `firsts` has the name to use for each other spelling of a table. */
function gather(grid: Grid, file: string, firsts: ReadonlyMap<string, TableName>) {
  const describesColumns = hasColumns(grid);
  const gathered = new Map<string, Gathered>();
  const constraints = new ConstraintRows();
  const types = new Set<string>();
  let current: Gathered | undefined;
  for (const row of rowsOf(grid)) {
    const spelt: TableName = { name: row.name("table"), schema: row.text("schema"), database: row.text("database") };
    const name = (firsts.size > 0 && firsts.get(tableId(spelt))) || spelt;
    constraints.add(row, name);
    if (!describesColumns) continue;
    if (!current || !isNamed(current.table, name)) {
      const id = tableId(name);
      current = gathered.get(id) ?? { table: tableOf(name, row, file), columns: new Map() };
      gathered.set(id, current);
    }
    current.table.comment ??= commentIn(row.text("tableComment"));
    addColumn(row, current);
    types.add(row.text("type") ?? "");
  }
  return { gathered, constraints, types };
}

/** If no header describes keys or nullability, an ignored one may be meant to: truncated, or in other words. */
function ignoredHeaders({ header, locate }: Grid): Diagnostic[] {
  const layout = layoutOf(header);
  const used = new Set(Object.values(layout));
  const ignored = header.map((cell) => cell.trim()).filter((cell, index) => cell !== "" && !used.has(index));
  if (ignored.length === 0 || KEYS_AND_NULLS.some((field) => layout[field] !== undefined)) return [];
  const message = `No header describes keys or nullability, and these headers are ignored: ${listed(ignored)}.`;
  const hint =
    "If one of them does, name it IS_PRIMARY_KEY or NULLABLE. In SQL*Plus, `set markup csv on` keeps headers whole.";
  return [diagnostic("ignored-headers", message, locate(-1), hint)];
}

function isNamed(table: TableName, { name, schema, database }: TableName): boolean {
  return table.name === name && table.schema === schema && table.database === database;
}

/** Whether an export describes columns, and not keys alone. One that does neither is refused. */
function hasColumns(grid: Grid): boolean {
  const { type, targetTable, targetKey, constraintType, primary } = layoutOf(grid.header);
  if ([type, targetTable, targetKey, constraintType, primary].some((at) => at !== undefined)) return type !== undefined;
  const hint = "Add DATA_TYPE to the export. A file of keys needs CONSTRAINT_TYPE or REFERENCED_TABLE_NAME.";
  throw new Unreadable("invalid-source-file", "The header names neither types nor keys.", grid.locate(-1), hint);
}

function tableOf(name: TableName, row: Row, file: string): SourceTable {
  return newTable({
    ...name,
    kind: /view/i.test(row.text("tableType") ?? "") ? "view" : "table",
    file,
    locate: row.place(),
  });
}

function addColumn(row: Row, { table, columns }: Gathered): void {
  const name = row.name("column");
  const type = typeOf(row);
  const comment = commentIn(row.text("comment"));
  const earlier = columns.get(name)?.column;
  if (!earlier) {
    const notNull = row.flag("notNull");
    const nullable = row.flag("nullable") ?? (notNull === undefined ? undefined : !notNull);
    const column = { name, type, nullable, comment, default: row.text("default") };
    const stated = row.number("ordinal");
    columns.set(name, { column, ordinal: stated ?? columns.size, stated });
  } else if (typeText(earlier.type) === typeText(type)) {
    earlier.comment ??= comment;
  } else {
    const problem = `makes ${table.name}.${name} a ${typeText(type)}, but an earlier one a ${typeText(earlier.type)}`;
    row.refuse(
      problem,
      "If these are two tables of one name, add OWNER or TABLE_SCHEMA to the export.",
      "ambiguous",
      "type",
    );
  }
}

function typeOf(row: Row): DataType {
  const stated =
    row.text("type") ??
    row.refuse("has no type", "Fill it in. If the file was truncated, export it again.", "invalid", "type");
  const underlying = row.text("underlyingType");
  const text = underlying && /^(USER-DEFINED|ARRAY)$/.test(stated) ? underlying.replace(/^_(.*)/, "$1[]") : stated;
  // Oracle's DATA_LENGTH counts bytes, and its CHAR_LENGTH is 0 for what is no text.
  const length = /LOB$|^LONG/i.test(text) ? undefined : row.number("charLength") || row.number("length");
  return parseType(text, { length, precision: row.number("precision"), scale: row.number("scale") });
}
