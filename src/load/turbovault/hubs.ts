import { groupBy, uniqueBy } from "../../base/collections.ts";
import type { Mapping } from "../../base/value.ts";
import { count, listed } from "../../base/words.ts";
import { columnId, isSameColumnList } from "../../syntax/sql/names.ts";
import { type Context, type Feed, hashKeyOf, type Parent, rowsBySource } from "./context.ts";
import type { Entity } from "./entity.ts";
import { type Given, refuse } from "./findings.ts";
import { modelOf } from "./model.ts";
import { inOrder, type Row } from "./row.ts";
import type { Source } from "./sources.ts";
import { StageNeeds } from "./stage-needs.ts";
import { TrackingSatellites } from "./tracking.ts";

export interface Hub extends Parent {
  businessKeys: Given[];
}

export type ReferenceHub = Pick<Hub, "name" | "businessKeys" | "feeds">;

/** The rows that give a whole business key once. */
interface KeyRows {
  source: Source;
  rows: Row[];
}

export function readHub(entity: Entity, context: Context): Hub {
  const comments: string[] = [];
  const hashKey = hashKeyOf(entity, comments, context);
  const hub: Hub = { name: entity.name, hashKey, ...businessKeysOf(entity, context), linkFeeds: [] };
  const names = hub.businessKeys.map(({ text }) => text);
  const wanted = hub.feeds.map(({ source, inputs, role }) => {
    const needs = new StageNeeds(source);
    needs.key(role ?? hashKey, inputs);
    const columns = inputs.map(({ name }) => name.text);
    const overrides: Mapping = {};
    if (role) overrides.hk_column = role.text;
    if (!isSameColumnList(columns, names)) overrides.bk_columns = columns;
    return { needs, overrides };
  });
  const tracking = new TrackingSatellites(hub, context);
  const sources = wanted.map(({ needs, overrides }) => ({ ...context.stages.entry(needs, hub.name), ...overrides }));
  const model = modelOf(
    entity,
    "hub",
    { hashkey: hashKey.text, business_keys: names, source_models: sources },
    comments,
  );
  context.models.push(model, ...tracking.models(model));
  return hub;
}

export function readReferenceHub(entity: Entity, context: Context): ReferenceHub {
  const hub = { name: entity.name, ...businessKeysOf(entity, context) };
  const wanted = hub.feeds.map((feed) => referenceKeyNeeds(hub, feed));
  const sources = wanted.map((needs) => context.stages.entry(needs, hub.name));
  const args = { ref_keys: hub.businessKeys.map(({ text }) => text), source_models: sources };
  context.models.push(modelOf(entity, "ref_hub", args));
  return hub;
}

/** A source's columns under the names of the reference hub's keys. */
export function referenceKeyNeeds({ businessKeys }: ReferenceHub, { source, inputs }: Feed): StageNeeds {
  const needs = new StageNeeds(source);
  for (const [index, { name }] of inputs.entries()) needs.copy(name, businessKeys[index]);
  return needs;
}

/** The primary source, else the first, decides the names and the order of the key's parts. */
function businessKeysOf(entity: Entity, context: Context): Pick<Hub, "businessKeys" | "feeds"> {
  const all = [...rowsBySource(entity, context)].flatMap(([source, rows]) => keysIn(source, rows));
  const isPrimary = ({ rows }: KeyRows) => rows.some((row) => row.flag("isPrimary"));
  const ordered = [...all.filter(isPrimary), ...all.filter((key) => !isPrimary(key))];
  const businessKeys = (ordered[0]?.rows ?? []).map(partName);
  const feeds = ordered.map(({ source, rows }): Feed => {
    const inputs = matched(rows, businessKeys, source).map((row) => ({ name: row.requiredColumn("column") }));
    return { source, inputs, rows, role: rows[0]?.column("roleKey") };
  });
  const identity = ({ source, role, inputs }: Feed) =>
    [source.id, role?.text, ...inputs.map(({ name }) => columnId(name.text))].join();
  return { businessKeys, feeds: uniqueBy(feeds, identity) };
}

/** A source may give the key several times, as with a billing and a shipping customer. Its parts then repeat. */
function keysIn(source: Source, rows: readonly Row[]): KeyRows[] {
  const times = new Map<string, number>();
  const byTurn = groupBy(inOrder(rows), (row) => {
    const role = row.column("roleKey")?.text ?? "";
    const part = `${role} ${columnId(partName(row).text)}`;
    times.set(part, (times.get(part) ?? 0) + 1);
    return `${role} ${times.get(part)}`;
  });
  const keys = [...byTurn.values()];
  for (const key of keys) refuseTies(key);
  return keys.map((key) => ({ source, rows: key }));
}

/** Two unnamed parts in one position may be a composite key, or one key in two roles. */
function refuseTies(rows: readonly Row[]): void {
  const unnamed = rows.filter((row) => !row.text("businessKey") && row.number("order") !== undefined);
  const tie = unnamed.find((row, index) => row.number("order") === unnamed[index - 1]?.number("order"));
  if (!tie) return;
  const hint =
    "Number the parts of a composite key 1, 2 and so on. For two roles of one key, give both the same Business_Key_Physical_Name.";
  refuse(`two columns of one source have the sort order ${tie.number("order")}`, tie.at("order"), hint);
}

function partName(row: Row): Given {
  return row.column("businessKey") ?? row.requiredColumn("column");
}

/** A source's rows in the order of the hub's keys: by name where the names match, else by position. */
function matched(rows: readonly Row[], keys: readonly Given[], source: Source): readonly Row[] {
  const names = listed(keys.map(({ text }) => text));
  const [first] = rows;
  if (first && rows.length !== keys.length) {
    const reason = `${source.id} gives ${count(rows.length, "column")} for the key, which consists of ${names}`;
    refuse(reason, first.at("column"), "Give each source one row for each part of the key.");
  }
  const byName = new Map(rows.map((row) => [columnId(partName(row).text), row]));
  const named = keys.flatMap(({ text }) => byName.get(columnId(text)) ?? []);
  if (named.length === keys.length) return named;
  const misnamed = rows.find((row, index) => {
    const name = row.column("businessKey");
    return name && columnId(name.text) !== columnId(keys[index]?.text ?? "");
  });
  if (!misnamed) return rows;
  const reason = `${partName(misnamed).text} does not fit the key, which consists of ${names}`;
  return refuse(reason, misnamed.at("businessKey"), "Use the same business key names for each source.");
}
