import { groupBy, uniqueBy } from "../../base/collections.ts";
import { type Diagnostic, diagnostic } from "../../base/diagnostics/diagnostic.ts";
import { listed } from "../../base/words.ts";
import {
  type Constraint,
  columnOf,
  qualifiedName,
  type Reference,
  type SourceTable,
  sameColumns,
  type TableName,
} from "./table.ts";
import type { TableIndex } from "./table-index.ts";
import { Unreadable } from "./unreadable.ts";

type Foreign = Extract<Constraint, { kind: "foreign" }>;
type Pairing = Pick<Reference, "columns" | "targetColumns">;
type NamedKey = { table: SourceTable; columns: string[] };

/** Gives the tables their keys, and then their references, which may need the keys of others. */
export function applyConstraints(
  index: TableIndex,
  constraints: readonly Constraint[],
  diagnostics: Diagnostic[],
): void {
  const owned = constraints.flatMap((constraint) => withOwner(constraint, index, diagnostics) ?? []);
  const keys = owned.filter(({ constraint }) => constraint.kind !== "foreign");
  for (const { constraint, table, columns } of keys) {
    if (constraint.kind === "primary" && table.primaryKey.length === 0) table.primaryKey = columns;
    else table.uniqueKeys.push(columns);
  }
  for (const table of index.tables) tidyKeys(table);
  const byName = groupBy(keys, ({ constraint }) => constraint.name);
  for (const { constraint, table, columns } of owned) {
    if (constraint.kind !== "foreign") continue;
    const named = (constraint.targetKey && byName.get(constraint.targetKey)) || [];
    const key = named.find((found) => found.table.schema === table.schema) ?? named[0];
    addReferences({ ...constraint, columns }, table, index, key);
  }
}

function withOwner(constraint: Constraint, index: TableIndex, diagnostics: Diagnostic[]) {
  const table = onlyTable(constraint.table, constraint, index);
  const lacking = constraint.columns.filter((name) => !table || !columnOf(table, name));
  if (table && lacking.length === 0)
    return { constraint, table, columns: constraint.columns.map((name) => columnOf(table, name)?.name ?? name) };
  const subject = `${constraint.name ?? `A ${constraint.kind} key`} of ${qualifiedName(constraint.table)}`;
  const message = `${subject} is ignored: no file describes ${table ? `its column ${listed(lacking)}` : "that table"}.`;
  const hint = "Correct the name, or add the file that describes it to --from.";
  diagnostics.push(diagnostic("unmatched-constraint", message, constraint.locate(), hint));
  return undefined;
}

function onlyTable(name: TableName, constraint: Constraint, index: TableIndex, near?: SourceTable) {
  const [table, ...others] = index.find(name, near);
  if (!table || others.length === 0) return table;
  const candidates = listed(
    [table, ...others].map((found) => found.id ?? qualifiedName(found)),
    "or",
  );
  throw ambiguous(constraint, `${qualifiedName(name)} may mean ${candidates}`, "Give its schema too.");
}

function ambiguous({ locate }: Constraint, message: string, hint: string): Unreadable {
  return new Unreadable("ambiguous-source-file", `${message}.`, locate(), hint);
}

/** Keeps each key once, and marks the columns of the primary one as never null. */
function tidyKeys(table: SourceTable): void {
  const idOf = (key: string[]) => key.toSorted().join("\0");
  table.uniqueKeys = uniqueBy(table.uniqueKeys, idOf).filter((key) => idOf(key) !== idOf(table.primaryKey));
  const inKey = new Set(table.primaryKey);
  for (const column of table.columns) if (inKey.has(column.name)) column.nullable = false;
}

function addReferences(foreign: Foreign, table: SourceTable, index: TableIndex, key: NamedKey | undefined): void {
  const found = foreign.target ? onlyTable(foreign.target, foreign, index, table) : key?.table;
  const { name, schema } = found ?? foreign.target ?? { name: `the table of ${foreign.targetKey}` };
  const stated = foreign.targetColumns.map((column) => (found && columnOf(found, column)?.name) ?? column);
  const pairings =
    stated.length > 0
      ? statedPairings({ ...foreign, targetColumns: stated }, found)
      : keyPairings(foreign, key?.columns ?? found?.primaryKey ?? []);
  const { conditions, remarks, options } = foreign;
  for (const pairing of pairings) {
    const isKnown = table.references.some(
      (other) => other.table === found && other.target.name === name && sameColumns(other.columns, pairing.columns),
    );
    const reference = { name: foreign.name, target: { name, schema }, table: found, conditions, remarks, options };
    if (!isKnown) table.references.push({ ...reference, ...pairing });
  }
}

const NAME_THEM =
  "Export it with the query that ships with dbtv-gen, or add CONSTRAINT_NAME and REFERENCED_COLUMN_NAME.";

function unpaired(foreign: Foreign): Unreadable {
  const columns = listed([...new Set(foreign.columns)]);
  const target = foreign.target?.name ?? foreign.targetKey;
  const message = `It is not clear how ${columns} of ${foreign.table.name} pair up with the columns of ${target}`;
  return ambiguous(foreign, message, NAME_THEM);
}

/** Where the file names no target columns, the key is meant. */
function keyPairings(foreign: Foreign, key: string[]): Pairing[] {
  const { columns, ungrouped } = foreign;
  if (ungrouped && key.length <= 1) return columns.map((column) => ({ columns: [column], targetColumns: key }));
  if (columns.length !== key.length) return [{ columns, targetColumns: [] }];
  // Without a name there is no position either, so equal names say more than the order does.
  return [{ columns, targetColumns: ungrouped && sameColumns(columns, key) ? columns : key }];
}

function statedPairings(foreign: Foreign, target: SourceTable | undefined): Pairing[] {
  const { columns, targetColumns } = foreign;
  const [own, theirs] = [[...new Set(columns)], [...new Set(targetColumns)]];
  if (columns.length !== targetColumns.length) throw unpaired(foreign);
  // A join with constraint_column_usage pairs each column with each target.
  if (own.length > 1 && own.length === theirs.length && columns.length === own.length ** 2) {
    const matched = own.map((column) => theirs.find((name) => column.toLowerCase().endsWith(name.toLowerCase())) ?? "");
    if (!sameColumns(matched, theirs)) throw unpaired(foreign);
    return [{ columns: own, targetColumns: matched }];
  }
  if (!foreign.ungrouped) return [{ columns, targetColumns }];
  const keys = target ? [target.primaryKey, ...target.uniqueKeys] : [];
  const size = keys.some((key) => sameColumns(key, theirs)) ? theirs.length : 1;
  const pairings = Array.from({ length: Math.ceil(columns.length / size) }, (_, i) => ({
    columns: columns.slice(i * size, (i + 1) * size),
    targetColumns: targetColumns.slice(i * size, (i + 1) * size),
  }));
  if (size > 1 && !pairings.every((pairing) => sameColumns(pairing.targetColumns, theirs))) throw unpaired(foreign);
  return pairings;
}
