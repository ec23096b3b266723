import type { Path } from "../../base/diagnostics/place.ts";
import { asList } from "../../base/value.ts";
import type { Datavault4DbtHub, Datavault4DbtStage } from "../../generated/types.js";

// Most arguments have several shapes. These functions give the rest of the package one shape of each.

/** A function takes 100 arguments on Postgres, and the package puts a separator between each two values. */
export const MOST_HASHED_ON_POSTGRES = 50;

export type SourceModels = Datavault4DbtHub["source_models"];
export type SourceModel = Exclude<Extract<SourceModels, unknown[]>[number], string> & { path: Path };

/** The entries of `source_models`. */
export function sourcesOf(given: SourceModels): SourceModel[] {
  if (typeof given === "string") return [{ name: given, path: ["source_models"] }];
  if (!Array.isArray(given))
    return Object.entries(given ?? {}).map(([name, rest]) => ({ ...rest, name, path: ["source_models", name] }));
  return given.map((item, index) => ({
    ...(typeof item === "string" ? { name: item } : item),
    path: ["source_models", index],
  }));
}

/** The macros use `rsrc_static` only if every source has one. */
export function allHaveRsrcStatic(sources: readonly SourceModel[]): boolean {
  return sources.every((source) => source.rsrc_static !== undefined);
}

type Entries<T> = Exclude<T, string | undefined>;
type DerivedValue = Entries<Datavault4DbtStage["derived_columns"]>[string];
type HashedValue = Entries<Datavault4DbtStage["hashed_columns"]>[string];
type Long<T> = Exclude<T, string | unknown[]>;

export function derivedColumn(value: DerivedValue): Long<DerivedValue> {
  return typeof value === "string" || Array.isArray(value) ? { value } : value;
}

export function hashedColumn(value: HashedValue): Long<HashedValue> {
  return typeof value === "string" || Array.isArray(value) ? { columns: value } : value;
}

/** The entries of a mapping, or none where Jinja stands in its place. */
export function entriesOf<T>(mapping: Readonly<Record<string, T>> | string | undefined): [string, T][] {
  return typeof mapping === "object" ? Object.entries(mapping) : [];
}

type ListedJoin = Extract<Datavault4DbtStage["prejoined_columns"], unknown[]>[number];
export type Join = ListedJoin & { path: Path };

/** The entries of `prejoined_columns`. */
export function joinsOf(given: Datavault4DbtStage["prejoined_columns"]): Join[] {
  if (Array.isArray(given)) return given.map((join, index) => ({ ...join, path: ["prejoined_columns", index] }));
  return entriesOf(given).map(([name, { bk, ...join }]) => ({
    ...join,
    extract_columns: bk,
    aliases: name,
    path: ["prejoined_columns", name],
  }));
}

export function aliasesOf({ aliases, extract_columns: columns }: ListedJoin): readonly string[] {
  return asList(aliases).length > 0 ? asList(aliases) : asList(columns);
}

/** Whether the package takes a value for SQL. Any other that is no `!constant` it treats as a column's name. */
export function isExpression(text: string): boolean {
  return /^'.*'$|::|\|\|/s.test(text) || (text.includes("(") && text.includes(")"));
}
