// The sentences that several verdicts share. None may offer to rebuild a table with history.

import { listed } from "../../../base/words.ts";
import type { Difference } from "../../../changes/difference.ts";
import { ALL_OTHERS } from "../../../changes/find/columns.ts";
import type { Model } from "../../../vault/model.ts";
import type { Column, Impact } from "../../../vault/table.ts";
import { certainly, possibly, type Verdict } from "./verdict.ts";

export const UNDO_OR_NEW_TABLE =
  "Undo it, or make the change in a new model beside this one, so that the loaded table stays as it is.";

export const MIGRATE = "Run dbtv-gen migrate, which carries the loaded rows over or says why it cannot.";

export const TRY_ON_COPY =
  "Undo it, or run one load on a copy of the table with and without the change, and compare the rows.";

/** What a verdict on a stage ends with. */
export function stageNote({ table }: Model): string {
  return table.kind === "stage" ? "Any table that this reaches is listed by itself." : "";
}

/** Without a `+`, which would also rebuild the tables that read it. */
export function rebuildCommand(model: string): string {
  return `dbt run --full-refresh --select ${model}`;
}

/** Says what changes and what follows, or that only the data can tell whether it does. */
export function explained(
  impact: Impact,
  columns: readonly Column[],
  { cause, certain }: Difference,
  effect: string,
  advice: string,
): Verdict {
  const subject = columns.length > 0 ? namesOf(columns) : "Any column";
  const verb = columns.length > 1 ? "change" : "changes";
  if (certain) return certainly(impact, `${subject} ${verb}: ${cause}.`, capitalized(effect), advice);
  return possibly(
    impact,
    `${subject} may change: ${cause}.`,
    `Whether the values stay the same cannot be known from the files. If they change, ${effect}`,
    advice,
  );
}

export function namesOf(columns: readonly Column[]): string {
  return listed(columns.map(({ name }) => (name === ALL_OTHERS ? "all other columns of its source" : name)));
}

export function capitalized(text: string): string {
  return text.replace(/^./, (first) => first.toUpperCase());
}
