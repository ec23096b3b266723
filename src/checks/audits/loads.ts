// Describes one table with one of its sources as a `Load`.
import { asList } from "../../base/value.ts";
import { columnId } from "../../syntax/sql/names.ts";
import { namesInRole } from "../../vault/columns.ts";
import { isPitOrBridge } from "../../vault/kinds.ts";
import { stageChain } from "../../vault/lineage/stages.ts";
import { rowInputs } from "../../vault/lineage/walk.ts";
import { parentOfKey } from "../../vault/relationships.ts";
import type { ColumnRole, Table } from "../../vault/table.ts";
import { modelOf } from "../../vault/vault.ts";
import { type CanRefer, type Check, checksOf, type Shape } from "./checks.ts";
import type { Load } from "./format.ts";
import { type Identity, identityOf } from "./identity.ts";
import { martFields } from "./marts.ts";
import { parentLookups } from "./parents.ts";
import { calendarOf, pointersOf } from "./pointers.ts";
import { keyRecipesOf } from "./recipes.ts";
import type { Staged } from "./staged.ts";
import { wrappingOf } from "./wrapping.ts";

export function describeLoad(source: Staged, shape: Shape, canRefer: CanRefer): Load {
  const { vault, model, input } = source;
  const { table } = model;
  const basics = Object.assign(basicsOf(source), { shape, checks: checksOf(model, shape) });
  if (shape === "pit" || shape === "bridge") {
    const hub = modelOf(vault, input);
    const pointers = pointersOf(vault, table, canRefer);
    const businessKey = hub && namesInRole(hub.table, "business-key");
    const dates = { as_of_date: namesInRole(table, "as-of-date")[0], ...calendarOf(table, canRefer) };
    return { ...basics, business_key: businessKey, ...dates, pointers };
  }
  if (shape === "mart") return { ...basics, ...martFields(source, canRefer) };
  const identity = identityOf(vault, model);
  const recipes = keyRecipesOf(source);
  const unfit: Check[] = [];
  if (!identity || identity.hidesPart) unfit.push("two-hashes");
  if (!identity && !recipes) unfit.push("changed-key");
  const checks = basics.checks.filter((check) => !unfit.includes(check));
  const load: Load = Object.assign(basics, { checks }, identityFields(identity), { recipes });
  if (shape !== "keys") Object.assign(load, historyFields(source, shape));
  if (shape !== "periods" && shape !== "status") Object.assign(load, payloadFields(source, shape));
  return Object.assign(load, { required: table.required, parents: parentLookups(source, canRefer) });
}

function basicsOf(source: Staged) {
  const { model, input } = source;
  const { table } = model;
  const { dropsRows, dropsColumns } = wrappingOf(model);
  const isPointing = isPitOrBridge(table);
  const renamed = table.columns.filter(({ name }) => !isPointing && source.nameOf(name) !== name);
  return {
    table: model.name,
    source: input.name,
    key: table.key,
    names: Object.fromEntries(renamed.map(({ name }) => [name, source.nameOf(name)])),
    business_key: businessKeyOf(source),
    may_lack_business_key: table.kind !== "hub" && !source.keepsParts,
    record_source: isPointing ? undefined : namesInRole(table, "record-source")[0],
    ghost_sources: isPointing ? undefined : table.ghostSources,
    null_keys_are_ghosts: table.nullKeysAreGhosts,
    has_ghost_hashes: table.nullKeysAreGhosts && source.hashOf(table.key[0] ?? "") !== undefined,
    skips_unselected: table.skipsUnselected && rowInputs(table).length > 1,
    is_filtered: dropsRows,
    may_drop_columns: dropsColumns,
  };
}

function businessKeyOf(source: Staged): string[] {
  const { vault, model } = source;
  const own = namesInRole(model.table, "business-key").map((name) => source.nameOf(name));
  const hashed = model.table.key.flatMap((name) => source.partsOf(name));
  const parent = parentOfKey(vault, model);
  return [own, hashed].find((names) => names.length > 0) ?? (parent ? namesInRole(parent.table, "business-key") : []);
}

function identityFields(identity: Identity | undefined): Partial<Load> {
  if (!identity) return {};
  const { parts, mostHashes, hidesPart } = identity;
  return { identity: parts, most_hashes: mostHashes > 1 ? mostHashes : undefined, hides_key_part: hidesPart };
}

function historyFields(source: Staged, shape: Shape): Partial<Load> {
  const { model, input } = source;
  const { table, options } = model;
  return {
    load_date: namesInRole(table, "load-date")[0],
    hashdiff: namesInRole(table, "hashdiff")[0],
    keeps_case: namesInRole(table, "hashdiff").some((name) => source.keepsCase(name)),
    dependent_keys: namesInRole(table, "dependent-key"),
    newer_than: input.highWaterMark ? "table" : table.newerThan,
    inserts: table.insertsWholeStage ? "all-if-any-differs" : undefined,
    end_date: table.endDate,
    driving_key: table.drivingKey?.columns,
    closes_replaced: table.drivingKey?.closesReplaced,
    active_flag: table.status?.column,
    is_one_snapshot: table.status?.isOneSnapshot,
    whole_snapshots: wholeSnapshotsOf(table),
    max_deleted_share: shape === "status" ? options.maxDeletedShare : undefined,
  };
}

function wholeSnapshotsOf({ status, newerThan }: Table): Load["whole_snapshots"] {
  if (!status || newerThan !== "table") return undefined;
  if (status.isOneSnapshot === undefined) return "by-date-if-a-key-repeats";
  return status.isOneSnapshot ? "one" : "by-date";
}

/** An extra column or an effective date counts as payload where the hashdiff covers it. The time of the load never does. */
function payloadFields(source: Staged, shape: Shape): Pick<Load, "compared" | "rest"> {
  const { table } = source.model;
  const { computes } = wrappingOf(source.model);
  const hashdiffs = shape === "keys" ? [] : namesInRole(table, "hashdiff");
  const hashed = new Set(hashdiffs.flatMap((name) => source.makeupOf(name).names.map(columnId)));
  const isHashed = (name: string) => {
    const { columns, volatile } = source.makeupOf(name);
    return !volatile && columns.length > 0 && columns.every((raw) => hashed.has(columnId(raw)));
  };
  const dependentKey: ColumnRole[] = shape === "sets" ? ["dependent-key"] : [];
  const keys = namesInRole(table, "business-key", "foreign-key", ...dependentKey);
  const tracked = namesInRole(table, "extra", "effective-date").filter(isHashed);
  const payload = [...namesInRole(table, "payload"), ...tracked].filter((name) => !source.isLoadTime(name));
  const compared = [...keys, ...payload].filter((name) => !computes.has(columnId(name)));
  if (!table.passThrough && !table.hiddenRoles?.includes("payload")) return { compared };
  // Among columns that only the table names, a hidden extra column could not be told from the payload.
  if (table.hiddenRoles?.includes("extra")) return { compared };
  const own = table.columns.flatMap(({ name, from = [] }) => [name, ...from]);
  const without = [...own, ...(table.passThrough?.except ?? []), ...loadTimesOf(source), ...computes].map(columnId);
  return { compared, rest: { of: table.passThrough ? "stage" : "table", without: [...new Set(without)] } };
}

/** The stage's columns that only say when a row was loaded. */
function loadTimesOf(source: Staged): string[] {
  const computed = stageChain(source.vault, source.input).flatMap(({ table }) =>
    table.formulas.map(({ name }) => name),
  );
  return [...asList(source.rawLoadDate), ...computed.filter((name) => source.isLoadTime(name))];
}
