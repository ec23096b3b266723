// What differs between two vaults, as values. `find/` finds them, and `diff` judges and words them.

import type { Model } from "../vault/model.ts";
import type { Column, Input, LoadRule, Retention } from "../vault/table.ts";
import type { Difference } from "./difference.ts";
import type { RowDifference } from "./upstream/compare.ts";

export type ModelChange = { kind: "added"; now: Model } | { kind: "removed"; old: Model; table: string } | ModelEdit;

/** A model that both vaults have, under whichever name. */
export interface ModelEdit {
  kind: "edited";
  old: Model;
  now: Model;
  /** Whether its table has rows that must stay. Otherwise it can be built again. */
  isLoaded: boolean;
  storage: StorageChange[];
  columns: ColumnChange[];
  loading: LoadChange[];
}

/** Where the table is, whether it is loaded, and whether it is kept. */
export type StorageChange =
  | { kind: "moved"; from: string; to: string }
  | { kind: "renamed-in-place"; table: string }
  | { kind: "name-in-doubt"; cause: string }
  | { kind: "switched-on" }
  | { kind: "switched-off"; how: "disabled" | "unread" | "by-jinja" }
  | { kind: "history-dropped" }
  | { kind: "materialization-in-doubt" }
  | { kind: "rematerialized"; from: string; to: string }
  | { kind: "rows-replaced"; rule: string }
  | { kind: "drops-extra-columns" }
  | { kind: "hook"; owner: string; isRemoved: boolean; verb?: string };

export type ColumnChange =
  | { kind: "other-kind" }
  | { kind: "other-grain" }
  | { kind: "other-parents"; columns: Column[] }
  | { kind: "other-role"; old: Column; now: Column }
  | { kind: "column-added"; column: Column }
  | { kind: "column-removed"; column: Column }
  | { kind: "column-renamed"; old: Column; now: Column }
  /** The column's values are made in another way. */
  | { kind: "new-recipe"; old: Column; now: Column; difference: Difference }
  /** The table's own wrapper, macro or Jinja, which may change any column. */
  | { kind: "custom-code"; cause: string };

/** Which rows a load adds. */
export type LoadChange =
  | { kind: "load-rule"; rule: LoadRule; was: string }
  | { kind: "high-water-mark"; input: Input; was: Input["highWaterMark"] }
  | { kind: "source-added"; source: string; problem?: SourceProblem }
  | { kind: "source-removed"; source: string }
  /** `decidesKeys` says that a stage makes one of the table's keys from several rows. */
  | { kind: "other-rows"; cause: string; what: RowDifference["kind"]; decidesKeys: boolean }
  | { kind: "orphans"; child: string; parent: string; source: string }
  | { kind: "unavailable-columns"; source: string; names: string[] }
  | { kind: "pruned"; calendar: string; narrowed?: Retention }
  /** A config key, argument, var or macro whose effect is unknown. */
  | { kind: "setting"; cause: string }
  | { kind: "handover"; file: string; from: Authorship; to: Authorship; isProvenSame: boolean };

export type Authorship = "generated" | "hand-written" | "in a config, but hand-written";

export type SourceProblem =
  | { kind: "other-hash"; column: string; own: string; other: string; otherSource: string }
  | { kind: "unknown-hash"; columns: string[] }
  | { kind: "other-type"; column: string; own: string; other: string }
  | { kind: "shared-mark"; otherSource: string };

/** The changes of one kind. */
export function ofKind<Change extends { kind: string }, Kind extends Change["kind"]>(
  changes: readonly Change[],
  kind: Kind,
) {
  return changes.filter((change): change is Extract<Change, { kind: Kind }> => change.kind === kind);
}
