import type { Computed } from "../../../vault/lineage/walk.ts";
import type { Model } from "../../../vault/model.ts";
import type { Relation } from "../../../vault/table.ts";
import type { StoredColumn } from "./stored-hashes.ts";

/** How to compute a stored hash again from nothing but the vault's tables. */
export interface HashRecipe {
  /** The table that has the parts: for a foreign key, its hub or link. */
  model: Model;
  stored: StoredColumn;
  /** The stage's formula, for its options. */
  hash: Computed;
  /** What is hashed, in order. */
  parts: readonly Part[];
  /** For the hash of a group of rows: what orders them. */
  order?: readonly Part[];
}

export type Part =
  | { kind: "constant"; text: string }
  | { kind: "stored"; column: string }
  /** One of the parts of another hash, which `column` holds: a business key, by way of its hub. */
  | { kind: "behind"; column: string; recipe: HashRecipe; index: number }
  /** The stored values of all columns of a stage's input, except some. */
  | { kind: "all-except"; input: Relation; except: readonly string[]; sorted: boolean };
