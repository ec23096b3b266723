import { groupBy } from "../../base/collections.ts";
import type { Value } from "../../base/value.ts";
import { adaptersOf } from "../../dbt/adapters.ts";
import type { SourceTable } from "../../load/sources/table.ts";
import type { Workspace } from "../../load/workspace.ts";
import type { DraftFile } from "../../output/plan.ts";
import { sourceEdit } from "../../packages/edit-form.ts";
import type { BlindSpots } from "../../packages/vault-form.ts";
import type { Relation } from "../../vault/table.ts";
import type { Edits } from "../edits/edits.ts";
import type { Conventions } from "./conventions.ts";
import type { TableDesign } from "./design.ts";
import type { Hub } from "./hubs.ts";
import { Landing } from "./landing.ts";
import { VaultNames } from "./names.ts";
import type { ShapeOf } from "./references.ts";
import { nodeFilesOf } from "./sql-files.ts";
import { type Parent, TableModels } from "./table-models.ts";
import type { DraftedModel, Drafting } from "./table-stage.ts";

export interface DrafterSetting {
  workspace: Workspace;
  conventions: Conventions;
  system: string;
  /** Where the hand-written models go. */
  folder: string;
  isDeltas: boolean;
  blindSpots: BlindSpots;
  /** All that are described, whether or not they are to be drafted. */
  tables: readonly SourceTable[];
  shapeOf: ShapeOf;
  relations: ReadonlyMap<SourceTable, Relation>;
  /** The hubs of the vault that tables load, or are to load. */
  hubs: ReadonlyMap<SourceTable, Hub>;
}

/** Drafts the models of some tables, beside what the vault has. */
export class Drafter implements Drafting {
  readonly conventions: Conventions;
  readonly names: VaultNames;
  readonly landing: Landing;
  readonly isDeltas: boolean;
  readonly blindSpots: BlindSpots;
  /** The hand-written models. */
  readonly files: DraftFile[] = [];
  readonly #hubs: Map<SourceTable, Hub>;
  readonly #sources = new Map<Hub, Value[]>();

  constructor(private readonly setting: DrafterSetting) {
    const { workspace, conventions, tables, shapeOf, system } = setting;
    const { project, vault } = workspace;
    const taken = {
      models: [...vault.models, ...nodeFilesOf(project)].map(({ name }) => name),
      hashKeys: vault.models.flatMap(({ table }) => (table.kind === "hub" || table.kind === "link" ? table.key : [])),
    };
    this.conventions = conventions;
    this.names = new VaultNames(tables.filter(shapeOf), conventions.prefixes, taken, system);
    this.landing = new Landing(adaptersOf(project), setting.relations);
    this.isDeltas = setting.isDeltas;
    this.blindSpots = setting.blindSpots;
    this.#hubs = new Map(setting.hubs);
  }

  readonly hubOf = (table: SourceTable): Hub => {
    const hub = this.#hubs.get(this.#owner(table));
    if (!hub) throw new Error(`The draft has no hub for ${table.name}.`);
    return hub;
  };

  feed(hub: Hub, source: Value): void {
    const sources = this.#sources.get(hub);
    if (sources) sources.push(source);
    else this.#sources.set(hub, [source]);
  }

  draft(designs: readonly TableDesign[]): TableModels[] {
    const parents = new Map<SourceTable, Parent>(this.#hubs);
    for (const { table, shape } of designs) {
      if (shape.kind === "extension" || parents.has(table)) continue;
      const name = this.names.model(shape.kind, this.names.stem(table));
      parents.set(table, { name, hashKey: this.names.hashKey(this.names.entity(table)) });
    }
    const drafted = designs.flatMap((design) => {
      const parent = parents.get(this.#owner(design.table));
      return parent ? new TableModels(design, { name: parent.name, hashKey: parent.hashKey }, this) : [];
    });
    const withHub = drafted.filter(({ design }) => design.shape.kind === "hub" && !this.#hubs.has(design.table));
    for (const models of withHub) this.#hubs.set(models.design.table, models.newHub());
    if (this.isDeltas) this.#listKeys(designs);
    const identities = new Map([...new Set([...withHub, ...drafted])].map((models) => [models, models.identify()]));
    for (const [models, identity] of identities) models.describe(identity);
    for (const { view } of drafted) if (view) this.addFile(view.name, view.text);
    return drafted;
  }

  /** Call it only once every stage has its keys, since a new hub lists all stages that load it. */
  modelsOf(drafted: TableModels): DraftedModel[] {
    const hub = this.#hubs.get(drafted.design.table);
    return drafted.models(hub && !hub.existing ? this.#sources.get(hub) : undefined);
  }

  /** Gives the hubs of the vault their new sources. */
  editHubs(edits: Edits): void {
    for (const [{ existing }, sources] of this.#sources) {
      if (!existing) continue;
      for (const source of sources) {
        const edit = sourceEdit(existing.model, source);
        if (edit) edits.inArguments(existing.model, edit);
      }
    }
  }

  addFile(name: string, text: string): void {
    this.files.push({ kind: "draft", path: `${this.setting.folder}/${name}.sql`, text });
  }

  /** The table whose hub an extension describes. Any other is its own. */
  #owner(table: SourceTable): SourceTable {
    const shape = this.setting.shapeOf(table);
    const extended = shape?.kind === "extension" ? shape.joins[0]?.table : undefined;
    return extended ? this.#owner(extended) : table;
  }

  /** A table with a surrogate gets its list before anything refers to it, since a list cannot be filled later. */
  #listKeys(designs: readonly TableDesign[]): void {
    const ties = designs.flatMap(({ joins, others }) => [...joins, ...others]).flatMap((found) => found.ties);
    const lookups = groupBy(
      ties.filter(({ held }) => !held),
      ({ target }) => target,
    );
    for (const { table, shape } of designs) {
      const found = lookups.get(table)?.flatMap((tie) => tie.targetColumns) ?? [];
      const hasSurrogate = table.primaryKey.some((name) => !shape.key.includes(name) && name !== shape.loadDate);
      if (shape.kind !== "hub" || (found.length === 0 && !hasSurrogate)) continue;
      const name = this.names.model("keys", this.names.stem(table));
      this.landing.keyLists.set(table, name);
      const columns = new Set([...table.primaryKey, ...table.uniqueKeys.flat(), ...shape.key, ...found]);
      const identity = table.primaryKey.length > 0 ? table.primaryKey : shape.key;
      this.addFile(name, this.landing.keyListText(table, [...columns], identity));
    }
  }
}
