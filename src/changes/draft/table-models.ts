import { singular, UniqueNames } from "../../base/names.ts";
import { type Mapping, mappingOf, type Value } from "../../base/value.ts";
import { listed } from "../../base/words.ts";
import { PORTABLE_NAME_BYTES } from "../../dbt/warehouses/warehouse.ts";
import { columnOf, qualifiedName, type SourceColumn } from "../../load/sources/table.ts";
import { familyOf } from "../../load/sources/types.ts";
import { type MacroUse, NOW, type StageDesign } from "../../packages/vault-form.ts";
import { withoutCalls } from "../../syntax/jinja/write.ts";
import type { Conventions, Kind } from "./conventions.ts";
import type { TableDesign, Tie } from "./design.ts";
import type { Keyed, VaultNames } from "./names.ts";
import { SourceView, type Warehouse } from "./source-view.ts";
import { needsQuotes, plainWord } from "./spelling.ts";

export interface DraftedModel extends MacroUse {
  kind: Kind;
  /** Its final name. */
  name: string;
  description?: string;
  columns?: Mapping;
  comments: string[];
}

interface Drafting {
  conventions: Conventions;
  names: VaultNames;
  warehouse: Warehouse;
}

/** A hub as one stage hashes its key. */
interface End {
  hashKey: string;
  parts: string[];
  hub: Keyed;
}

/** Names that the macros give to columns of their own. */
const USED_BY_MACROS = ["row_number", "rank_num", "rn"];

const asGuess = (text: string) => `Guess: ${text}`;

/** The models of one source table: its stage, its hub or link, the links of its references, and its satellite. */
export class TableModels {
  readonly models: DraftedModel[];
  /** The hand-written model in front of the stage, where one is needed. */
  view?: { name: string; text: string };
  readonly #stage: string;
  readonly #taken: UniqueNames;
  readonly #source: SourceView;
  readonly #hashes = new Map<string, StageDesign["hashes"][number]>();
  readonly #loadDate: SourceColumn | undefined;
  readonly #recordSource: SourceColumn | undefined;

  constructor(
    private readonly design: TableDesign,
    private readonly drafting: Drafting,
  ) {
    const { table, key, joins, ties } = design;
    const { names, conventions, warehouse } = drafting;
    this.#stage = names.model("stage", names.stem(table));
    this.#loadDate = this.#brought(conventions.brought.loadDate, /^(date|timestamp)/);
    this.#recordSource = this.#brought(conventions.brought.recordSource, /text/i);
    const keyed = [table, ...ties, ...[...joins, ...ties].map(({ target }) => target)].map((owner) => names.of(owner));
    const reserved = [
      ...Object.values(conventions.technical),
      ...keyed.map(({ hashKey }) => hashKey),
      ...USED_BY_MACROS,
    ];
    this.#taken = new UniqueNames(reserved, PORTABLE_NAME_BYTES);
    const kept = [this.#loadDate, this.#recordSource].flatMap((column) => column?.name ?? []);
    this.#source = new SourceView(table, warehouse, this.#taken, kept);

    const own = key.length > 0 ? [this.#ownEnd()] : joins.map((tie) => this.#end(tie));
    const main = key.length > 0 ? this.#hub() : this.#joinLink(own);
    const links = ties.map((tie) => this.#link(names.of(tie), [...own, this.#end(tie)], tie.guesses));
    const satellite = this.#satellite(design.payload.filter(({ name }) => !kept.includes(name)));
    this.models = [this.#stageModel(), main, ...links, ...satellite];
  }

  /** The table's column of this name, if it can serve as a technical one. */
  #brought(name: string, families: RegExp): SourceColumn | undefined {
    const { table, payload } = this.design;
    const column = columnOf(table, name);
    if (!column || needsQuotes(column.name, table, this.drafting.warehouse.adapters)) return undefined;
    return families.test(familyOf(column.type)) && (column.isTechnical || payload.includes(column))
      ? column
      : undefined;
  }

  #hash(name: string, columns: string[], isHashdiff = false): void {
    this.#hashes.set(name, { name, columns, isHashdiff });
  }

  #ownEnd(): End {
    const hub = this.drafting.names.of(this.design.table);
    const parts = this.design.key.map((name) => this.#source.nameOf(name));
    this.#hash(hub.hashKey, parts);
    return { hashKey: hub.hashKey, parts, hub };
  }

  #end(tie: Tie): End {
    const { names } = this.drafting;
    const hub = names.of(tie.target);
    const role = names.role(this.design, tie);
    const hashKey = role ? this.#taken.claim(...names.roleKeys(role, tie)) : hub.hashKey;
    const parts = this.#source.keyOf(tie, role ?? singular(names.stem(tie.target)));
    this.#hash(hashKey, parts);
    return { hashKey, parts, hub };
  }

  #hub(): DraftedModel {
    const { table, key, guesses } = this.design;
    const { form, technical } = this.drafting.conventions;
    const { model, hashKey } = this.drafting.names.of(table);
    const columns = key.map((name) => this.#source.nameOf(name));
    return {
      ...form.hub({ key: hashKey, columns, stages: [this.#stage] }, technical),
      kind: "hub",
      name: model,
      description: table.comment,
      columns: this.#described(key.flatMap((name) => columnOf(table, name) ?? [])),
      comments: guesses.map(asGuess),
    };
  }

  #joinLink(ends: End[]): DraftedModel {
    const { table, joins, guesses } = this.design;
    const link = this.#link(this.drafting.names.of(table), ends, [...guesses, ...joins.flatMap((tie) => tie.guesses)]);
    return { ...link, description: table.comment };
  }

  #link({ model, hashKey }: Keyed, ends: End[], guesses: string[]): DraftedModel {
    const { form, technical } = this.drafting.conventions;
    this.#hash(
      hashKey,
      ends.flatMap(({ parts }) => parts),
    );
    const roles = ends.filter((end) => end.hashKey !== end.hub.hashKey);
    return {
      ...form.link({ key: hashKey, columns: ends.map((end) => end.hashKey), stages: [this.#stage] }, technical),
      kind: "link",
      name: model,
      columns: Object.fromEntries(roles.map((end) => [end.hashKey, { references: end.hub.model }])),
      comments: guesses.map(asGuess),
    };
  }

  #satellite(columns: SourceColumn[]): DraftedModel[] {
    if (columns.length === 0) return [];
    const { names, conventions } = this.drafting;
    const { table } = this.design;
    const hashdiff = this.#taken.claim(`${singular(names.stem(table))}_hashdiff`);
    const payload = columns.map(({ name }) => this.#source.nameOf(name));
    this.#hash(hashdiff, payload, true);
    const [key, dated] = [names.of(table).hashKey, this.#loadDate !== undefined];
    const design = { key, hashdiff, multiActiveKey: [], payload, stage: this.#stage, dated };
    const use = conventions.form.satellite(design, conventions.technical);
    const name = names.model("satellite", names.stem(table));
    return [
      { ...use, kind: "satellite", name, description: table.comment, columns: this.#described(columns), comments: [] },
    ];
  }

  #stageModel(): DraftedModel {
    const { table } = this.design;
    const { names, conventions, warehouse } = this.drafting;
    const relation = warehouse.relations.get(table) ?? { name: table.name };
    const { reasons } = this.#source;
    if (reasons.length > 0) this.view = { name: names.model("view", names.stem(table)), text: this.#source.text() };
    const origin = [relation.source, relation.name].flatMap((part) => (part ? plainWord(part, "table") : []));
    const design: StageDesign = {
      from: this.view ? { name: this.view.name } : relation,
      loadDate: this.#loadDate?.name ?? NOW,
      recordSource: this.#recordSource?.name ?? `!${origin.join(".")}`,
      reads: () => false,
      copies: [],
      hashes: [...this.#hashes.values()],
    };
    const comments = [
      `----- ${qualifiedName(table)} -----`,
      ...(this.view ? [`${this.view.name}.sql ${listed(reasons)}.`] : []),
      ...(this.#loadDate ? [asGuess(`${this.#loadDate.name} is the load date, by its name.`)] : []),
      ...(this.#recordSource ? [asGuess(`${this.#recordSource.name} is the record source, by its name.`)] : []),
    ];
    // A table fixes "now" once, so that all that is loaded from it has one load date.
    const config = this.#loadDate ? undefined : { materialized: "table" };
    return {
      ...conventions.form.stage(design, conventions.technical),
      config,
      kind: "stage",
      name: this.#stage,
      comments,
    };
  }

  #described(columns: readonly SourceColumn[]): Mapping {
    const entries = columns.flatMap(({ name, comment }): [string, Value][] =>
      comment ? [[this.#source.nameOf(name), { description: withoutCalls(comment) }]] : [],
    );
    return mappingOf(new Map(entries));
  }
}
