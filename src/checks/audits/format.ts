// The arguments of a generated test, as the macros in `templates/audits/` read them.

import type { Table, Var } from "../../vault/table.ts";
import type { Check, Shape } from "./checks.ts";
import type { Identity } from "./identity.ts";
import type { Pointer } from "./pointers.ts";
import type { KeyRecipes } from "./recipes.ts";

/** One table with one of its sources. Columns have the table's names, unless a comment says otherwise. */
export interface Load {
  table: string;
  source: string;
  shape: Shape;
  checks: Check[];
  key: readonly string[];
  /** The stage's names for the columns that it calls otherwise. */
  names?: Record<string, string>;
  /** The stage's columns that name a row in a failure. */
  business_key?: string[];
  may_lack_business_key?: boolean;
  load_date?: string;
  record_source?: string;
  hashdiff?: string;
  dependent_keys?: string[];
  required?: readonly string[];
  /** The columns whose staged values must be found in the table. `rest` adds those that only the warehouse can list. */
  compared?: string[];
  rest?: { of: "stage" | "table"; without: string[] };
  identity?: Identity["parts"];
  most_hashes?: number;
  hides_key_part?: boolean;
  recipes?: KeyRecipes;
  keeps_case?: boolean;
  skips_unselected?: boolean;
  parents?: ParentLookup[];
  ghost_sources?: Table["ghostSources"];
  null_keys_are_ghosts?: boolean;
  /** Whether ghost records are known by their key as well as by their record source. */
  has_ghost_hashes?: boolean;
  newer_than?: Table["newerThan"];
  inserts?: "all-if-any-differs";
  is_filtered?: boolean;
  may_drop_columns?: boolean;
  end_date?: string;
  driving_key?: readonly string[];
  closes_replaced?: boolean;
  active_flag?: string;
  is_one_snapshot?: boolean;
  /** Set where a load takes or skips a snapshot as a whole: which staged rows form one snapshot. */
  whole_snapshots?: "one" | "by-date" | "by-date-if-a-key-repeats";
  max_deleted_share?: number;
  current_flag?: string;
  trackers?: {
    table: string;
    key: readonly string[];
    load_date: string;
    flag?: string;
    end_date?: string;
    open_end?: Var;
  }[];
  dimensions?: { column: string; table: string; key: string }[];
  as_of_date?: string;
  calendar?: string;
  calendar_flag?: string;
  pointers?: Pointer[];
  /** Whether the load is described for the test that only warns. */
  is_notice?: boolean;
}

export interface ParentLookup {
  table: string;
  /** The parent's own sources, and its key. */
  sources: string[];
  key: string[];
  /** These three have the stage's names. */
  columns: string[];
  business_key: string[];
  declared_nulls: { column: string; value: string }[];
}
