// Adds whole tables to a config that exists.

import { posix } from "node:path";
import { diagnostic, hasErrors, type Result } from "../../base/diagnostics/diagnostic.ts";
import { qualifiedName, type SourceTable } from "../../load/sources/table.ts";
import type { PlannedFile } from "../../output/plan.ts";
import type { Edits } from "../edits/edits.ts";
import { entryDrafts } from "./config-text.ts";
import { type Conventions, conventionsOf } from "./conventions.ts";
import { withFirstVars } from "./first-vars.ts";
import { Modelled, recordsOf } from "./modelled.ts";
import { type DraftedEntry, draftNewTables, type NewTables, type Settled, systemOf } from "./new-tables.ts";
import { readRecords, recordFile } from "./record.ts";
import { withSources } from "./sources-file.ts";
import type { DraftedModel } from "./table-stage.ts";
import { settledBy } from "./update/table-change.ts";

export interface AddedTables {
  /** What is to be written beside the edited configs: sources, hand-written models, and the record of a draft. */
  files: PlannedFile[];
  models: DraftedEntry[];
}

interface TableRequest {
  /** Default: those of the config. */
  conventions?: Conventions;
  /** The columns that identify a row, where they are not the table's stated key. */
  key?: readonly string[];
  /** Default: as the record of a draft in the config's folder says, else false. */
  isDeltas?: boolean;
  /** Adds the entries of its models to `edits`. */
  enter?(models: readonly DraftedModel[]): void;
}

/**
 * Drafts all models of one source table, as `init --from` would, and adds their entries to `edits`. `tables` are all that
 * are described. A reference gets a link if the vault has a hub for its table.
 */
export function draftTable(
  edits: Edits,
  table: SourceTable,
  tables: readonly SourceTable[],
  config: string,
  { conventions = conventionsOf(edits.workspace, undefined, config), key, isDeltas, enter }: TableRequest = {},
): Result<AddedTables> {
  const { workspace } = edits;
  const { value: records, diagnostics: unread } = readRecords(workspace.project);
  if (!records) return { diagnostics: unread };
  const modelled = new Modelled({ workspace, conventions, records });
  const folder = posix.dirname(config);
  const found = modelled.among(tables, folder);
  if (found.has(table)) return refused(table, "has a stage already");
  const recorded = recordsOf(
    tables,
    records.flatMap((record) => record.tables),
  );
  const settledOf = (other: SourceTable): Settled => {
    const known = recorded.get(other);
    return known ? settledBy(other, known, modelled) : (found.get(other) ?? {});
  };
  const settled = new Map(tables.filter((other) => other !== table).map((other) => [other, settledOf(other)]));
  const record = records.find((each) => each.folder === folder);
  const { value: fresh, diagnostics } = draftNewTables({
    workspace,
    conventions,
    records,
    tables,
    settled,
    folder,
    system: systemOf(folder),
    isDeltas: isDeltas ?? record?.isDeltas ?? false,
    blindSpots: conventions.form.blindSpots(withFirstVars(workspace.project, workspace, conventions).project),
    choices: { businessKey: key && [`${qualifiedName(table)}=${key.join()}`] },
  });
  if (!fresh) return { diagnostics };
  if (fresh.drafted.length === 0) return refused(table, "has no key");
  const added = addTables(edits, fresh, config, table.file, enter);
  if (!added.value || hasErrors(diagnostics)) return added;
  const others = record?.tables.filter((known) => known !== recorded.get(table)) ?? [];
  const own = fresh.drafted.map((models) => models.record());
  const files = [...added.value.files, ...(record ? [recordFile({ ...record, tables: [...others, ...own] })] : [])];
  return { value: { ...added.value, files }, diagnostics };
}

function refused(table: SourceTable, why: string): Result<never> {
  return { diagnostics: [diagnostic("cannot-draft", `${qualifiedName(table)} ${why}.`, table.locate())] };
}

/** Call it last, since it also gives the hubs their new sources. `origin` names the files that describe the tables. */
export function addTables(
  edits: Edits,
  fresh: NewTables,
  config: string,
  origin: string,
  enter: TableRequest["enter"] = (models) =>
    edits.addEntries(config, entryDrafts(models, fresh.drafter.conventions, true)),
): Result<AddedTables> {
  const { drafter, sources } = fresh;
  const { models, entries } = fresh.finish();
  for (const ofTable of models) enter(ofTable);
  drafter.editHubs(edits);
  const declared =
    sources.length > 0 ? withSources(edits.workspace.project, sources, posix.dirname(config), origin) : undefined;
  if (declared && !declared.value) return { diagnostics: declared.diagnostics };
  const files = [...(declared?.value ? [declared.value] : []), ...drafter.files];
  return { value: { files, models: entries }, diagnostics: [] };
}
