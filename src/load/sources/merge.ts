import { type Diagnostic, diagnostic } from "../../base/diagnostics/diagnostic.ts";
import { qualifiedName, type SourceColumn, type SourceTable, sameColumns } from "./table.ts";
import { alike, TableIndex } from "./table-index.ts";
import { holdAlike, typeText } from "./types.ts";
import { Unreadable } from "./unreadable.ts";

/** Makes one table of what several files say of it. The first file that states a fact decides it. */
export function mergeTables(files: readonly SourceTable[][], diagnostics: Diagnostic[]): TableIndex {
  const index = new TableIndex();
  for (const tables of files) {
    refuseRepeats(tables);
    const matches = tables.map((table) => index.find(table).filter((earlier) => isSameTable(earlier, table)));
    const claimed = new Set<SourceTable>();
    for (const [i, table] of tables.entries()) {
      const [earlier, other] = matches[i] ?? [];
      if (earlier && (other || claimed.has(earlier))) throw openSchema(table);
      if (earlier) claimed.add(absorb(earlier, table, diagnostics));
      else index.add(table);
    }
  }
  return index;
}

function refuseRepeats(tables: readonly SourceTable[]): void {
  const seen = new Set<string>();
  for (const table of tables) {
    const { database, schema, name, id, system, relation, columns } = table;
    const key = JSON.stringify([database, schema, name, id, system, relation]);
    const twice = firstRepeated(columns);
    if (twice || seen.has(key)) {
      const message = `${qualifiedName(table)} ${twice ? `has the column ${twice.name}` : "is described"} twice.`;
      throw new Unreadable("ambiguous-source-file", message, table.locate(), "Remove or rename one of the two.");
    }
    seen.add(key);
  }
}

function firstRepeated(columns: readonly SourceColumn[]): SourceColumn | undefined {
  const names = new Set<string>();
  for (const column of columns) {
    if (names.has(column.name)) return column;
    names.add(column.name);
  }
  return undefined;
}

/** A catalog gives the warehouse's database, where the other formats give the source system's. */
function isSameTable(a: SourceTable, b: SourceTable): boolean {
  const sameDatabase = alike(a.database, b.database) || Boolean(a.relation) !== Boolean(b.relation);
  return alike(a.name, b.name) && alike(a.schema, b.schema) && alike(a.system, b.system) && sameDatabase;
}

function openSchema(table: SourceTable): Unreadable {
  const message = `Several tables are called ${table.name}, and one file does not say which of them it describes.`;
  return new Unreadable("ambiguous-source-file", message, table.locate(), "Give the schema in every file.");
}

function absorb(first: SourceTable, later: SourceTable, diagnostics: Diagnostic[]): SourceTable {
  const conflict = (subject: string, here: string, there: string) => {
    const message = `${subject} is ${here} here, but ${there} in ${first.file}, which takes precedence.`;
    const hint = "Export both again, or give the right file first.";
    diagnostics.push(diagnostic("conflicting-sources", message, later.locate(), hint));
  };
  const known = new Map(first.columns.map((column) => [column.name.toLowerCase(), column]));
  for (const column of first.columns) known.set(column.name, column);
  const find = (name: string) => known.get(name) ?? known.get(name.toLowerCase());
  for (const column of later.columns) {
    const earlier = find(column.name);
    if (earlier && differ(earlier, column))
      conflict(`${qualifiedName(first)}.${earlier.name}`, typeText(column.type), typeText(earlier.type));
    if (earlier) fillIn(earlier, column);
    else first.columns.push(column);
  }
  const spelt = (key: string[]) => key.map((name) => find(name)?.name ?? name);
  const key = spelt(later.primaryKey);
  if (first.primaryKey.length === 0) first.primaryKey = key;
  else if (key.length > 0 && !sameColumns(key, first.primaryKey))
    conflict(`The key of ${qualifiedName(first)}`, key.join(", "), first.primaryKey.join(", "));
  first.uniqueKeys.push(...later.uniqueKeys.map(spelt));
  return fillIn(first, later);
}

function differ({ type: a }: SourceColumn, { type: b }: SourceColumn): boolean {
  const sizes = (["length", "precision", "scale"] as const).filter((size) => size in a && size in b);
  return !holdAlike(a, b) || sizes.some((size) => a[size] !== b[size]);
}

function fillIn<T extends SourceTable | SourceColumn>(first: T, later: T): T {
  for (const key in later) first[key] ??= later[key];
  if (later.options) first.options = { ...later.options, ...first.options };
  return first;
}
