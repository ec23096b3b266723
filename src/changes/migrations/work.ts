// What is to be done to the loaded tables. `find/` works it out, and `describe.ts` writes it down for the macros.

import { columnId } from "../../syntax/sql/names.ts";
import type { Model } from "../../vault/model.ts";
import type { Column } from "../../vault/table.ts";
import type { Vault } from "../../vault/vault.ts";
import type { HashRecipe } from "./recipes/recipe.ts";
import { allColumns } from "./recipes/stored-hashes.ts";

export interface TableWork {
  old: Model;
  now: Model;
  /** Whether `now` is a new table that is filled from `old`, which stays. */
  isSplit?: boolean;
  /** Those of `now`. Any other column of the loaded table stays as it is. */
  columns: ColumnWork[];
  /** The columns of `old` that are no longer loaded. */
  dropped?: readonly Column[];
}

export interface ColumnWork {
  column: Column;
  /** The loaded column that it continues. A new column has none. */
  was?: string;
  /** Of a new column: its value in every row. */
  constant?: string;
  /** Set where it is a hash that is computed again. */
  recipe?: HashRecipe;
  /** Set where it holds the hashdiffs of satellites that get new ones. */
  tracks?: readonly Tracked[];
}

/** A satellite's hashdiff, and the value of a column by which a tracking table marks the rows that hold it. */
export interface Tracked {
  satellite: TableWork;
  column: string;
  labelColumn: string;
  label: string;
}

export function unchangedColumns(vault: Vault, model: Model): ColumnWork[] {
  return allColumns(vault, model).map((column) => ({ column, was: column.name }));
}

/** Whether it is a new column for which the loaded rows get no value. */
export function isLeftNull({ was, constant, recipe, tracks }: ColumnWork): boolean {
  return was === undefined && constant === undefined && !recipe && !tracks;
}

/** Whether the config says, with `renamed_from: null`, that the column continues no other. */
export function isDeclaredNew({ columnNotes }: Model, { name }: Column): boolean {
  return columnNotes.get(columnId(name))?.renamedFrom === null;
}
