// What has changed in a source table since its record.
import {
  columnOf,
  qualifiedName,
  type Reference,
  type SourceColumn,
  type SourceTable,
} from "../../../load/sources/table.ts";
import { typeText } from "../../../load/sources/types.ts";
import type { Modelled } from "../modelled.ts";
import type { Settled } from "../new-tables.ts";
import type { ColumnRecord, ReferenceRecord, TableRecord } from "../record.ts";

/** A column as the record has it. `staged` is its name in what the stage reads. */
export interface KnownColumn {
  name: string;
  type: string;
  staged: string;
}

export interface TableChange {
  table: SourceTable;
  /** The record, with today's names in its keys and references. */
  known: TableRecord;
  staying: { was: KnownColumn; now: SourceColumn }[];
  renamed: { was: KnownColumn; now: SourceColumn }[];
  lost: KnownColumn[];
  added: SourceColumn[];
  /** The lost columns that `--renamed` does not mention, so that each may have been renamed. */
  inDoubt: KnownColumn[];
}

/** What `--renamed` says of a table: each new name by the old one. An empty one says that a column is gone. */
export type Renames = ReadonlyMap<string, string>;

export function knownColumns(columns: readonly ColumnRecord[]): KnownColumn[] {
  return columns.map(([name, type, staged = name]) => ({ name, type, staged }));
}

/** `isSameName` says whether SQL finds a column under both of two spellings. */
export function tableChange(
  table: SourceTable,
  record: TableRecord,
  declared: Renames,
  isSameName: (a: string, b: string) => boolean,
): TableChange {
  const before = knownColumns(record.columns);
  const exact = new Map(table.columns.map((column) => [column.name, column]));
  const names = new Set(before.map(({ name }) => name));
  const namesake = ({ name }: KnownColumn) =>
    exact.get(name) ?? table.columns.find((column) => !names.has(column.name) && isSameName(column.name, name));
  const staying = before.flatMap((was) => pairOf(was, namesake(was)));
  const [kept, old] = [new Set(staying.map(({ was }) => was)), new Set(staying.map(({ now }) => now))];
  const gone = before.filter((column) => !kept.has(column));
  const come = table.columns.filter((column) => !old.has(column));
  const successorOf = ({ name }: KnownColumn) => {
    const now = declared.get(name) ?? renamedInReference(table, record, name);
    return come.find((column) => column.name === now);
  };
  const renamed = gone.flatMap((was) => pairOf(was, successorOf(was)));
  const lost = gone.filter((column) => !renamed.some(({ was }) => was === column));
  return {
    table,
    known: withNames(record, new Map([...staying, ...renamed].map(({ was, now }) => [was.name, now.name]))),
    staying,
    renamed,
    lost,
    inDoubt: lost.filter(({ name }) => !declared.has(name)),
    added: come.filter((column) => !renamed.some(({ now }) => now === column)),
  };
}

/** The columns that stay with another type. A description may lack types. */
export function retypedColumns({ staying, renamed }: TableChange): TableChange["staying"] {
  return [...staying, ...renamed].filter(
    ({ was, now }) => was.type && now.type.name && was.type !== typeText(now.type),
  );
}

function pairOf(was: KnownColumn, now: SourceColumn | undefined) {
  return now ? [{ was, now }] : [];
}

/** A constraint keeps its name when one of its columns is renamed, and goes when one is dropped. */
function renamedInReference({ references }: SourceTable, record: TableRecord, column: string): string | undefined {
  const known = record.references.find(({ name, columns }) => name && columns.includes(column));
  const now = references.find((found) => found.name === known?.name && isSameTarget(found, known));
  return now?.columns[known?.columns.indexOf(column) ?? -1];
}

function withNames(record: TableRecord, names: ReadonlyMap<string, string>): TableRecord {
  const today = (name: string) => names.get(name) ?? name;
  return {
    ...record,
    primaryKey: record.primaryKey.map(today),
    key: record.key.map(today),
    loadDate: record.loadDate && today(record.loadDate),
    references: record.references.map((known) => ({ ...known, columns: known.columns.map(today) })),
  };
}

export function isSameTarget({ target }: Reference, known: ReferenceRecord | undefined): boolean {
  const [now = "", was = ""] = [qualifiedName(target), known?.target].map((name) => name?.toLowerCase());
  return now === was || now.endsWith(`.${was}`) || was.endsWith(`.${now}`);
}

export function recordOfReference(reference: Reference, { references }: TableRecord): ReferenceRecord | undefined {
  const ids = (columns: readonly string[]) =>
    columns
      .map((name) => name.toLowerCase())
      .sort()
      .join("\0");
  return references.find((known) => isSameTarget(reference, known) && ids(known.columns) === ids(reference.columns));
}

/** What a recorded table is to the tables that refer to it. */
export function settledBy(table: SourceTable, known: TableRecord, modelled: Modelled): Settled {
  const { kind, loadDate, relation, keyList } = known;
  const stage = modelled.stageOf(known);
  const parent = stage && modelled.parentOf(known, stage);
  const hub = parent && kind === "hub" ? modelled.hubOf(parent) : undefined;
  const key = known.key.flatMap((name) => columnOf(table, name)?.name ?? []);
  if (!parent || key.length !== (kind === "hub" ? hub?.columns.length : known.key.length)) return { relation };
  const joins = kind === "link" ? table.references.filter((found) => recordOfReference(found, known)?.isJoin) : [];
  return { relation, keyList, hub, shape: { kind, key, loadDate, joins, guesses: [] } };
}
