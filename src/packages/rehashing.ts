import type { Diagnostic } from "../base/diagnostics/diagnostic.ts";
import type { Project } from "../dbt/project.ts";
import type { Rendering } from "../output/template.ts";
import type { Computed } from "../vault/lineage/walk.ts";
import type { Model } from "../vault/model.ts";
import type { Input } from "../vault/table.ts";

/** What a package offers if it can give loaded tables new hashes. `rehash/` works out what to do, and this says how. */
export interface Rehasher {
  /** What speaks against doing it in this project. */
  check(project: Project): Diagnostic[];
  /** Whether a hand-written model's text shows that it stores the package's hashes. */
  storesHashes(text: string): boolean;
  /** The macros for `dbt run-operation`, in the order in which they are run. */
  operations: readonly string[];
  /** The file that holds them. */
  render(work: RehashWork): Rendering;
}

export interface RehashWork {
  /** Each comes after those that it uses. */
  recipes: readonly RehashRecipe[];
  /** The tables to change in place: hubs, then links, then satellites. */
  tables: readonly TableChange[];
  /** What is built from those tables, and is built again afterwards. */
  rebuilt: readonly Model[];
}

/** How to compute a stored hash again from nothing but the vault's tables. */
export interface RehashRecipe {
  model: Model;
  column: string;
  /** The stage's formula, for its options. */
  hash: Computed;
  /** The table's columns that, together with the old value, decide the new one. */
  context: readonly ContextColumn[];
  /** What is hashed, in order. */
  parts: readonly Part[];
  /** For the hash of a group of rows: what orders them. */
  order?: readonly Part[];
  /** The stages that compute it too, against which the result can be checked. */
  stages: readonly Input[];
}

/** A column of the table. `recipe` makes it, if it holds a hash. */
export interface ContextColumn {
  column: string;
  recipe?: RehashRecipe;
}

export type Part =
  | { kind: "constant"; text: string }
  | { kind: "stored"; column: string }
  /** One of the parts of another hash, which `column` holds: a business key, by way of its hub. */
  | { kind: "behind"; column: string; recipe: RehashRecipe; index: number };

export interface TableChange {
  model: Model;
  /** Its hashes. One whose recipe belongs to another table changes only if that table does. */
  columns: readonly (Required<ContextColumn> & { changes: boolean })[];
}
