// Finds what the vault has made of a source table: by the record of a draft, or else by the stage that reads it.
import { cached, groupBy, lazy } from "../../base/collections.ts";
import { snakeCase } from "../../base/names.ts";
import { qualifiedName, type SourceTable } from "../../load/sources/table.ts";
import { firstRelationIn } from "../../syntax/jinja/search.ts";
import { formulaFor } from "../../vault/lineage/walk.ts";
import type { Model } from "../../vault/model.ts";
import { parentOfKey, tablesKeyedBy } from "../../vault/relationships.ts";
import type { Relation } from "../../vault/table.ts";
import { relationName } from "../../vault/vault.ts";
import { readersOf } from "../edits/mentions.ts";
import { DeclaredTables } from "./declared-tables.ts";
import { type Hub, type HubSetting, loadableHub } from "./hubs.ts";
import type { Settled } from "./new-tables.ts";
import { isStatedKey, type TableRecord } from "./record.ts";
import { sqlFileOf } from "./sql-files.ts";

export class Modelled {
  /** One object for each hub, which all of its tables share. Undefined for one that a drafted stage cannot load. */
  readonly hubOf = cached((model: Model): Hub | undefined => {
    const hub = loadableHub(model, this.setting);
    return typeof hub === "string" ? undefined : hub;
  });

  constructor(private readonly setting: HubSetting) {}

  /** The table's stage under whichever name it has now. Undefined where its owner has removed it. */
  stageOf(known: TableRecord): Model | undefined {
    const named = this.setting.workspace.vault.byName.get(known.stage);
    if (named?.table.kind === "stage") return named;
    const stages = this.#stagesBySource().get(relationName(known.relation)) ?? [];
    return stages.find(({ table }) => formulaFor(table, known.hashKey)) ?? stages[0];
  }

  /** The hub or link that has the table's key. */
  parentOf({ kind, hashKey }: TableRecord, stage: Model): Model | undefined {
    const { vault } = this.setting.workspace;
    const [only, other] = tablesKeyedBy(vault, kind, [hashKey]);
    if (only && !other) return only;
    const satellites = readersOf(vault, stage).filter(({ table }) => table.kind === "satellite");
    return satellites.map((model) => parentOfKey(vault, model)).find((parent) => parent?.table.kind === kind);
  }

  /** Those of some tables that a stage reads, each with its hub if it has one. `folder` is that of the draft. */
  among(tables: readonly SourceTable[], folder: string): Map<SourceTable, Settled> {
    const found = new Map<SourceTable, Settled>();
    if (tables.length === 0) return found;
    const declared = new DeclaredTables(this.setting.workspace.project, folder, this.setting.records);
    for (const [table, relation] of declared.relationsOf(tables)) {
      const stages = this.#stagesBySource().get(relationName(relation));
      if (stages) found.set(table, { relation, ...this.#hubAmong(table, stages) });
    }
    return found;
  }

  #hubAmong(table: SourceTable, stages: readonly Model[]): Settled {
    const readers = stages.flatMap((stage) => readersOf(this.setting.workspace.vault, stage));
    for (const model of readers.filter((reader) => reader.table.kind === "hub")) {
      const hub = this.hubOf(model);
      const columnFor = (part: string) => table.columns.find(({ name }) => snakeCase(name) === snakeCase(part))?.name;
      const key = hub?.columns.flatMap((part) => columnFor(part) ?? []) ?? [];
      if (key.length === hub?.columns.length && isStatedKey(table, key, undefined))
        return { hub, shape: { kind: "hub", key, joins: [], guesses: [] } };
    }
    return {};
  }

  readonly #stagesBySource = lazy(() => {
    const stages = this.setting.workspace.vault.models.filter(({ table }) => table.kind === "stage");
    return groupBy(stages, ({ table }) => table.inputs[0] && relationName(this.#sourceBehind(table.inputs[0])));
  });

  /** A hand-written model is taken to prepare the first table that it names. */
  #sourceBehind(relation: Relation): Relation {
    return firstRelationIn(sqlFileOf(this.setting.workspace, relation)?.text ?? "") ?? relation;
  }
}

/** The record of each described table that has one. A description may lack the schema, or spell names in another case. */
export function recordsOf(
  tables: readonly SourceTable[],
  records: readonly TableRecord[],
): Map<SourceTable, TableRecord> {
  const byName = groupBy(records, ({ name }) => name.toLowerCase());
  const found = new Map<SourceTable, TableRecord>();
  const claimed = new Set<TableRecord>();
  const likenesses = [
    (a: SourceTable, b: TableRecord) => qualifiedName(a) === qualifiedName(b) && a.database === b.database,
    (a: SourceTable, b: TableRecord) => !a.schema || !b.schema || a.schema.toLowerCase() === b.schema.toLowerCase(),
  ];
  for (const isAlike of likenesses) {
    for (const table of tables.filter((each) => !found.has(each))) {
      const known = byName.get(table.name.toLowerCase())?.find((each) => !claimed.has(each) && isAlike(table, each));
      if (!known) continue;
      claimed.add(known);
      found.set(table, known);
    }
  }
  return found;
}
