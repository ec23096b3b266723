import { nearMiss } from "../../base/diagnostics/suggest.ts";
import { type Mapping, mappingOf, own, type Value } from "../../base/value.ts";
import type { Context, Parent } from "./context.ts";
import { type Entity, type Index, keyOf } from "./entity.ts";
import { type Given, refuse } from "./findings.ts";
import type { ReferenceHub } from "./hubs.ts";
import { modelOf } from "./model.ts";
import { asColumn, asModelName, type Row } from "./row.ts";
import type { Satellite } from "./satellites.ts";
import { inSqlString } from "./sources.ts";

const USUAL_SNAPSHOTS = "control_snap_v1";
const HISTORIES = { latest: "latest", false: "latest", 0: "latest", full: "full", true: "full", 1: "full" };

const SCHEDULE = { start_date: "2020-01-01", daily_snapshot_time: "23:59:59" };
const RETENTION = {
  daily: { duration: 3, unit: "MONTH" },
  monthly: { duration: 3, unit: "YEAR" },
  yearly: { forever: true },
};

/** Reads PITs and reference tables, and adds the snapshot models that they name. */
export class QueryTables {
  readonly #snapshots: Map<string, string>;

  /** `existing` names the models that the project has already. */
  constructor(
    private readonly context: Context,
    existing: readonly string[],
  ) {
    this.#snapshots = new Map(existing.map((name) => [keyOf(name), name]));
  }

  readPit(entity: Entity, parents: Index<Parent>, satellites: Index<Satellite>): void {
    const { adapters, findings, models } = this.context;
    const parent = parents.find(entity.required("parent"));
    const names = entity.rows.flatMap((row) => satellitesIn(row, parent.name, satellites)).map(({ name }) => name);
    if (names.length === 0) entity.rows[0]?.refuseEmpty("satellites");
    const [key, trigger] = [entity.one("dimensionKey"), entity.one("trigger")];
    const [pitType, recordSource] = [entity.one("pitType"), entity.one("recordSource")];
    const dimensionKey = key ? asColumn(key).text : `hk_${entity.name}`;
    const comments = key ? [] : [findings.guess(`the key of ${entity.name} is called ${dimensionKey}.`, entity.at)];
    const args: Mapping = {
      tracked_entity: parent.name,
      hashkey: parent.hashKey.text,
      sat_names: [...new Set(names)],
      dimension_key: dimensionKey,
    };
    if (trigger) args.snapshot_trigger_column = asColumn(trigger).text;
    if (pitType) args.pit_type = `!${inSqlString(pitType.text.replace(/^!/, ""), adapters)}`;
    if (recordSource) args.custom_rsrc = inSqlString(recordSource.text.replace(/^!/, ""), adapters);
    args.snapshot_relation = this.#snapshotModel(entity.one("snapshots") ?? { text: USUAL_SNAPSHOTS, at: entity.at });
    models.push(modelOf(entity, "pit", args, comments));
  }

  readReferenceTable(entity: Entity, hubs: Index<ReferenceHub>, satellites: Index<Satellite>): void {
    const hub = hubs.find(entity.required("hub"));
    const joined = new Map<string, Value>();
    for (const row of entity.rows) {
      const found = satellitesIn(row, hub.name, satellites);
      if (found.length === 0) row.refuseEmpty("satellites");
      for (const { name, view = name } of found) {
        if (joined.has(view)) refuse(`${name} is listed twice`, row.at("satellites"), "Put its columns into one row.");
        joined.set(view, selectionIn(row));
      }
    }
    const args = { ref_hub: hub.name, ref_satellites: mappingOf(joined), ...this.#history(entity.one("historized")) };
    this.context.models.push(modelOf(entity, "ref_table", args));
  }

  /** Any other word is the name of the snapshot model, as in TurboVault4dbt. */
  #history(given: Given | undefined): Mapping {
    const word = keyOf(given?.text ?? "latest");
    const historized = own(HISTORIES, word);
    if (historized || !given) return { historized: historized ?? "latest" };
    const meant = nearMiss(word, ["latest", "full", "yes", "no"]);
    if (meant)
      refuse(`${given.text} is not a kind of history`, given.at, "Write latest, full or a snapshot model's name.");
    const name = word === "snapshot" ? USUAL_SNAPSHOTS : given.text;
    return { historized: "snapshot", snapshot_relation: this.#snapshotModel({ ...given, text: name }) };
  }

  #snapshotModel(given: Given): string {
    const known = this.#snapshots.get(keyOf(asModelName(given)));
    if (known) return known;
    const { names, findings, models } = this.context;
    const view = names.claim(given.text);
    const table = names.claim(`${view.replace(/_v[01]$/i, "")}_v0`);
    this.#snapshots.set(keyOf(given.text), view);
    const shared = { group: "control", at: given.at };
    const daily = `no sheet describes ${view}, so it has a snapshot at the end of each day since ${SCHEDULE.start_date}.`;
    const kept = "Guess: daily snapshots are kept for 3 months, monthly ones for 3 years, and yearly ones for ever.";
    models.push(
      { ...shared, name: table, type: "control_snap_v0", args: SCHEDULE, comments: [findings.guess(daily, given.at)] },
      {
        ...shared,
        name: view,
        type: "control_snap_v1",
        args: { control_snap_v0: table, log_logic: RETENTION },
        comments: [kept],
      },
    );
    return view;
  }
}

function satellitesIn(row: Row, parent: string, satellites: Index<Satellite>): Satellite[] {
  return row.list("satellites").map((given) => {
    const satellite = satellites.find(given);
    if (satellite.parent === parent) return satellite;
    const reason = `${satellite.name} is a satellite of ${satellite.parent}, not of ${parent}`;
    return refuse(reason, given.at, "Correct the identifier, or remove it.");
  });
}

function selectionIn(row: Row): Mapping {
  const columns = (field: "included" | "excluded") => row.list(field).map((given) => asColumn(given).text);
  const [include, exclude] = [columns("included"), columns("excluded")];
  if (include.length > 0 && exclude.length > 0)
    refuse("this row both includes and excludes columns", row.at("excluded"), "Fill in only one of the two.");
  if (include.length > 0) return { include };
  return exclude.length > 0 ? { exclude } : {};
}
