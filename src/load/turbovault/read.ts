import { UniqueNames } from "../../base/names.ts";
import { PORTABLE_NAME_BYTES } from "../../dbt/warehouses/warehouse.ts";
import type { Sheet } from "../../syntax/xlsx/sheet.ts";
import type { Relation } from "../../vault/table.ts";
import type { SourceTable } from "../sources/table.ts";
import type { Context, Parent } from "./context.ts";
import { type Entity, entitiesIn, Index, keyOf } from "./entity.ts";
import { Findings, refuse } from "./findings.ts";
import type { SheetName } from "./format.ts";
import { type Hub, type ReferenceHub, readHub, readReferenceHub } from "./hubs.ts";
import { readLink } from "./links.ts";
import type { WorkbookModel } from "./model.ts";
import { QueryTables } from "./query-tables.ts";
import { asModelName } from "./row.ts";
import { readReferenceSatellite, readSatellite, type Satellite } from "./satellites.ts";
import { readSheets } from "./sheets.ts";
import { readSourceRows } from "./sources.ts";
import { Stages } from "./stages.ts";

interface Destination {
  adapters: readonly string[];
  /** The names of the project's models and seeds. */
  taken: readonly string[];
}

interface WorkbookVault {
  tables: SourceTable[];
  /** The models, once it is known what dbt calls the tables. */
  models(relations: ReadonlyMap<SourceTable, Relation>): WorkbookModel[];
  findings: Findings;
}

/** Reads the vault that a TurboVault workbook describes. It throws `Unreadable` where a sheet's structure is unclear. */
export function readTurboVault(
  sheets: readonly Sheet[],
  file: string,
  { adapters, taken }: Destination,
): WorkbookVault {
  const findings = new Findings();
  const rows = readSheets(sheets, file, findings);
  const { index: sources, tables } = readSourceRows(rows.get("source_data") ?? [], adapters, findings);
  rows.delete("source_data");
  const entities = new Map([...rows].map(([sheet, own]) => [sheet, entitiesIn(own)]));
  const stated = [...entities.values()].flat().map(({ name }) => name);
  const names = new UniqueNames([...taken, ...stated], PORTABLE_NAME_BYTES);
  const stages = new Stages(names, findings);
  const context: Context = { sources, stages, names, models: [], findings, adapters };
  new SheetReader(entities, context, taken).readAll();
  return { tables, findings, models: (relations) => [...stages.models(relations), ...context.models] };
}

class SheetReader {
  readonly #named = new Map<string, Entity>();

  constructor(
    private readonly entities: ReadonlyMap<SheetName, readonly Entity[]>,
    private readonly context: Context,
    private readonly existing: readonly string[],
  ) {}

  /** Each sheet is read after those that it refers to. */
  readAll(): void {
    const { context } = this;
    const hubs = new Index<Hub>("hub");
    const hubsByKey = new Index<Hub>("hub with the hash key");
    const parents = new Index<Parent>("hub or link");
    for (const hub of this.#read("standard_hub", (entity) => readHub(entity, context), hubs, parents))
      hubsByKey.add(hub.name, [hub.hashKey.text], hub);
    const linking = { ...context, hubs, hubsByKey };
    this.#read("standard_link", (entity) => readLink(entity, "link", linking), parents);
    this.#read("non_historized_link", (entity) => readLink(entity, "nh_link", linking), parents);

    const satellites = new Index<Satellite>("satellite");
    this.#read("standard_satellite", (entity) => readSatellite(entity, "sat_v0", parents, context), satellites);
    this.#read("multiactive_satellite", (entity) => readSatellite(entity, "ma_sat_v0", parents, context), satellites);
    this.#read("non_historized_satellite", (entity) => readSatellite(entity, "nh_sat", parents, context), satellites);

    const referenceHubs = new Index<ReferenceHub>("reference hub");
    const referenceSatellites = new Index<Satellite>("reference satellite");
    this.#read("ref_hub", (entity) => readReferenceHub(entity, context), referenceHubs);
    this.#read("ref_sat", (entity) => readReferenceSatellite(entity, referenceHubs, context), referenceSatellites);

    const queryTables = new QueryTables(context, this.existing);
    this.#read("ref_table", (entity) => queryTables.readReferenceTable(entity, referenceHubs, referenceSatellites));
    this.#read("pit", (entity) => queryTables.readPit(entity, parents, satellites));
  }

  #read<T>(sheet: SheetName, read: (entity: Entity) => T, ...indexes: Pick<Index<NoInfer<T>>, "add">[]): T[] {
    return (this.entities.get(sheet) ?? []).flatMap((entity) => {
      const value = this.context.findings.orLeave(entity.name, () => {
        this.#claimName(entity);
        return read(entity);
      });
      for (const index of indexes) index.add(entity.name, entity.ids, value);
      return value === undefined ? [] : [value];
    });
  }

  #claimName(entity: Entity): void {
    const name = keyOf(asModelName(entity.title));
    const earlier = this.#named.get(name);
    if (earlier) refuse(`the sheet ${earlier.at.sheet} has a model of this name too`, entity.at, "Rename one.");
    this.#named.set(name, entity);
  }
}
