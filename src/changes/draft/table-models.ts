import type { Value } from "../../base/value.ts";
import { listed } from "../../base/words.ts";
import { columnOf, qualifiedName, type Reference, type SourceColumn } from "../../load/sources/table.ts";
import { periodNames } from "../../packages/marts/period-names.ts";
import type { StageDesign } from "../../packages/vault-form.ts";
import { castFor, keyClassOf } from "./column-types.ts";
import type { TableDesign } from "./design.ts";
import type { Hub } from "./hubs.ts";
import { asGuess, type Identity, linkModel, referenceModels, statusModels } from "./links.ts";
import { restored, restoringArguments } from "./rebuild.ts";
import { columnRecords, recordOfShape, referenceRecord, type TableRecord } from "./record.ts";
import { describedColumns, satelliteModels } from "./satellites.ts";
import { recordSourceOf, STAGE_CONFIG } from "./stage-models.ts";
import { type DraftedModel, type Drafting, TableStage } from "./table-stage.ts";

/** The hub or link that has a table's key. */
export interface Parent {
  name: string;
  hashKey: string;
}

/** The models of one source table. They are made in steps, since a hub needs to know all tables that refer to it. */
export class TableModels {
  readonly stage: TableStage;
  /** The name of the link of each reference that has one of its own. */
  readonly #links = new Map<Reference, string>();
  /** The hand-written model in front of the stage, where one is needed. */
  view?: { name: string; text: string };
  /** What the rebuild calls the start and the end of a period. */
  period = periodNames([]);
  #following: DraftedModel[] = [];

  constructor(
    readonly design: TableDesign,
    readonly parent: Parent,
    private readonly drafting: Drafting,
  ) {
    this.stage = new TableStage(design.table, drafting, parent.hashKey);
  }

  /** The hub of a table that gets one. */
  newHub(): Hub {
    const columns = this.#keyColumns();
    const names = columns.map(({ name }) => this.stage.source.nameOf(name));
    return { ...this.parent, columns: names, types: columns.map(({ type }) => type) };
  }

  /** The first step: the table's own key. Its stage thereby comes first among the sources of its hub. */
  identify(): Identity {
    const { table, shape, joins, others } = this.design;
    const { stage, drafting } = this;
    if (shape.loadDate) stage.source.addLoadDate(shape.loadDate, drafting.conventions.technical.loadDate);
    if (shape.kind !== "link") return { ends: [stage.ownEnd(drafting.hubOf(table), shape.key)], dependentKeys: [] };
    const ends = [
      ...new Set(joins.flatMap((join) => stage.ends(join, joins.length > 1 ? joins : [...joins, ...others], true))),
    ];
    // A surrogate that is looked up stays in the key, so that two rows stay apart while their parents are missing.
    const held = new Set(joins.flatMap(({ ties }) => ties.flatMap((tie) => tie.held ?? [])));
    const dependent = shape.key.filter((name) => !held.has(name));
    for (const name of dependent) stage.source.trim(name);
    return { ends, dependentKeys: dependent.map((name) => stage.source.nameOf(name)) };
  }

  /** The second step: all that follows the table's hub. */
  describe(own: Identity): void {
    const { table, shape, joins, others } = this.design;
    const { stage, drafting, parent } = this;
    const isDated = shape.loadDate !== undefined;
    const link = shape.kind === "link" ? [this.#ownLink(own)] : [];
    const statuses = statusModels(stage, { stem: drafting.names.stem(table), hashKey: parent.hashKey }, drafting);
    const references = others.flatMap((relationship) => {
      const models = referenceModels(relationship, { stage, own, all: [...joins, ...others] }, drafting);
      if (models[0]) this.#links.set(relationship.reference, models[0].name);
      return models;
    });
    const [payload, deliveries] = [this.#payload(), table.columns.filter(({ name }) => name === shape.loadDate)];
    const describing = { stage, key: parent.hashKey, isDated };
    const satellites = [
      ...satelliteModels(payload, describing, drafting),
      ...satelliteModels(deliveries, { ...describing, suffix: "_deliveries" }, drafting),
      ...statuses,
    ];
    const rebuild = this.#rebuild(satellites, [...payload, ...deliveries]);
    this.#following = [...link, ...satellites, ...references, rebuild];
    if (stage.source.reasons.length > 0)
      this.view = { name: drafting.names.model("view", drafting.names.stem(table)), text: stage.source.text() };
  }

  /** The last step. `sources` are those of the table's hub, if that is new. */
  models(sources?: Value[]): DraftedModel[] {
    const hub = sources ? [this.#hub(sources)] : [];
    return [this.#stageModel(sources === undefined), ...this.stage.keyStages, ...hub, ...this.#following];
  }

  /** What `--update` compares the table with. */
  record(): TableRecord {
    const { table, shape, joins, others } = this.design;
    const { landing } = this.drafting;
    return {
      ...recordOfShape(table, shape),
      relation: landing.relation(table),
      columns: columnRecords(table, (name) => this.stage.source.nameOf(name)),
      references: [
        ...joins.map(({ reference }) => ({ ...referenceRecord(reference), isJoin: true })),
        ...others.map(({ reference }) => referenceRecord(reference, this.#links.get(reference))),
      ],
      stage: this.stage.name,
      keyList: landing.keyLists.get(table),
      hashKey: this.parent.hashKey,
    };
  }

  #keyColumns(): SourceColumn[] {
    const { table, shape } = this.design;
    return shape.key.flatMap((name) => columnOf(table, name) ?? []);
  }

  /** Foreign keys are payload too: a link cannot give back a surrogate, a key with a null part, or a change in a delta. */
  #payload(): SourceColumn[] {
    const { table, shape } = this.design;
    const isHeld = this.#isKeyInParent();
    const isElsewhere = (name: string) => name === shape.loadDate || (isHeld && shape.key.includes(name));
    const payload = table.columns.filter(({ name, isTechnical }) => !isElsewhere(name) && !isTechnical);
    // Without a status satellite, only a satellite tells the table's keys from those that are merely referred to.
    const needsOne = this.drafting.isDeltas && shape.kind !== "link" && !shape.loadDate;
    return payload.length === 0 && needsOne ? this.#keyColumns() : payload;
  }

  /** Whether the hub or link has the key as the table spells it. */
  #isKeyInParent(): boolean {
    const { table, shape } = this.design;
    if (shape.kind === "link") return true;
    const { types } = this.drafting.hubOf(table);
    const isBlind = ({ type }: SourceColumn) => this.drafting.blindSpots.keyCase && keyClassOf(type) === "text";
    return !this.#keyColumns().some((column, index) => isBlind(column) || castFor(column.type, types[index]));
  }

  #hub(sources: Value[]): DraftedModel {
    const { table, shape } = this.design;
    const { form, technical } = this.drafting.conventions;
    const { name, hashKey, columns } = this.drafting.hubOf(table);
    return {
      ...form.hub({ key: hashKey, columns, stages: sources }, technical),
      kind: "hub",
      name,
      description: table.comment,
      columns: describedColumns(this.#keyColumns(), this.stage),
      comments: shape.guesses.map(asGuess),
    };
  }

  #ownLink(own: Identity): DraftedModel {
    const { table, shape } = this.design;
    const stored = shape.key.map((name) => this.stage.source.nameOf(name));
    const link = linkModel(this.stage, this.parent, own, this.drafting, stored);
    return { ...link, description: table.comment, comments: shape.guesses.map(asGuess) };
  }

  #rebuild(satellites: readonly DraftedModel[], payload: readonly SourceColumn[]): DraftedModel {
    const { table, shape } = this.design;
    const { stage, drafting } = this;
    const staged = (name: string) => stage.source.nameOf(name);
    const parentColumns = shape.kind === "link" ? shape.key.map(staged) : drafting.hubOf(table).columns;
    const described = payload.map(({ name }) => staged(name));
    const storedAs = (column: SourceColumn) =>
      payload.includes(column) ? staged(column.name) : parentColumns[shape.key.indexOf(column.name)];
    const columns = table.columns.flatMap((column) => {
      const stored = storedAs(column);
      return stored === undefined ? [] : restored(column, stored, table, drafting);
    });
    const isShown = (name: string) => columns.some(({ stored }) => stored === name);
    const hidden = parentColumns.filter((name) => !isShown(name));
    const usual = [...parentColumns.filter((name) => isShown(name) && !described.includes(name)), ...described];
    this.period = periodNames(columns.map(({ name, stored }) => name ?? stored));
    const args = {
      parent: this.parent.name,
      satellites: satellites.map(({ name }) => name),
      ...(hidden.length > 0 && { exclude_columns: hidden }),
      ...restoringArguments(columns, usual),
    };
    const { from, to } = this.period;
    const comments =
      from === periodNames([]).from
        ? []
        : [`The table has such a column itself, so the period is in ${from} and ${to}.`];
    return {
      kind: "rebuild",
      type: "rebuild",
      name: drafting.names.model("rebuild", drafting.names.stem(table)),
      args,
      comments,
    };
  }

  #stageModel(lacksHub: boolean): DraftedModel {
    const { table, shape } = this.design;
    const { conventions, landing, isDeltas } = this.drafting;
    const relation = landing.relation(table);
    const design: StageDesign = {
      from: this.view ? { name: this.view.name } : relation,
      loadDate: shape.loadDate ? conventions.technical.loadDate : conventions.runStart,
      recordSource: recordSourceOf(relation),
      reads: () => false,
      copies: [],
      hashes: this.stage.hashes,
    };
    const dated = [
      `${shape.loadDate} is the load date, by its name.${isDeltas ? "" : " If a key has several, each date is a whole snapshot."}`,
      "there are no late rows. A row that is not newer than those already loaded is dropped.",
    ];
    const guesses = [...(shape.loadDate ? dated : []), ...(lacksHub && shape.kind !== "link" ? shape.guesses : [])];
    const comments = [
      `----- ${qualifiedName(table)} -----`,
      ...(this.view ? [`${this.view.name}.sql ${listed(this.stage.source.reasons)}.`] : []),
      ...guesses.map(asGuess),
    ];
    return {
      ...conventions.form.stage(design, conventions.technical),
      config: STAGE_CONFIG,
      kind: "stage",
      name: this.stage.name,
      comments,
    };
  }
}
