// Changes to a person's YAML, as values. Applying them keeps every other byte.

import type { Location } from "../../base/diagnostics/diagnostic.ts";
import type { Path } from "../../base/diagnostics/place.ts";
import type { Mapping, Value } from "../../base/value.ts";
import type { Draft } from "../../syntax/yaml/edit/draft.ts";

/** Where an entry starts: `model.place.locate()`. In a file without includes, the `way` to it from the top will do. */
export type EntryLocation = Location & { way?: Path };

/** `at` names the file, and for an edit of one entry that entry. */
export type ConfigEdit = { at: EntryLocation } & (ValueEdit | EntriesEdit | HookEdit);

/**
 * A change inside one entry. `path` starts at the entry, and a number in it is a position in the list as it is saved.
 * Items are found as columns are, whatever their letter case. An edit that has been made already does nothing.
 */
export type ValueEdit = { path: Path } & (
  | /** Makes the mappings on the way too. */ { kind: "set"; value: Value }
  | /** Also removes the mappings that it leaves empty. */ { kind: "remove" }
  | { kind: "rename-key"; key: string }
  | /** A single value becomes a list. */ { kind: "add-item"; item: Value }
  | { kind: "remove-item"; item: string }
  | { kind: "replace-item"; item: string; by: string }
);

type EntriesEdit =
  /** At the end, or `after` the entry that starts there. A file that does not exist is started, with the `defaults`. */
  | { kind: "add-entries"; entries: readonly Draft[]; after?: EntryLocation; defaults?: Mapping }
  | { kind: "remove-entry" };

export interface HookEdit {
  kind: "add-run-hook" | "remove-run-hook";
  hook: string;
}

/** What keeps an edit from being made, or would make it reach further than meant. */
export type Obstacle = "anchor" | "alias" | "merge" | "include" | "jinja" | "layout" | "missing";

export interface RefusedEdit {
  edit: ConfigEdit;
  obstacle: Obstacle;
  /** Where the obstacle is. */
  at: Location;
}
