import { asList, isMapping } from "../../../base/value.ts";
import type {
  Datavault4DbtMaSatV1,
  Datavault4DbtRefSatV1,
  Datavault4DbtRefTable,
  Datavault4DbtSatV1,
} from "../../../generated/types.js";
import { hasJinja } from "../../../syntax/jinja/search.ts";
import { columnId, isSameColumn } from "../../../syntax/sql/names.ts";
import type { Table } from "../../../vault/table.ts";
import type { DescribeContext } from "../../package.ts";
import { keyOf, type Names, parentByName, TableParts } from "../../table-parts.ts";
import { aliasOf } from "../vars.ts";
import { type Columns, copyAll, loadDate, recordSource } from "./shared.ts";

export function describeSatView(args: Datavault4DbtSatV1 | Datavault4DbtMaSatV1, context: DescribeContext): Table {
  const key: Columns = { argument: "hashkey", names: args.hashkey, role: "key" };
  return endDated(args, context, ["sat_v0", args.sat_v0], key);
}

export function describeRefSatView(args: Datavault4DbtRefSatV1, context: DescribeContext): Table {
  const key: Columns = { argument: "ref_keys", names: args.ref_keys, role: "key" };
  return endDated(args, context, ["ref_sat_v0", args.ref_sat_v0], key);
}

function endDated(
  args: Datavault4DbtSatV1 & Datavault4DbtMaSatV1,
  { project }: DescribeContext,
  [argument, satellite]: [string, Names],
  key: Columns,
): Table {
  const parts = new TableParts();
  const ldts = loadDate(args, project);
  const { add_is_current_flag: flagged, include_payload: payload = true } = args;
  parts.rowsFrom(satellite, [argument]);
  copyAll(parts, key, { argument: "hashdiff", names: args.hashdiff, role: "hashdiff" });
  copyAll(parts, recordSource(args, project), ldts);
  parts.give(args.ledts_alias ?? aliasOf(project, "ledts_alias"), "computed", ["ledts_alias"]);
  if (flagged === true) parts.give(aliasOf(project, "is_current_col_alias"), "computed", ["add_is_current_flag"]);
  parts.copy(args.ma_attribute, "dependent-key", ["ma_attribute"]);
  if (typeof flagged === "string" || typeof payload === "string") parts.hide();
  const columns = keyOf(key.names);
  return parts.table({
    kind: "view",
    keepsHistory: false,
    rewritesRows: true,
    key: columns,
    grain: keyOf(key.names, ldts.names, args.ma_attribute),
    parents: columns.length > 0 ? [{ columns, path: [key.argument], sameAsInput: true }] : [],
    passThrough:
      payload === true ? { role: "payload", except: [], position: parts.columnCount, path: [argument] } : undefined,
  });
}

/** Its columns are those of its hub and satellites, so it says little until they are known. */
export function describeRefTable(args: Datavault4DbtRefTable, context: DescribeContext): Table {
  const { project, others } = context;
  const { ref_hub: hub = "", historized = "latest" } = args;
  const parts = new TableParts();
  const [ldts, rsrc] = [loadDate(args, project), recordSource(args, project)];
  const isTechnical = (name: string) => [ldts.names, rsrc.names].some((other) => isSameColumn(other, name));
  parts.rowsFrom(hub, ["ref_hub"]);
  const key = others?.vault.byName.get(hub)?.table.key ?? [];
  for (const name of columnNames(hub, parts, context).filter((column) => !isTechnical(column)))
    parts.give(name, key.includes(name) ? "key" : "extra", ["ref_hub"]);
  const date = historized === "snapshot" ? aliasOf(project, "sdts_alias") : ldts.names;
  if (hasJinja(historized)) parts.hide();
  else parts.give(date, "as-of-date", ["historized"]);
  parts.read(ldts.names, ["src_ldts"]);
  copyAll(parts, rsrc);
  addSatellites(parts, args, key, context);
  if (historized === "snapshot") {
    const trigger = args.snapshot_trigger_column ?? aliasOf(project, "snapshot_trigger_column");
    const path = ["snapshot_relation"];
    parts.lookUp(args.snapshot_relation, path, [
      { name: date, path },
      { name: trigger, path },
    ]);
  }
  return parts.table({
    kind: "view",
    keepsHistory: false,
    rewritesRows: historized === "latest",
    looksUpColumns: [hub, ...satellitesTakenWhole(args)],
    key,
    grain: key.length === 0 || hasJinja(historized) ? [] : keyOf(key, historized === "latest" ? [] : date),
    parents: parentByName(hub, key, key, ["ref_hub"]),
  });
}

/** The satellites of a `ref_table` for which no list says which columns to take. */
export function satellitesTakenWhole({ ref_satellites: given }: Datavault4DbtRefTable): readonly string[] {
  if (!isMapping(given)) return asList(given).map(String);
  const isListed = (pick: unknown) => Array.isArray(pick) || (isMapping(pick) && "include" in pick);
  return Object.entries(given).flatMap(([name, pick]) => (isListed(pick) ? [] : name));
}

function addSatellites(
  parts: TableParts,
  args: Datavault4DbtRefTable,
  key: readonly string[],
  context: DescribeContext,
) {
  const { project } = context;
  const given = args.ref_satellites;
  const dates = [loadDate(args, project).names, aliasOf(project, "ledts_alias")];
  const picks = isMapping(given) ? Object.entries(given) : asList(given).map((name) => [name, null] as const);
  for (const [satellite, pick] of picks) {
    const path = isMapping(given) ? ["ref_satellites", satellite] : ["ref_satellites"];
    const { include, exclude } = Array.isArray(pick) ? { include: pick, exclude: [] } : { ...pick };
    const left = [...dates, aliasOf(project, "is_current_col_alias"), ...parts.visible(exclude)].map(columnId);
    const offered = include === undefined ? columnNames(satellite, parts, context) : parts.visible(include);
    const reads = [...key, ...dates, ...asList(include)].map((name) => ({ name, path }));
    parts.lookUp(satellite, path, reads);
    for (const name of offered) if (!left.includes(columnId(name))) parts.give(name, "payload", path);
  }
}

function columnNames(name: string, parts: TableParts, { others }: DescribeContext): string[] {
  const known = others?.columns.columnsOf({ name });
  if (!known?.complete) parts.hide();
  return known?.columns.map((column) => column.name) ?? [];
}
