import type { Path } from "../base/diagnostics/place.ts";

/**
 * What a model's table looks like, in words that belong to no macro package. Rules, docs, diagrams and diff read
 * this and never a model's arguments. Column names are as the user typed them: compare them through `columnId`.
 * Every `path` leads into the model's `dbtvault_arguments`, for `Model.argument`.
 */
export interface Table {
  kind: TableKind;
  /** Whether loads only add rows, so that rebuilding the table loses history. */
  keepsHistory: boolean;
  /** Whether every run gives the rows of earlier runs again, so that they must be replaced, not added. */
  rewritesRows?: boolean;
  /** The columns by which other tables refer to this one; for a satellite, those of its parent. */
  key: readonly string[];
  /** The columns that are unique together and never null. Empty where there are none, or Jinja hides one. */
  grain: readonly string[];
  /** The output columns that the arguments name, in order. `columnsOf` adds those that are passed through. */
  columns: readonly Column[];
  passThrough?: PassThrough;
  /** The inputs whose columns its macro asks the warehouse for, even without `passThrough`. */
  looksUpColumns?: readonly string[];
  /** Whether Jinja hides some of the output columns, or some of the inputs. */
  isOpaque: boolean;
  inputs: readonly Input[];
  parents: readonly Parent[];
  /** How the table computes columns of its own, in order. A later formula replaces an earlier one of its name. */
  formulas: readonly Formula[];
  /** The project's settings that go into this table's hashes. A hash may have only some: see `Hash.settings`. */
  hashSettings?: HashSettings;
  ghosts?: Ghosts;
  /** Whether a load skips rows whose load date is not after the latest loaded one. */
  skipsOldRows?: boolean;
  loadRules?: readonly LoadRule[];
  /** Whether a row that is staged twice is loaded once. Tables with one row for each key need not say so. */
  dropsDuplicates?: boolean;
  /** The column by whose value a load tells an open relationship from a closed one. */
  endDate?: string;
  /** The end date of a relationship that is open. Only its day counts. */
  openEnd?: Var;
  /** Of a dimension with history: the columns that say when a row holds. `to` is exclusive, and null while it is current. */
  period?: { from: string; to: string; isCurrent: string };
  /** Of an effectivity satellite: what has one relationship at a time, and whether a load closes the one that is replaced. */
  drivingKey?: { columns: readonly string[]; closesReplaced: boolean };
  status?: Status;
  /** Of a mart: the satellites that say which keys of its parent it shows. Absent where more than those decides. */
  trackedBy?: readonly Tracking[];
  /** The columns, beside the key, in which a null makes a load leave the row out. */
  required?: readonly string[];
  /** Apart from a high-water mark: whether a load takes only rows that are newer than all of their key, or of the table. */
  newerThan?: "key" | "table";
  /** Whether a load inserts all staged rows of a key, of every load date, as soon as one differs from the stored ones. */
  insertsWholeStage?: boolean;
  /** The record sources by which ghost records are known, in the table and in its stage. */
  ghostSources?: { unknown: Var; error?: Var };
  /** Whether a null business key gets the hash of a ghost record, and not null. */
  nullKeysAreGhosts?: boolean;
  /** Whether a run that selects some of its sources loads only those. */
  skipsUnselected?: boolean;
  /** Of a bridge: the links that it follows from its hub, in order. */
  walk?: readonly WalkStep[];
  /** Whether it still shows a column that a satellite no longer loads, and that a migration has kept. */
  showsKeptColumns?: boolean;
  /** The roles of which Jinja hides some columns. */
  hiddenRoles?: readonly ColumnRole[];
  /** Set where a load acts on missing rows, as by closing them: what a change to the filter on its source then does. */
  whenFiltered?: Pick<LoadRule, "impact" | "effect">;
  /** Of a calendar: which snapshots each of its flags keeps active. */
  retention?: readonly Retention[];
  /** The calendar's flag by which each run deletes the rows of inactive snapshots. */
  prunedBy?: { model: string; column: string };
}

/** How a satellite records which keys its source has. */
interface Status {
  /** Its flag, which is true or 1 for a key that exists. */
  column: string;
  /** True: all staged rows are one snapshot. False: each load date is one. Absent: true unless a key has two load dates. */
  isOneSnapshot?: boolean;
  /** Where the stage is a change feed: its column that marks a delete, and the values that do, in lower case. */
  deleteFlag?: { column: string; values: readonly string[] };
}

/** A satellite that says whether a key is in force: by its `flag`, or else by its end date. */
interface Tracking {
  model: string;
  key: readonly string[];
  loadDate: string;
  flag?: string;
  endDate?: string;
  openEnd?: Var;
}

/** A dbt var, with the value that holds where it is not set. */
export interface Var {
  var: string;
  usual: string;
}

export interface WalkStep {
  /** The bridge's column that holds the link's key. */
  column: string;
  /** The walk arrives at the link by one of its columns, and unless it ends there, departs by another. */
  link: { model: string; key: string; arrival: string; departure?: string };
  /** The effectivity satellite. A relationship is open while its end date is on the day of `openEnd`. */
  satellite: { model: string; key: string; loadDate: string; endDate: string; openEnd: Var };
}

export interface Retention {
  column: string;
  /** The setting behind it, and its value in a form that can be compared. */
  setting: string;
  value: string;
  /** For how many days the snapshots of each period, such as `daily`, stay active. Absent where Jinja decides. */
  days?: Readonly<Record<string, number>>;
}

/** What a change does to a loaded table: its rows no longer match, it needs altering or gains rows, or neither. */
export type Impact = "breaking" | "migration" | "safe";

/** A setting, other than a column, that decides which rows a load adds. One that is absent has no effect. */
export interface LoadRule {
  name: string;
  value: string;
  /** What a change to this value does to a loaded table. */
  impact: Impact;
  /** Whether that depends on the data. */
  dependsOnData?: boolean;
  /** The same in a sentence or two. */
  effect: string;
}

/** By var name, with defaults filled in. A name that is absent is not known, so it cannot be said to have changed. */
export type HashSettings = Readonly<Record<string, string>>;

/** A `view` shows the rows of other tables of the vault and has none of its own. A `calendar` lists snapshot dates. */
export type TableKind =
  "stage" | "hub" | "link" | "satellite" | "reference" | "pit" | "bridge" | "view" | "calendar" | "dimension" | "fact";

export type ColumnRole =
  | "key"
  | "business-key"
  | "foreign-key"
  | "dependent-key"
  | "hashdiff"
  | "payload"
  | "extra"
  | "load-date"
  | "record-source"
  | "effective-date"
  | "as-of-date"
  | "computed"
  | "source";

export interface Column {
  name: string;
  role: ColumnRole;
  path: Path;
  /** The input's columns that fill it, where that is not the one of the same name. */
  from?: readonly string[];
}

/** The table also gives every column of its first input, except some. */
export interface PassThrough {
  role: ColumnRole;
  /** Names that the user asked to leave out. The table's own `columns`, and what fills them, never repeat either. */
  except: readonly string[];
  /** How many of the table's own columns come first. */
  position: number;
  path: Path;
}

/** A dbt model, seed or snapshot, or with `source` a table of that dbt source. */
export interface Relation {
  name: string;
  source?: string;
}

export interface Input extends Relation {
  /** `rows`: the table's rows come from it. `lookup`: it is joined, or only consulted. */
  use: "rows" | "lookup";
  /** For a lookup: whether a row without a match is dropped. */
  dropsRows?: boolean;
  /**
   * Present where a load skips this input's rows unless they are newer than the latest loaded one: of the whole table,
   * or with `recordSources` of the rows whose record source matches one of these patterns.
   */
  highWaterMark?: { recordSources?: readonly string[] };
  path: Path;
  /** The columns that must exist in it. What formulas use is not repeated here. */
  reads: readonly Read[];
}

export interface Read {
  name: string;
  /** The table's column that it fills, where this input has that under a name of its own. */
  output?: string;
  path: Path;
}

/** Columns that lead to another table: to `target` if the arguments name it, else to the one with that key. */
export interface Parent {
  columns: readonly string[];
  path: Path;
  target?: { model: string; columns: readonly string[] };
  /** Without a target: the kinds of table that may be the parent, the likeliest first. */
  kinds?: readonly TableKind[];
  /** In place of both: the columns lead wherever they do in the table's first input. */
  sameAsInput?: boolean;
  /** An SQL condition, which may hold Jinja, that leaves out rows that have no parent by design. */
  where?: string;
}

export interface Formula {
  /** The column that it gives. */
  name: string;
  /** A `joined` column comes from another table, which `detail` names. Its operands are the columns joined on. */
  method: "derived" | "null-replaced" | "hashed" | "ranked" | "joined";
  /** It sees the input's columns and the formulas of lower steps, but not those of its own step. */
  step: number;
  operands: readonly Operand[];
  hash?: Hash;
  /** For a `joined` column: the other table's columns that it is taken from and joined on. */
  lookedUp?: readonly string[];
  /** Whatever else decides the value, in a form that can be compared: a replacement, a sort order. */
  detail?: string;
  path: Path;
}

/** `jinja` is a value with Jinja, which may stand for any number of operands. */
export interface Operand {
  kind: "column" | "constant" | "sql" | "jinja";
  text: string;
  /** Whether the package puts the column's name in quotes. */
  escaped?: boolean;
}

export interface Hash {
  purpose: "key" | "hashdiff";
  /** Whose way of joining and escaping the operands it follows. Hashes of two schemes never match. */
  scheme: string;
  /** Whether the operands are hashed in the order of their names, not as listed. */
  sorted: boolean;
  /** Of a key: whether values that differ only in letter case get the same hash. */
  ignoresCase?: boolean;
  /** Of a hashdiff: whether it is known to tell them apart. */
  keepsCase?: boolean;
  /** Whether the operands are the ones left out, and all other columns of the input are hashed. */
  excludes: boolean;
  /** Whether null operands at the end leave no trace, so that one can be appended. */
  dropsTrailingNulls?: boolean;
  /** Replaces the table's `hashSettings` where keys and hashdiffs have different ones, or this hash overrides a var. */
  settings?: HashSettings;
  /** The arguments by which this hash overrides a var, by the name of that var. */
  overrides?: Readonly<Record<string, string>>;
  /** Where one hash covers all rows that share a key and a load date: that key, and what orders the rows. */
  group?: { key: string; order: readonly string[] };
}

/** Placeholder rows that the package adds. Their key may be null and has no parent. */
export interface Ghosts {
  /** Whether the project's vars turn them on. A var on dbt's command line can do so too. */
  enabled: boolean;
  /** An SQL condition, which may hold Jinja, that is true for every other row. */
  realRows: string;
}
