// Adds whole tables to a config that exists.
import { posix } from "node:path";
import { diagnostic, hasErrors, type Result } from "../../base/diagnostics/diagnostic.ts";
import { readText } from "../../dbt/read-text.ts";
import { qualifiedName, type SourceTable } from "../../load/sources/table.ts";
import type { PlannedFile } from "../../output/plan.ts";
import type { Draft } from "../../syntax/yaml/edit/draft.ts";
import { Editor } from "../../syntax/yaml/edit/editor.ts";
import { field, itemsOf, textOf } from "../../syntax/yaml/tree.ts";
import type { Edits } from "../edits/edits.ts";
import { entryDrafts, sourcesText } from "./config-text.ts";
import { type Conventions, conventionsOf } from "./conventions.ts";
import { withFirstVars } from "./first-vars.ts";
import { Modelled, recordsOf } from "./modelled.ts";
import { type DraftedEntry, draftNewTables, type NewTables, type Settled } from "./new-tables.ts";
import { readRecords, recordFile } from "./record.ts";
import { plainWord } from "./spelling.ts";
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
    system: plainWord(posix.basename(folder), "vault"),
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
  const declared = sources.length > 0 ? withSources(edits, sources, posix.dirname(config), origin) : undefined;
  if (declared && !declared.value) return { diagnostics: declared.diagnostics };
  const files = [...(declared?.value ? [declared.value] : []), ...drafter.files];
  return { value: { files, models: entries }, diagnostics: [] };
}

/** The folder's file of sources, with the new tables at the end of their source. */
export function withSources(
  { workspace: { project } }: Edits,
  sources: readonly Draft[],
  folder: string,
  origin: string,
): Result<PlannedFile> {
  const [usual, beside] = [posix.join(folder, "sources.yml"), posix.join(folder, "drafted_sources.yml")];
  const path = project.files.includes(beside) ? beside : usual;
  const saved = readText(project.root, path).value;
  if (!saved) return { value: { kind: "draft", path, text: sourcesText(sources, origin) }, diagnostics: [] };
  const editor = Editor.open(path, saved.text);
  if (editor) for (const source of sources) addSource(editor, source);
  const text = editor?.finish();
  if (text !== undefined && editor?.refusals.length === 0)
    return { value: { kind: "shared", path, text, encoding: saved.encoding }, diagnostics: [] };
  const hint = "Declare them as dbt sources yourself, and run the command again.";
  return {
    diagnostics: [diagnostic("cannot-edit", `The new tables cannot be added to ${path}.`, { file: path }, hint)],
  };
}

function addSource(editor: Editor, source: Draft): void {
  const part = (key: string) => source.children?.find((child) => child.key === key);
  const list = field(editor.root, "sources");
  const namesake = itemsOf(list).find((item) => textOf(field(item, "name")) === part("name")?.value);
  const [tables, drafts = []] = [field(namesake, "tables"), part("tables")?.children];
  if (tables) editor.change(tables, { add: drafts });
  else if (namesake) editor.change(namesake, { add: [{ key: "tables", children: drafts }] });
  else if (list) editor.change(list, { add: [{ ...source, spaced: true }] });
  else editor.change(editor.root, { add: [{ key: "sources", children: [source], spaced: true }] });
}
