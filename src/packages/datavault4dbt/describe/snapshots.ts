import { asList, isMapping, type Value } from "../../../base/value.ts";
import type { Project } from "../../../dbt/project.ts";
import type {
  Datavault4DbtControlSnapV0,
  Datavault4DbtControlSnapV1,
  Datavault4DbtPit,
} from "../../../generated/types.js";
import type { Formula, Parent, Table } from "../../../vault/table.ts";
import type { DescribeContext } from "../../package.ts";
import { keyOf, operandOf, parentByName, TableParts } from "../../table-parts.ts";
import { isExpression } from "../values.ts";
import { aliasOf, settingsByPurpose, varOf } from "../vars.ts";
import { hasVersion, NAME } from "../versions.ts";
import { GHOSTS } from "./load-rules.ts";
import { retentionOf } from "./retention.ts";

/** The macro by which a PIT's hook deletes the rows of inactive snapshots. */
export const CLEAN_UP = "clean_up_pit";

const PERIODS = ["week", "month", "quarter", "year"];
const CALENDAR = [
  "caption",
  "is_hourly",
  "is_daily",
  ...PERIODS.flatMap((period) => [`is_beginning_of_${period}`, `is_end_of_${period}`]),
];
const RELATIVE = ["is_current_year", "is_last_year", "is_rolling_year", "is_last_rolling_year"];

export function describeSnap(args: Datavault4DbtControlSnapV0, { project }: DescribeContext): Table {
  const parts = new TableParts();
  const sdts = args.sdts_alias ?? aliasOf(project, "sdts_alias");
  parts.give(sdts, "as-of-date", ["sdts_alias"]);
  parts.give(["force_active", "replacement_sdts"], "computed", []);
  giveFlags(parts, CALENDAR, project);
  // A change of the first day only adds or removes dates. A change of the time of day changes them all.
  const operands = [operandOf(`!${args.daily_snapshot_time}`)];
  const formulas: Formula[] = [{ name: sdts, method: "derived", step: 1, operands, path: ["daily_snapshot_time"] }];
  return parts.table({ kind: "calendar", keepsHistory: false, key: keyOf(sdts), grain: keyOf(sdts), formulas });
}

export function describeSnapView(args: Datavault4DbtControlSnapV1, { project }: DescribeContext): Table {
  const parts = new TableParts();
  const sdts = args.sdts_alias ?? aliasOf(project, "sdts_alias");
  const { log_logic: logic } = args;
  parts.rowsFrom(args.control_snap_v0, ["control_snap_v0"]);
  parts.copy(sdts, "as-of-date", ["sdts_alias"]);
  parts.copy("replacement_sdts", "computed", ["control_snap_v0"]);
  if (typeof logic === "string") parts.hide();
  const triggers = Array.isArray(logic) ? logic.flatMap(Object.keys) : aliasOf(project, "snapshot_trigger_column");
  parts.give(triggers, "computed", ["log_logic"]);
  giveFlags(parts, ["is_latest", ...CALENDAR, ...RELATIVE], project);
  const key = keyOf(sdts);
  const retention = retentionOf(logic as Value | undefined, aliasOf(project, "snapshot_trigger_column"));
  return parts.table({ kind: "calendar", keepsHistory: false, rewritesRows: true, key, grain: key, retention });
}

/** The calendar's flags. Their names changed during 1.x, so they are unknown for older versions. */
function giveFlags(parts: TableParts, names: readonly string[], project: Project): void {
  if (hasVersion(project, "1.18.3")) parts.give([...names, "comment"], "computed", []);
  else parts.hide();
}

export function describePit(args: Datavault4DbtPit, { project, config }: DescribeContext): Table {
  const { tracked_entity: entity, hashkey = "", dimension_key: dimension, snapshot_relation: snapshots } = args;
  const parts = new TableParts();
  const sdts = args.sdts ?? aliasOf(project, "sdts_alias");
  parts.rowsFrom(entity, ["tracked_entity"]);
  if (args.pit_type) parts.give("type", "computed", ["pit_type"]);
  if (args.custom_rsrc) parts.give(aliasOf(project, "rsrc_alias"), "record-source", ["custom_rsrc"]);
  parts.give(dimension, "computed", ["dimension_key"]);
  parts.copy(hashkey, "key", ["hashkey"]);
  parts.give(sdts, "as-of-date", ["sdts"]);
  const trigger = asList(args.snapshot_trigger_column).map((name) => ({ name, path: ["snapshot_trigger_column"] }));
  parts.lookUp(snapshots, ["snapshot_relation"], [{ name: sdts, path: ["sdts"] }, ...trigger]);
  const parents = [
    ...parentByName(entity, hashkey, hashkey, ["tracked_entity"]),
    ...parentByName(snapshots, sdts, sdts, ["snapshot_relation"]),
    ...parts.visible(args.sat_names).flatMap((satellite) => addSatellite(parts, satellite, args, project)),
  ];
  const cleansUp = JSON.stringify([config.pre_hook, config.post_hook]).includes(CLEAN_UP);
  const flag = args.snapshot_trigger_column ?? aliasOf(project, "snapshot_trigger_column");
  return parts.table({
    ...GHOSTS,
    kind: "pit",
    keepsHistory: false,
    key: keyOf(hashkey),
    grain: keyOf(hashkey, sdts),
    parents,
    prunedBy: cleansUp && snapshots ? { model: snapshots, column: flag } : undefined,
    formulas: parts.visible(dimension).flatMap((name) => dimensionKey(name, sdts, args, project)),
    hashSettings: settingsByPurpose(project).key,
  });
}

function addSatellite(parts: TableParts, satellite: string, args: Datavault4DbtPit, project: Project): Parent[] {
  const { hashkey = "", ldts = aliasOf(project, "ldts_alias") } = args;
  const [key, date, path] = [`hk_${satellite}`, `${ldts}_${satellite}`, ["sat_names"]];
  parts.give(key, "foreign-key", path, [hashkey]);
  parts.give(date, "load-date", path, [ldts]);
  parts.lookUp(satellite, path, [
    { name: hashkey, path: ["hashkey"] },
    { name: ldts, path: ["ldts"] },
  ]);
  // Until a satellite has a row for the key, the PIT points at a ghost record, which not every satellite has.
  const where = `${date} >= '${yearOfGhosts(project) + 1}-01-01'`;
  return parentByName(satellite, key, hashkey, path).map((parent) => ({ ...parent, where }));
}

/** The latest year that the unknown record may bear: 1901 on SQL Server, else 1, unless a var says otherwise. */
function yearOfGhosts(project: Project): number {
  const given = varOf(project, "beginning_of_all_times");
  const dates = isMapping(given) ? Object.values(given) : asList(given);
  return Math.max(1901, ...dates.map((date) => Number(/^\d{4}/.exec(String(date))?.[0] ?? 0)));
}

function dimensionKey(name: string, sdts: string, args: Datavault4DbtPit, project: Project): Formula[] {
  const type = asList(args.pit_type).map((text) => (/^[!{]/.test(text) || isExpression(text) ? text : `!${text}`));
  return [
    { name: sdts, method: "joined", step: 1, operands: [], detail: args.snapshot_relation, path: ["sdts"] },
    {
      name,
      method: "hashed",
      step: 2,
      operands: [...type, args.hashkey ?? "", sdts].map(operandOf),
      hash: { purpose: "key", scheme: NAME, sorted: false, excludes: false, settings: settingsByPurpose(project).key },
      path: ["dimension_key"],
    },
  ];
}
