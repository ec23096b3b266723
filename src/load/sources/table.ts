import { cached, groupBy } from "../../base/collections.ts";
import type { Diagnostic, Location } from "../../base/diagnostics/diagnostic.ts";
import type { Relation } from "../../vault/table.ts";
import type { DataType, Vendor } from "./types.ts";

export interface TableName {
  name: string;
  schema?: string;
  database?: string;
}

/** A table of a source system, whichever file described it. Names are as the system spells them. */
export interface SourceTable extends TableName {
  kind: "table" | "view";
  system?: string;
  /** Its full name in Analytixus, such as `Source.WWI.Application.Cities`. */
  id?: string;
  /** What dbt calls it, where a catalog described it. */
  relation?: Relation;
  /** The database product, where its types give it away. */
  vendor?: Vendor;
  comment?: string;
  columns: SourceColumn[];
  primaryKey: string[];
  /** Whether nothing but the columns' names speaks for the primary key. */
  keyGuessed?: boolean;
  uniqueKeys: string[][];
  references: Reference[];
  lineage?: Lineage;
  options: Options;
  file: string;
  locate(): Location;
}

export interface SourceColumn {
  name: string;
  type: DataType;
  /** Undefined where the file does not say, which counts as nullable. */
  nullable?: boolean;
  comment?: string;
  isBusinessKey?: boolean;
  /** Filled by the load, not by the source system. */
  isTechnical?: boolean;
  identity?: { seed: string; increment: string };
  default?: string;
  expression?: string;
  options?: Options;
}

export interface Reference {
  name?: string;
  columns: string[];
  target: TableName;
  /** One for each of `columns`. Empty where neither the file nor a key of the target tells. */
  targetColumns: string[];
  /** The target, where it was read too. */
  table?: SourceTable;
  /** Its rules other than equal columns, as written. */
  conditions?: string[];
  /** What its rules say of themselves. */
  remarks?: string[];
  guessed?: boolean;
  options?: Options;
}

export interface Lineage {
  composition?: "UNION" | "JOIN";
  origins: Origin[];
  options: Options;
}

export interface Origin {
  object: string;
  alias?: string;
  mappings: { from: string; to: string; options: Options }[];
  options: Options;
}

export type Options = Record<string, string>;

/** What a reader finds in one file. */
export interface Reading {
  tables: SourceTable[];
  constraints: Constraint[];
  notes?: Diagnostic[];
}

/** A key or a reference as a file states it. The tables that it names may be in another file. */
export type Constraint = { table: TableName; locate(): Location } & (
  | { kind: "primary" | "unique"; name?: string; columns: string[] }
  | ForeignKey
);

export interface ForeignKey extends Omit<Reference, "table" | "target"> {
  kind: "foreign";
  /** Absent where the file names only `targetKey`, the constraint that is referred to, as Oracle does. */
  target?: TableName;
  targetKey?: string;
  /** Whether the file leaves open which of the columns belong together. */
  ungrouped?: boolean;
}

export function newTable(facts: TableName & Pick<SourceTable, "file" | "locate"> & Partial<SourceTable>): SourceTable {
  return { kind: "table", columns: [], primaryKey: [], uniqueKeys: [], references: [], options: {}, ...facts };
}

export function qualifiedName({ schema, name }: TableName): string {
  return schema ? `${schema}.${name}` : name;
}

export function sameColumns(a: readonly string[], b: readonly string[]): boolean {
  return a.length === b.length && a.every((name) => b.includes(name)) && b.every((name) => a.includes(name));
}

/** The primary key, else the first unique one. Empty where there is neither. */
export function bestKeyOf({ primaryKey, uniqueKeys }: SourceTable): string[] {
  return primaryKey.length > 0 ? primaryKey : (uniqueKeys[0] ?? []);
}

const columnsByName = cached((table: SourceTable) => groupBy(table.columns, ({ name }) => name.toLowerCase()));

/** A table's column by its name, in any letter case. Ask only once the table has all its columns. */
export function columnOf(table: SourceTable, name: string): SourceColumn | undefined {
  // Most often a key is asked for, which comes first and needs no index.
  if (table.columns[0]?.name === name) return table.columns[0];
  const found = columnsByName(table).get(name.toLowerCase()) ?? [];
  return found.find((column) => column.name === name) ?? found[0];
}
