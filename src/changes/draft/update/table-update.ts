import { listed } from "../../../base/words.ts";
import { qualifiedName, type SourceColumn } from "../../../load/sources/table.ts";
import type { SharedFile } from "../../../output/plan.ts";
import { hashEdit } from "../../../packages/edit-form.ts";
import { columnId, isSameColumnList } from "../../../syntax/sql/names.ts";
import { columnNamed, columnsIn, formulaFor } from "../../../vault/lineage/walk.ts";
import type { Model } from "../../../vault/model.ts";
import { relationshipsOf } from "../../../vault/relationships.ts";
import { type Edits, locationOf } from "../../edits/edits.ts";
import { readersOf } from "../../edits/mentions.ts";
import { payloadOf } from "../../edits/payload.ts";
import { entryDrafts } from "../config-text.ts";
import type { Drafter } from "../drafter.ts";
import { type Identity, referenceModels } from "../links.ts";
import type { Modelled } from "../modelled.ts";
import { restored } from "../rebuild.ts";
import { columnRecords, type ReferenceRecord, referenceRecord, type TableRecord } from "../record.ts";
import type { ResolvedReference } from "../references.ts";
import { mostHashed, satelliteModels } from "../satellites.ts";
import { type SqlFile, sqlFileOf } from "../sql-files.ts";
import { type DraftedModel, type End, TableStage } from "../table-stage.ts";
import { endCasts, noteRenamed, payloadTables, rebuildsOf, restoreIn, updatePayloads } from "./payload-edits.ts";
import { columnsHolding, dropKeys, isBound, keepNames } from "./stage-edits.ts";
import { recordOfReference, retypedColumns, type TableChange } from "./table-change.ts";
import { editedView, lastLookupIn } from "./view-text.ts";

export interface Updating {
  edits: Edits;
  drafter: Drafter;
  modelled: Modelled;
}

/** The edits by which the models of one table follow its source. */
export class TableUpdate {
  /** What it does, in words. */
  readonly done: string[] = [];
  readonly files: SharedFile[] = [];
  readonly removed: Model[] = [];
  readonly models: DraftedModel[] = [];
  readonly #stage: TableStage;
  readonly #own: Identity;
  readonly #view: SqlFile | undefined;

  constructor(
    private readonly change: TableChange,
    private readonly stage: Model,
    private readonly parent: Model,
    private readonly updating: Updating,
  ) {
    const { edits, drafter } = updating;
    const [input] = stage.table.inputs;
    this.#view = input && sqlFileOf(edits.workspace, input);
    this.#own = this.#identity();
    const adopted = change.added.filter(({ name }) => this.#isAdopted(name)).map(({ name }) => name);
    const released = new Set([...change.renamed.map(({ was }) => was.staged), ...adopted].map(columnId));
    const used = stage.table.formulas.flatMap(({ name, operands }) => [name, ...operands.flatMap(columnsIn)]);
    this.#stage = new TableStage(change.table, drafter, change.known.hashKey, {
      name: stage.name,
      names: new Map(change.staying.map(({ was, now }) => [now.name, was.staged])),
      taken: [...used, ...change.lost.map(({ staged }) => staged)].filter((name) => !released.has(columnId(name))),
      lookups: lastLookupIn(this.#view?.text ?? ""),
      ends: this.#own.ends,
    });
  }

  /** Makes the edits, and gives what the record must then say. `relationships` are all that the table has today. */
  apply(relationships: readonly ResolvedReference[]): Pick<TableRecord, "columns" | "references"> {
    const { table, known, lost } = this.change;
    const { edits, drafter } = this.updating;
    const linked = relationships
      .filter(({ reference }) => !recordOfReference(reference, known))
      .map((found) => this.#link(found, relationships));
    const gone = [...new Set([...lost.map(({ staged }) => staged), ...this.#editView()].map(columnId))];
    const isLost = (name: string) => lost.some((column) => column.name === name);
    const ended = known.references.filter(({ columns }) => columns.some(isLost));
    this.#editColumns(gone);
    this.#endCasts();
    const endedLinks = ended.flatMap(({ link }) => link ?? []);
    if (gone.length > 0) this.removed.push(...dropKeys(edits, this.stage, gone, endedLinks));
    if (this.removed.length > 0)
      this.done.push(`removes ${listed(this.removed.map(({ name }) => name))}; loaded tables stay in the warehouse`);
    for (const hash of this.#stage.hashes) edits.inArguments(this.stage, hashEdit(hash));
    const drafts = entryDrafts([...this.#stage.keyStages, ...this.models], drafter.conventions, false);
    const after = rebuildsOf(edits, this.stage).find(({ configFile }) => configFile === this.stage.configFile);
    if (drafts.length > 0) edits.addEntries(this.stage.configFile, drafts, after);
    return {
      columns: columnRecords(table, (name) => this.#stage.source.nameOf(name)),
      references: [...known.references.filter((reference) => !ended.includes(reference)), ...linked],
    };
  }

  /** The stage's hash of the table's key, in its parts. */
  #identity(): Identity {
    const { edits, modelled } = this.updating;
    const partsOf = (hash: string) => formulaFor(this.stage.table, hash)?.operands.map(({ text }) => text) ?? [];
    const endAt = (hashKey: string, model: Model): End => {
      const hub = modelled.hubOf(model) ?? {
        name: model.name,
        hashKey: model.table.key[0] ?? hashKey,
        columns: [],
        types: [],
      };
      return { hashKey, parts: partsOf(hashKey), hub };
    };
    const [key = ""] = this.parent.table.key;
    if (this.parent.table.kind === "hub") return { ends: [endAt(key, this.parent)], dependentKeys: [] };
    const ends = relationshipsOf(edits.vault, this.parent).found.flatMap(({ column, parent }) => {
      const hub = edits.vault.byName.get(parent);
      return hub ? endAt(column, hub) : [];
    });
    return { ends, dependentKeys: partsOf(key).filter((part) => !ends.some(({ parts }) => parts.includes(part))) };
  }

  #link(relationship: ResolvedReference, all: readonly ResolvedReference[]): ReferenceRecord {
    const { reference } = relationship;
    const referring = { stage: this.#stage, own: this.#own, all };
    const models = referenceModels(relationship, referring, this.updating.drafter);
    const link = models[0]?.name;
    this.models.push(...models);
    if (link)
      this.done.push(
        `adds ${link} for the reference from ${listed(reference.columns)} to ${qualifiedName(reference.target)}`,
      );
    return referenceRecord(reference, link);
  }

  /** Has the view follow the change, or adds one. Returns the columns that it no longer has. */
  #editView(): string[] {
    const { table, lost, renamed } = this.change;
    const { edits, drafter } = this.updating;
    const { source } = this.#stage;
    if (!this.#view) {
      if (source.reasons.length > 0) this.#addView();
      return [];
    }
    const sql = (name: string) => drafter.landing.column(name, table);
    const edited = editedView(this.#view.text, {
      lost: lost.map(({ name }) => sql(name)),
      renamed: renamed.map(({ was, now }) => ({
        from: sql(was.name),
        to: sql(now.name),
        fromAlias: was.staged,
        toAlias: source.nameOf(now.name),
      })),
      items: source.items,
      joins: source.joins,
    });
    if (edited) this.files.push({ kind: "shared", ...this.#view, text: edited.text });
    else {
      const names = [...lost, ...renamed.map(({ was }) => was)].map(({ name }) => name);
      const needs = [
        ...(names.length > 0 ? [`Remove ${listed(names)}.`] : []),
        ...[...source.items, ...source.joins].map((text) => `Add: ${text}`),
      ];
      const message = `${this.#view.path} must follow ${qualifiedName(table)}, and its layout does not allow the edit.`;
      edits.refuse(message, { file: this.#view.path }, [...needs, "Then run the command again."].join("\n"));
    }
    return edited?.gone ?? [];
  }

  #addView(): void {
    const { edits, drafter } = this.updating;
    const { source, table } = this.#stage;
    const [input] = this.stage.table.inputs;
    if (!input || (input.source === undefined && edits.vault.byName.has(input.name))) {
      edits.refuse(
        `${this.stage.name} reads another stage, so no view can be put in front of it that ${listed(source.reasons)}.`,
        locationOf(this.stage),
      );
      return;
    }
    const name = drafter.names.model("view", drafter.names.stem(table));
    drafter.addFile(name, source.text());
    edits.inArguments(this.stage, { kind: "set", path: input.path, value: name });
    this.done.push(`adds ${name}.sql, which ${listed(source.reasons)}`);
  }

  /** Whether the owner has already stored a new column, which the stage passes on from the source. */
  #isAdopted(column: string): boolean {
    const isOther = this.change.lost.some(({ staged }) => columnId(staged) === columnId(column));
    if (this.#view || isOther || formulaFor(this.stage.table, column)) return false;
    const readers = readersOf(this.updating.edits.vault, this.stage);
    return readers.some(({ table }) => columnNamed(table, column)?.role === "payload");
  }

  #editColumns(lost: readonly string[]): void {
    const { edits, drafter } = this.updating;
    const nameOf = ({ name }: SourceColumn) => this.#stage.source.nameOf(name);
    const added = this.change.added.filter(({ name, isTechnical }) => !isTechnical && !this.#isAdopted(name));
    const taker = this.#taker(added.length);
    const renames = this.change.renamed.map(({ was, now }) => ({ from: was.staged, to: nameOf(now), now }));
    const moving = renames.filter(({ from, to }) => columnId(from) !== columnId(to) && !isBound(this.stage, from));
    const taken = taker ? added.map((column) => ({ name: nameOf(column), column })) : [];
    updatePayloads(edits, this.stage, { lost, renamed: moving, added: taken, taker });
    const isAnswered = this.change.lost.length > 0 && this.change.inDoubt.length === 0;
    if (taker && isAnswered) for (const { name } of taken) noteRenamed(edits, taker, name, null);
    const describing = {
      stage: this.#stage,
      key: this.parent.table.key[0] ?? "",
      isDated: this.change.known.loadDate !== undefined,
    };
    const satellites = taker ? [] : satelliteModels(added, describing, drafter);
    this.models.push(...satellites);
    const stored = [
      ...added.map((column) => ({ column, name: nameOf(column) })),
      ...renames.flatMap((rename) =>
        (moving.includes(rename) ? [rename.to] : this.#keepName(rename)).map((name) => ({ column: rename.now, name })),
      ),
    ];
    for (const rebuild of rebuildsOf(edits, this.stage)) {
      const listing = rebuild.arguments.satellites === undefined ? [] : satellites;
      for (const { name } of listing)
        edits.inArguments(rebuild, { kind: "add-item", path: ["satellites"], item: name });
      for (const { column, name } of stored)
        restoreIn(edits, rebuild, restored(column, name, this.change.table, drafter));
    }
    const takers = listed(taker ? [taker.name] : satellites.map(({ name }) => name));
    this.done.push(
      ...added.map(({ name }) => `adds ${name} to ${takers}`),
      ...this.change.renamed.map(({ was, now }) => `renames ${was.name} to ${now.name}`),
      ...this.change.lost.map(({ name }) => `no longer loads ${name}`),
    );
  }

  #endCasts(): void {
    for (const { was, now } of retypedColumns(this.change))
      for (const { name } of endCasts(this.updating.edits, this.stage, was.staged))
        this.done.push(`no longer casts ${now.name} to its old type in ${name}`);
  }

  /** The first satellite of the table's own key that has room for new columns, except the one that records deliveries. */
  #taker(amount: number): Model | undefined {
    const { edits, drafter } = this.updating;
    const date = this.change.known.loadDate;
    const holdsDate = (model: Model) =>
      date !== undefined &&
      columnsHolding(model, this.stage, this.#stage.source.nameOf(date)).some(({ role }) => role === "payload");
    return payloadTables(edits, this.stage).find((model) => {
      const { kind, key, columns } = model.table;
      const isPlain =
        kind === "satellite" && !columns.some(({ role }) => role === "dependent-key") && !holdsDate(model);
      const hasRoom = payloadOf(model).length + amount <= mostHashed(drafter);
      return isPlain && hasRoom && isSameColumnList(key, this.parent.table.key);
    });
  }

  /** A key's column keeps its name in the vault, where other tables share it. It gives the names that it is stored under. */
  #keepName({ from, to, now }: { from: string; to: string; now: SourceColumn }): string[] {
    const { edits } = this.updating;
    const { key } = this.change.known;
    const holders = readersOf(edits.vault, this.stage).filter(({ table }) => table.keepsHistory);
    const held = holders.flatMap((model) =>
      columnsHolding(model, this.stage, from).map((column) => ({ model, ...column })),
    );
    const isRead = held.some(({ name }) => columnId(name) === columnId(from));
    if (columnId(from) !== columnId(to)) keepNames(edits, this.stage, from, to, isRead);
    const ofHub = this.parent.table.kind === "hub" ? this.#own.ends[0]?.hub.columns[key.indexOf(now.name)] : undefined;
    const own = held.filter(({ model, role }) => role === "payload" || (model === this.parent && role === "extra"));
    const stored = own.length > 0 || ofHub === undefined ? own : [{ model: this.parent, name: ofHub }];
    for (const { model, name } of stored) noteRenamed(edits, model, name, name);
    return stored.map(({ name }) => name);
  }
}
