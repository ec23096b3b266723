// The parts of a stage that a draft and the editor write alike.

import type { Mapping } from "../../base/value.ts";
import type { TechnicalColumns } from "../../packages/vault-form.ts";
import { columnId } from "../../syntax/sql/names.ts";
import type { Relation } from "../../vault/table.ts";
import { plainWord } from "./spelling.ts";

/** As a table, a stage gives all models and audits of a run the same rows. */
export const STAGE_CONFIG = { materialized: "table" };

/** A stage's `column`, under the `name` that a hub has for it. */
export interface ColumnCopy {
  name: string;
  column: string;
}

/** What a hub or a stage calls the business key, the load date and the record source. */
interface KeyNames extends TechnicalColumns {
  key: readonly string[];
}

export function recordSourceOf({ source, name }: Relation): string {
  const words = [source, name].flatMap((part) => (part ? plainWord(part, "table") : []));
  return `!${words.join(".")}`;
}

/** The columns that a stage must give under other names to load a hub. */
export function copiesFor(hub: KeyNames, stage: KeyNames): ColumnCopy[] {
  const pairs = [
    ...hub.key.map((name, index) => ({ name, column: stage.key[index] ?? name })),
    { name: hub.loadDate, column: stage.loadDate },
    { name: hub.recordSource, column: stage.recordSource },
  ];
  return pairs.filter(({ name, column }) => columnId(name) !== columnId(column));
}

/** The arguments of a second stage, which gives the key of the first the names that its hub has. */
export function keyStageArguments(
  stage: string,
  copies: readonly ColumnCopy[],
  hashKey: string,
  parts: string[],
): Mapping {
  const derived = Object.fromEntries(copies.map(({ name, column }) => [name, column]));
  return {
    source_model: stage,
    ...(copies.length > 0 && { derived_columns: derived }),
    hashed_columns: { [hashKey]: parts },
  };
}
