// The stage from which new tables load: one that the vault has, or a new one. It gets the hashes that they need.

import { UniqueNames } from "../../../../base/names.ts";
import type { Value } from "../../../../base/value.ts";
import { dbtSources } from "../../../../changes/draft/dbt-sources.ts";
import { Landing } from "../../../../changes/draft/landing.ts";
import { SourceView } from "../../../../changes/draft/source-view.ts";
import { withSources } from "../../../../changes/draft/sources-file.ts";
import { plainWord } from "../../../../changes/draft/spelling.ts";
import {
  type ColumnCopy,
  copiesFor,
  keyStageArguments,
  recordSourceOf,
  STAGE_CONFIG,
} from "../../../../changes/draft/stage-models.ts";
import type { DraftedModel } from "../../../../changes/draft/table-stage.ts";
import type { Edits } from "../../../../changes/edits/edits.ts";
import { readersOf } from "../../../../changes/edits/mentions.ts";
import { addCopy, addHash, addSource, isSameHash } from "../../../../changes/edits/stages.ts";
import { adaptersOf } from "../../../../dbt/adapters.ts";
import { PORTABLE_NAME_BYTES } from "../../../../dbt/warehouses/warehouse.ts";
import type { HashDesign } from "../../../../packages/edit-form.ts";
import type { TechnicalColumns } from "../../../../packages/vault-form.ts";
import { columnId } from "../../../../syntax/sql/names.ts";
import type { Draft } from "../../../../syntax/yaml/edit/draft.ts";
import { formerNames, originOf } from "../../../../vault/lineage/walk.ts";
import type { Model } from "../../../../vault/model.ts";
import type { Relation } from "../../../../vault/table.ts";
import type { Option } from "../protocol.ts";
import { FALLBACK_SOURCE } from "../raw-tables.ts";
import { type Addition, technicalOf } from "./addition.ts";
import { type Feed, formulaIn, preparedBy } from "./feed.ts";
import type { Form } from "./form.ts";
import { type HubKey, roleIn } from "./keys.ts";
import { copyRefusal } from "./read-only.ts";

export class Staging {
  readonly name: string;
  readonly technical: TechnicalColumns;
  /** Whether its rows bring their load dates. */
  readonly isDated: boolean;
  readonly #home: Addition;
  readonly #loadDate: string;
  readonly #view: SourceView | undefined;
  readonly #sources: ReturnType<typeof dbtSources> | undefined;
  readonly #hashes: HashDesign[] = [];
  readonly #copies: ColumnCopy[] = [];
  readonly #keyStages: DraftedModel[] = [];
  readonly #loads: [hub: Model, source: Value][] = [];

  /** A new stage gets the technical columns of `like`, where that is given. */
  constructor(
    form: Form,
    private readonly feed: Feed,
    private readonly addition: Addition,
    like?: Model,
  ) {
    const { workspace } = addition;
    const { stage, raw } = feed;
    const others = stage ? [stage, ...readersOf(workspace.vault, stage)] : like ? [like] : [];
    this.#home = addition.forStages();
    this.technical = technicalOf(others) ?? addition.technical;
    this.name =
      stage?.name ?? this.#home.nameFor("stage", [plainWord(raw.table.name, "table"), plainWord(raw.name, "table")]);
    this.#loadDate = stage ? "" : this.#askLoadDate(form);
    const loadDate = formulaIn(feed, workspace, this.technical.loadDate);
    this.isDated = stage ? (loadDate?.operands.every(({ kind }) => kind === "column") ?? true) : this.#loadDate !== "";
    if (stage || preparedBy(raw, workspace)) return;
    if (!raw.isDeclared) this.#sources = dbtSources([raw.table], workspace.project, FALLBACK_SOURCE);
    const landing = new Landing(adaptersOf(workspace.project), new Map([[raw.table, this.#relation]]));
    this.#view = new SourceView(
      raw.table,
      landing,
      new UniqueNames(Object.values(this.technical), PORTABLE_NAME_BYTES),
    );
  }

  /** The feed's column that gives the load date. */
  get loadDateColumn(): string {
    return this.#loadDate || this.technical.loadDate;
  }

  /** What the stage calls one of the feed's columns. */
  readonly nameOf = (column: string): string => this.#view?.nameOf(column) ?? column;

  /** Gives the hash under the first of these names that is free, or that it has already. */
  hash(wishes: readonly string[], columns: readonly string[], isHashdiff = false): string {
    for (let index = 0; ; index++) {
      const name = wishes[index] ?? `${wishes.at(-1)}_${index - wishes.length + 2}`;
      const design = { name, columns, isHashdiff };
      const present = formulaIn(this.feed, this.addition.workspace, name);
      const added = this.#hashes.find((hash) => columnId(hash.name) === columnId(name));
      if ((present && isSameHash(present, design)) || added?.columns.join() === columns.join()) return name;
      if (present || added || this.#has(name)) continue;
      this.#hashes.push(design);
      return name;
    }
  }

  /** Has a hub load from this stage, which has its key as `hashKey` and its business key as `columns`. */
  load(key: HubKey, hashKey: string, columns: readonly string[]): void {
    const theirs = technicalOf([key.hub]) ?? this.technical;
    const copies = copiesFor({ ...theirs, key: key.columns }, { ...this.technical, key: columns });
    this.#loads.push([key.hub, this.#sourceFor(key, hashKey, columns, copies)]);
  }

  /** Adds the stage or changes it, along with these models. */
  finish(edits: Edits, models: readonly DraftedModel[], after?: Model): void {
    const { addition, technical } = this;
    const { stage } = this.feed;
    if (stage) {
      for (const hash of this.#hashes) addHash(edits, stage, hash);
      for (const { name, column } of this.#copies) addCopy(edits, stage, name, column);
    }
    for (const [hub, source] of this.#loads) addSource(edits, hub, source);
    const view = this.#view?.reasons.length ? this.#viewName() : undefined;
    const stages = [...(stage ? [] : [this.#newStage(view)]), ...this.#keyStages];
    if (stages.length > 0 && this.#home !== addition) this.#home.add(edits, this.#home.entries(stages, technical));
    const own = this.#home === addition ? [...stages, ...models] : models;
    const entries = own.flatMap((model) => addition.entries([model], technical));
    if (entries.length > 0) addition.add(edits, entries, after);
    if (view)
      edits.beside.push({ kind: "draft", path: `${this.#home.folder}/${view}.sql`, text: this.#view?.text() ?? "" });
    if (this.#sources?.drafts.length) this.#declare(edits, this.#sources.drafts);
  }

  #declare(edits: Edits, sources: readonly Draft[]): void {
    const { value, diagnostics } = withSources(
      edits.workspace.project,
      sources,
      this.#home.folder,
      this.feed.raw.table.file,
    );
    edits.refusals.push(...diagnostics);
    if (value) edits.beside.push(value);
  }

  get #relation(): Relation {
    const { raw } = this.feed;
    return preparedBy(raw, this.addition.workspace) ?? this.#sources?.relations.get(raw.table) ?? raw.relation;
  }

  #has(column: string): boolean {
    const names = [
      ...this.feed.columns.map(({ value }) => this.nameOf(value)),
      ...this.#copies.map(({ name }) => name),
    ];
    return names.some((name) => columnId(name) === columnId(column));
  }

  /** The column that the project's other stages take is the likeliest. */
  #askLoadDate(form: Form): string {
    const { vault } = this.addition.workspace;
    const { loadDate } = this.technical;
    const other = vault.models.findLast(({ table }) => table.kind === "stage");
    const usual = formerNames(vault, originOf(vault, other, loadDate), loadDate).map(columnId);
    const isUsual = ({ value }: Option) => usual.includes(columnId(value));
    const dates = this.feed.columns.filter(
      (column) => !column.note || /date|time/i.test(column.note) || isUsual(column),
    );
    if (dates.length === 0) return "";
    return form.choice({
      name: "loadDate",
      label: "Load date",
      options: [{ value: "", label: "The start of the run" }, ...dates.map(({ value }) => ({ value }))],
      suggestion: dates.find(isUsual)?.value,
      help: `For the new stage ${this.name}. A column will do only if it says when the row arrived.`,
    });
  }

  /** A copy must not hide a column that the stage has. Where it would, or cannot be added, a further stage gives the hub its names. */
  #sourceFor(key: HubKey, hashKey: string, columns: readonly string[], copies: readonly ColumnCopy[]): Value {
    const { workspace, conventions } = this.addition;
    const isOwnKey = columnId(hashKey) === columnId(key.hashKey);
    if (isOwnKey && copies.length === 0) return this.name;
    if (conventions.form.renamingSource) return conventions.form.renamingSource(this.name, hashKey, [...columns]);
    const canCopy = ({ name, column }: ColumnCopy) =>
      this.feed.columns.length > 0 && !this.#has(name) && this.#has(column) && !formulaIn(this.feed, workspace, column);
    if (isOwnKey && copies.every(canCopy) && !copyRefusal(workspace, this.feed.stage)) {
      this.#copies.push(...copies);
      return this.name;
    }
    const role = columns.length > 1 ? roleIn(columns) : plainWord(columns[0] ?? "", "key");
    const stem = `${plainWord(this.feed.raw.table.name, "table")}_${role}`;
    const name = this.#home.nameFor("stage", [stem], [this.name, ...this.#keyStages.map((stage) => stage.name)]);
    const args = keyStageArguments(this.name, copies, key.hashKey, key.partsFor(key.columns));
    this.#keyStages.push({ kind: "stage", type: conventions.stageType, name, args });
    return name;
  }

  #viewName(): string {
    const taken = [...this.addition.workspace.project.files].map((file) => file.replace(/^.*\/|\.\w+$/g, ""));
    return new UniqueNames(taken).claim(`src_${plainWord(this.feed.raw.table.name, "table")}`);
  }

  #newStage(view: string | undefined): DraftedModel {
    const { form, runStart } = this.addition.conventions;
    const relation = this.#relation;
    const design = {
      from: view ? { name: view } : relation,
      loadDate: this.isDated ? this.nameOf(this.#loadDate) : runStart,
      recordSource: recordSourceOf(this.feed.raw.relation),
      copies: this.#copies.map((copy) => ({ ...copy, quoted: false })),
      hashes: this.#hashes.map(({ name, columns, isHashdiff = false }) => ({
        name,
        columns: [...columns],
        isHashdiff,
      })),
    };
    const reads = (column: string) => this.#hashes.some(({ columns }) => columns.includes(column));
    return {
      ...form.stage({ ...design, reads }, this.technical),
      config: STAGE_CONFIG,
      kind: "stage",
      name: this.name,
    };
  }
}
