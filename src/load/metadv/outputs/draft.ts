import { groupBy } from "../../../base/collections.ts";
import { type Diagnostic, diagnostic } from "../../../base/diagnostics/diagnostic.ts";
import type { Place } from "../../../base/diagnostics/place.ts";
import type { Mapping } from "../../../base/value.ts";
import type { MacroUse } from "../../../packages/vault-form.ts";
import { columnId } from "../../../syntax/sql/names.ts";
import type { WrittenOut } from "../../resolve-model.ts";
import type { Attribute, CompleteFeed } from "../feeds.ts";

/** A model that is derived from a `metadv.yml`, before the options are applied. */
export interface Draft extends MacroUse {
  name: string;
  /** Below the output folder. */
  folder: string;
  description?: string;
  /** As `columns` in a `dbtvault.yml`. */
  columns?: Mapping;
  /** The target or source that messages about it point at. */
  place: Place;
  /** For a model that is plain SQL. */
  writtenOut?: WrittenOut;
  /** For a model that must never be incremental: its materialization, unless a setting gives another that is not. */
  rebuiltAs?: string;
}

export interface Drafts {
  drafts: Draft[];
  diagnostics: Diagnostic[];
}

/** The descriptions of attributes, for `Draft.columns`. Of two for one name, the first counts. */
export function described(attributes: readonly Attribute[]): Mapping {
  const notes = attributes.flatMap(({ name, column: { description } }) =>
    description ? [[name, { description }]] : [],
  );
  return Object.fromEntries(notes.reverse());
}

/** Attributes of one source that would share a column with each other, or with one of `taken`. */
export function nameClashes({ attributes, target }: CompleteFeed, taken: readonly string[]): Diagnostic[] {
  const reserved = new Set(taken.map(columnId));
  return [...groupBy(attributes, ({ name }) => columnId(name))]
    .flatMap(([id, same]) => same.slice(reserved.has(id) ? 0 : 1))
    .map(({ name, column, connection }) => {
      const message = `${column.name} would be the column ${name} of ${target.name}, which already has a column of that name.`;
      return diagnostic(
        "column-clash",
        message,
        connection.place.locate(),
        "Give it another name with target_attribute.",
      );
    });
}
