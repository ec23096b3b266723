// What a draft was made from. `--update` compares a new description with it, so that it leaves the owner's edits alone.
import { posix } from "node:path";
import { diagnostic, type Result } from "../../base/diagnostics/diagnostic.ts";
import { isMapping, jsonOrNothing } from "../../base/value.ts";
import { isConfigFile } from "../../config/read-configs.ts";
import type { Project } from "../../dbt/project.ts";
import { readText } from "../../dbt/read-text.ts";
import { qualifiedName, type Reference, type SourceTable } from "../../load/sources/table.ts";
import { typeText } from "../../load/sources/types.ts";
import type { SharedFile } from "../../output/plan.ts";
import type { Relation } from "../../vault/table.ts";
import type { Shape } from "./references.ts";

export const RECORD_FILE = "drafted_from.json";
const VERSION = 1;

export interface DraftRecord {
  /** The folder of the config and of this record. */
  folder: string;
  isDeltas: boolean;
  tables: TableRecord[];
}

/** `staged` is the stage's name for the column, where that is another. */
export type ColumnRecord = [name: string, type: string, staged?: string];

export interface TableRecord {
  name: string;
  schema?: string;
  database?: string;
  relation: Relation;
  columns: ColumnRecord[];
  /** The columns that it has lost, or that have another name now. */
  former?: ColumnRecord[];
  primaryKey: string[];
  /** `hub` also stands for a table that loads the hub of another. */
  kind: "hub" | "link";
  key: string[];
  /** Whether no constraint of the table says that the key is unique. */
  isKeyChosen?: boolean;
  loadDate?: string;
  references: ReferenceRecord[];
  stage: string;
  keyList?: string;
  /** The hash key of its hub or link. */
  hashKey: string;
  /** Whether an update has found it missing from the source. */
  isGone?: boolean;
}

export interface ReferenceRecord {
  /** The name of its constraint. */
  name?: string;
  columns: string[];
  target: string;
  targetColumns: string[];
  /** Whether it is a part of the table's own key. */
  isJoin?: boolean;
  link?: string;
}

export function columnRecords({ columns }: SourceTable, nameOf: (column: string) => string): ColumnRecord[] {
  return columns.map(({ name, type }) =>
    nameOf(name) === name ? [name, typeText(type)] : [name, typeText(type), nameOf(name)],
  );
}

export function referenceRecord({ name, columns, target, targetColumns }: Reference, link?: string): ReferenceRecord {
  return { name, columns, target: qualifiedName(target), targetColumns, link };
}

export function recordOfShape(table: SourceTable, { kind, key, loadDate }: Pick<Shape, "kind" | "key" | "loadDate">) {
  const { name, schema, database, primaryKey } = table;
  const isKeyChosen = !isStatedKey(table, key, loadDate) || undefined;
  return {
    name,
    schema,
    database,
    primaryKey,
    kind: kind === "link" ? kind : ("hub" as const),
    key,
    isKeyChosen,
    loadDate,
  };
}

/** Whether a constraint says that these columns, with the load date, identify a row. */
export function isStatedKey(table: SourceTable, key: readonly string[], loadDate: string | undefined): boolean {
  const isWithin = (stated: readonly string[]) =>
    stated.length > 0 && stated.every((name) => key.includes(name) || name === loadDate);
  return [table.primaryKey, ...table.uniqueKeys].some(isWithin);
}

function recordPath(folder: string): string {
  return posix.join(folder, RECORD_FILE);
}

/** One line for each table, so that a commit shows which have changed. */
export function recordFile({ folder, isDeltas, tables }: DraftRecord): SharedFile {
  const about = "What dbtvault.yml was drafted from. dbtv-gen init --update reads and writes this file. Commit it.";
  const head = JSON.stringify({ about, version: VERSION, isDeltas }).slice(0, -1);
  const text = `${head},"tables":[\n${tables.map((table) => JSON.stringify(table)).join(",\n")}\n]}\n`;
  return { kind: "shared", path: recordPath(folder), text };
}

/** The records of all drafts of a project. */
export function readRecords(project: Project): Result<DraftRecord[]> {
  const read = project.files.filter(isConfigFile).map((config) => readRecord(project, posix.dirname(config)));
  const diagnostics = read.flatMap((result) => result.diagnostics);
  return diagnostics.length > 0 ? { diagnostics } : { value: read.flatMap(({ value }) => value ?? []), diagnostics };
}

function readRecord({ root }: Project, folder: string): Result<DraftRecord> {
  const file = recordPath(folder);
  const { value, diagnostics } = readText(root, file);
  if (!value) return { diagnostics };
  const json = jsonOrNothing(value.text);
  if (isMapping(json) && json.version === VERSION && Array.isArray(json.tables) && json.tables.every(isTableRecord))
    return {
      value: { folder, isDeltas: json.isDeltas === true, tables: json.tables as unknown as TableRecord[] },
      diagnostics,
    };
  const hint = "Restore it from version control. After a merge conflict, keep one line for each table.";
  return { diagnostics: [diagnostic("cannot-update", `${file} is not as dbtv-gen wrote it.`, { file }, hint)] };
}

function isTableRecord(table: unknown): boolean {
  if (!isMapping(table) || !isMapping(table.relation)) return false;
  const { name, stage, hashKey, columns, primaryKey, key, references } = table;
  const isReference = (found: unknown) => isMapping(found) && [found.columns, found.targetColumns].every(Array.isArray);
  return (
    [name, stage, hashKey].every((text) => typeof text === "string") &&
    [primaryKey, key].every(Array.isArray) &&
    Array.isArray(columns) &&
    columns.every(Array.isArray) &&
    Array.isArray(references) &&
    references.every(isReference)
  );
}
