// The JSON that a migration holds, and that the macros of `templates/migration/` read. Projects keep their migrations,
// so every key must go on meaning what it does. Columns have their new names, except in `was`.

import type { Mapping } from "../../base/value.ts";

export interface MigrationPlan {
  /** The packages' vars. Null stands for one that is not set. */
  settings: Mapping;
  /** Each comes after those that it uses. They are numbered from 1. */
  maps: KeyMap[];
  tables: TablePlan[];
  /** The models without history, which are dropped so that the last step builds them anew. */
  rebuilt: TablePlace[];
  /** The names of the models and tables that must not be loaded while it is pending. */
  stops: string[];
  /** For `diff`: the states between which it takes each model. */
  covers: Transition[];
}

/** A migration takes the model `was` in the state `before` to `model` in the state `after`. A state is a digest. */
export interface Transition {
  /** Set where a split removes the earlier model: its columns that no new satellite takes. */
  leftBehind?: readonly string[];
  was: string;
  before: string;
  model: string;
  after: string;
}

/** The config that decides a table's name. It may hold Jinja. */
export interface TablePlace {
  model: string;
  /** The model's file, below the model path. */
  path: string;
  database?: string;
  schema?: string;
  alias?: string;
}

/** A loaded table that is read. */
export interface LoadedTable {
  model: string;
  package: string;
  was: TablePlace;
  columns: ColumnPlan[];
  /** The keys that it holds, each with its map. They are numbered from 1. */
  joins: { column: string; map: number; owner: string }[];
  /** The columns by which a ghost record is known, if it may have one. */
  ghosts?: { loadDate: string; recordSource: string };
  stages: StagePlan[];
}

/** A work table that pairs each old hash of a hub's or link's key with the new one. */
export interface KeyMap extends LoadedTable {
  column: string;
  hash: HashPlan;
  /** Whether business keys that differ only in letter case had one hash, and may now get several. */
  mayPartSpellings: boolean;
}

export interface TablePlan extends LoadedTable {
  now: TablePlace;
  isSplit?: boolean;
  key: readonly string[];
  loadDate?: string;
}

/** Its value is the first of these that it has: `join`, `tracks`, `hash`, the stored one, `constant`, null. */
export interface ColumnPlan {
  name: string;
  role: string;
  was?: string;
  join?: number;
  /** `table` is a position in `tables`, from 0. */
  tracks?: { table: number; column: string; labelColumn: string; label: string }[];
  hash?: HashPlan;
  constant?: string;
  isHash?: boolean;
  /** Of a new column: the type that the catalog has for it in the stage, and in the stage's source. */
  type?: string;
  sourceType?: string;
  staged?: { model: string; column: string };
  /** The same column before the stages, for where those are ephemeral. */
  unstaged?: { model: string; source?: string; column: string };
  /** Where to look up the type in which its value was hashed: a column of a relation, or SQL on some. */
  hashedAs?: { name: string; source?: string; column?: string; sql?: string; reads?: string[] };
}

export interface HashPlan {
  /** For the package's macro. */
  options: Mapping;
  parts: PartPlan[];
  order?: PartPlan[];
}

export type PartPlan =
  | { constant: string }
  | { column: string }
  | { join: number; part: number }
  | { allOf: { name: string; source?: string; except: readonly string[]; sorted: boolean } };

/** A stage against which new hashes are checked. */
export interface StagePlan {
  model: string;
  /** A text that the stage's file holds for as long as its arguments are the same. */
  mark?: string;
  /** Its own names for the table's columns, by their `columnId`, where they differ. */
  names: Record<string, string>;
}
