import { type Diagnostic, diagnostic, hasErrors } from "../../../base/diagnostics/diagnostic.ts";
import { adaptersOf } from "../../../dbt/adapters.ts";
import { qualifiedName, type SourceTable } from "../../../load/sources/table.ts";
import type { PlannedFile } from "../../../output/plan.ts";
import { columnId } from "../../../syntax/sql/names.ts";
import type { Model } from "../../../vault/model.ts";
import { Edits } from "../../edits/edits.ts";
import { removeModels } from "../../edits/models.ts";
import { addTables } from "../add-tables.ts";
import { businessKeysOf, byTable } from "../choices.ts";
import type { HubSetting } from "../hubs.ts";
import { Modelled, recordsOf } from "../modelled.ts";
import { type DraftedEntry, draftNewTables, type NewTables, notDrafted, systemOf } from "../new-tables.ts";
import type { DraftRequest, VaultDraft } from "../plan.ts";
import type { ColumnRecord } from "../record.ts";
import { columnRecords, type DraftRecord, recordFile, recordOfShape, type TableRecord } from "../record.ts";
import { type Omission, resolveReference } from "../references.ts";
import { needsQuotes } from "../spelling.ts";
import {
  changedKey,
  goneTable,
  lookedUpColumns,
  movedPeriod,
  possibleRenames,
  redirectedReferences,
  unclearReferences,
} from "./objections.ts";
import { noteRenamed, payloadTables } from "./payload-edits.ts";
import { possibleTableRename } from "./renamed-tables.ts";
import { type DeclaredRenames, declaredRenames } from "./renames.ts";
import { columnsHolding } from "./stage-edits.ts";
import { recordOfReference, retypedColumns, settledBy, type TableChange, tableChange } from "./table-change.ts";
import { TableUpdate } from "./table-update.ts";
import { changedTypes } from "./type-changes.ts";

export interface UpdateRequest extends DraftRequest {
  /** Each is `TABLE.OLD=NEW`. */
  renamed?: readonly string[];
}

export interface PlannedUpdate extends VaultDraft {
  /** What it does to the models of each table. */
  changes: { table: string; change: string }[];
}

interface UpdateSetting extends HubSetting {
  record: DraftRecord;
  config: string;
  tables: readonly SourceTable[];
  origin: string;
}

const NO_RENAMES = new Map<string, string>();

export class VaultUpdate {
  readonly diagnostics: Diagnostic[] = [];
  readonly #edits: Edits;
  readonly #modelled: Modelled;
  readonly #known: Map<SourceTable, TableRecord>;
  readonly #renames: DeclaredRenames;
  readonly #changes: PlannedUpdate["changes"] = [];
  readonly #files: PlannedFile[] = [];
  readonly #models: DraftedEntry[] = [];
  readonly #removed: Model[] = [];
  readonly #omissions: Omission[] = [];

  constructor(
    private readonly setting: UpdateSetting,
    private readonly request: UpdateRequest,
  ) {
    this.#edits = new Edits(setting.workspace);
    this.#modelled = new Modelled(setting);
    this.#known = recordsOf(setting.tables, setting.record.tables);
    this.#renames = declaredRenames(request.renamed ?? [], this.#known, this.diagnostics);
  }

  /** Undefined after an error: an update is made whole or not at all. */
  plan(): PlannedUpdate | undefined {
    const { record, config, origin } = this.setting;
    const changes = [...this.#known].map(([table, known]) => this.#changeOf(table, known));
    this.#check(changes);
    const fresh = hasErrors(this.diagnostics) ? undefined : this.#draftNew(changes);
    if (!fresh) return undefined;
    const updated = new Map(changes.map((change) => [this.#known.get(change.table), this.#update(change, fresh)]));
    for (const rename of this.#renames.late) this.#noteLate(rename);
    if (this.#removed.length > 0) removeModels(this.#edits, this.#removed);
    const added = addTables(this.#edits, fresh, config, origin);
    const edited = this.#edits.files();
    this.diagnostics.push(...this.#omissions.map(notDrafted), ...added.diagnostics, ...edited.diagnostics);
    if (!added.value || !edited.value) return undefined;
    const tables = [
      ...record.tables.map((known) => updated.get(known) ?? this.#gone(known, fresh)),
      ...fresh.drafted.map((models) => models.record()),
    ];
    for (const { design, stage } of fresh.drafted)
      this.#report(design.table, `is new, and gets ${stage.name} with its models`);
    return {
      config,
      files: [...edited.value, ...this.#files, ...added.value.files, recordFile({ ...record, tables })],
      models: [...this.#models, ...added.value.models],
      left: [...fresh.omissions, ...this.#omissions].map(({ subject, reason }) => ({ subject, reason })),
      changes: this.#changes,
    };
  }

  #changeOf(table: SourceTable, known: TableRecord): TableChange {
    const adapters = adaptersOf(this.setting.workspace.project);
    const isSameName = (a: string, b: string) =>
      a.toLowerCase() === b.toLowerCase() && ![a, b].some((name) => needsQuotes(name, table, adapters));
    return tableChange(table, known, this.#renames.present.get(table) ?? NO_RENAMES, isSameName);
  }

  /** Reports the changes that an update refuses, and those that the owner must look at. */
  #check(all: readonly TableChange[]): void {
    const { tables, workspace } = this.setting;
    const described = new Set(tables.map(qualifiedName));
    // The flags are read again for the new tables, which reports their mistakes.
    const keys = businessKeysOf(this.request, tables, []);
    const hubs = byTable("--into", "", this.request.into ?? [], tables, []);
    const changes = all.filter(({ known }) => this.#modelled.stageOf(known));
    for (const change of changes) {
      const refusals = [
        ...changedKey(change, keys.get(change.table)),
        ...this.#otherHub(change, hubs.get(change.table)),
      ];
      if (refusals.length === 0)
        refusals.push(...unclearReferences(change), ...redirectedReferences(change, described, workspace.vault));
      this.diagnostics.push(...(refusals.length > 0 ? refusals : this.#cautions(change)));
    }
    if (!hasErrors(this.diagnostics)) this.diagnostics.push(...lookedUpColumns(changes, this.setting.record.tables));
  }

  #cautions(change: TableChange): Diagnostic[] {
    const stage = this.#modelled.stageOf(change.known);
    const types = stage ? changedTypes(change, stage, this.setting.workspace.vault) : [];
    return [...types, ...possibleRenames(change), ...movedPeriod(change)];
  }

  #otherHub({ table, known }: TableChange, name: string | undefined): Diagnostic[] {
    const stage = this.#modelled.stageOf(known);
    const parent = stage && name !== undefined ? this.#modelled.parentOf(known, stage) : undefined;
    if (!parent || name === parent.name || name === parent.baseName) return [];
    const message = `${qualifiedName(table)} loads ${parent.name}, and its loaded rows cannot move to ${name}.`;
    return [
      diagnostic(
        "cannot-update",
        message,
        table.locate(),
        "Remove --into. Before the first load, draft again instead.",
      ),
    ];
  }

  /** A table that has a stage of its owner's making is not new. */
  #draftNew(changes: readonly TableChange[]): NewTables | undefined {
    const { workspace, conventions, record, tables } = this.setting;
    const settled = this.#modelled.among(
      tables.filter((table) => !this.#known.has(table)),
      record.folder,
    );
    for (const { table, known } of changes) settled.set(table, settledBy(table, known, this.#modelled));
    const { value, diagnostics } = draftNewTables({
      ...this.setting,
      settled,
      choices: this.request,
      folder: record.folder,
      system: systemOf(record.folder),
      isDeltas: record.isDeltas,
      blindSpots: conventions.form.blindSpots(workspace.project),
    });
    this.diagnostics.push(...diagnostics);
    return value;
  }

  #update(change: TableChange, { drafter, shapeOf }: NewTables): TableRecord {
    const { table, known, staying, renamed, lost, added } = change;
    const going = [...lost, ...renamed.map(({ was }) => was)];
    const former = [
      ...(known.former ?? []),
      ...going.map(({ name, type, staged }): ColumnRecord => [name, type, staged]),
    ];
    const stagedNames = new Map(staying.map(({ was, now }) => [now.name, was.staged]));
    const record: TableRecord = {
      ...known,
      ...recordOfShape(table, known),
      columns: columnRecords(table, (name) => stagedNames.get(name) ?? name),
      former: former.length > 0 ? former : undefined,
      isGone: undefined,
    };
    const stage = this.#modelled.stageOf(known);
    const parent = stage && this.#modelled.parentOf(known, stage);
    const isNew = table.references.map((reference) => !recordOfReference(reference, known));
    const retyped = retypedColumns(change);
    const isChanged = [renamed, retyped, lost, added].some(({ length }) => length > 0) || isNew.includes(true);
    if (!stage || !parent || !isChanged) return record;
    const outcomes = table.references.map((reference) => resolveReference(table, reference, shapeOf));
    this.#omissions.push(...outcomes.filter((_, index) => isNew[index]).filter((outcome) => "reason" in outcome));
    const update = new TableUpdate(change, stage, parent, { edits: this.#edits, drafter, modelled: this.#modelled });
    const followed = update.apply(outcomes.filter((outcome) => "reference" in outcome));
    this.#files.push(...update.files);
    this.#removed.push(...update.removed);
    this.#models.push(...update.models.map(({ name, type }) => ({ name, type })));
    for (const done of update.done) this.#report(table, done);
    return { ...record, ...followed };
  }

  /** Declares a rename that an earlier update took for one lost and one new column. */
  #noteLate({ table, was, now }: DeclaredRenames["late"][number]): void {
    const known = this.#known.get(table);
    const stage = known && this.#modelled.stageOf(known);
    if (!stage) return;
    for (const model of payloadTables(this.#edits, stage)) {
      const own = columnsHolding(model, stage, now.staged).find(({ name }) => columnId(name) === columnId(now.staged));
      if (!own || model.columnNotes.get(columnId(own.name))?.renamedFrom === was.staged) continue;
      noteRenamed(this.#edits, model, own.name, was.staged);
      this.#report(table, `renames ${was.name} to ${now.name}`);
    }
  }

  #gone(known: TableRecord, { drafted }: NewTables): TableRecord {
    if (known.isGone || !this.#modelled.stageOf(known)) return known;
    const fresh = drafted.map(({ design }) => design.table);
    this.diagnostics.push(goneTable(known, this.setting.config), ...possibleTableRename(known, fresh));
    this.#report(known, "is no longer described, and keeps its models");
    return { ...known, isGone: true };
  }

  #report(table: { name: string; schema?: string }, change: string): void {
    this.#changes.push({ table: qualifiedName(table), change });
  }
}
