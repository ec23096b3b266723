import { groupBy, uniqueBy } from "../../base/collections.ts";
import type { Mapping } from "../../base/value.ts";
import { listed } from "../../base/words.ts";
import { columnId } from "../../syntax/sql/names.ts";
import type { Context, Feed, Parent } from "./context.ts";
import { type Entity, type Index, sameText } from "./entity.ts";
import { type Given, refuse } from "./findings.ts";
import { type ReferenceHub, referenceKeyNeeds } from "./hubs.ts";
import { companionOf, modelOf, type WorkbookModel } from "./model.ts";
import { asColumn, inOrder } from "./row.ts";
import type { Source } from "./sources.ts";
import { StageNeeds } from "./stage-needs.ts";

export interface Satellite {
  name: string;
  parent: string;
  /** The view that adds the load end date. */
  view?: string;
}

type SatelliteType = "sat_v0" | "ma_sat_v0" | "nh_sat";

export function readSatellite(
  entity: Entity,
  type: SatelliteType,
  parents: Index<Parent>,
  context: Context,
): Satellite {
  const parent = parents.find(entity.required("parent"));
  const source = context.sources.find(entity.required("source"));
  const needs = new StageNeeds(source);
  const hashKey = needs.key(parent.hashKey, feedFor(entity, parent, source, context).inputs);
  const payload = payloadOf(entity, needs);
  const add = (args: Mapping) => {
    const stage = context.stages.place(needs, entity.name);
    const model = modelOf(entity, type, { parent_hashkey: hashKey, ...args, source_model: stage });
    model.references = new Map([[hashKey, parent.name]]);
    context.models.push(model);
    return model;
  };
  const satellite = { name: entity.name, parent: parent.name };
  if (type === "nh_sat") {
    add({ src_payload: payload });
    return satellite;
  }
  const key = type === "ma_sat_v0" ? multiActiveKeyOf(entity, needs) : [];
  const hashdiff = needs.hashdiff(hashdiffName(entity), distinct([...payload, ...key]));
  const viewArgs = { sat_v0: entity.name, hashkey: hashKey, hashdiff };
  if (type === "sat_v0") {
    const model = add({ src_hashdiff: hashdiff, src_payload: payload });
    return { ...satellite, view: addView(model, "sat_v1", viewArgs, context) };
  }
  needs.multiActive = { key, hashKey };
  const model = add({ src_hashdiff: hashdiff, src_ma_key: key, src_payload: payload });
  return { ...satellite, view: addView(model, "ma_sat_v1", { ...viewArgs, ma_attribute: key }, context) };
}

export function readReferenceSatellite(entity: Entity, hubs: Index<ReferenceHub>, context: Context): Satellite {
  const hub = hubs.find(entity.required("parent"));
  const source = context.sources.find(entity.required("source"));
  const keys = hub.businessKeys.map(({ text }) => text);
  const comments: string[] = [];
  const feed = hub.feeds.find((known) => known.source === source);
  if (!feed) {
    const guess = `${source.id} has the keys of ${hub.name} under the same names: ${listed(keys)}.`;
    comments.push(context.findings.guess(guess, entity.at));
  }
  const needs = referenceKeyNeeds(
    hub,
    feed ?? { source, inputs: hub.businessKeys.map((name) => ({ name })), rows: [] },
  );
  const payload = payloadOf(entity, needs);
  const hashdiff = needs.hashdiff(hashdiffName(entity), payload);
  const stage = context.stages.place(needs, entity.name);
  const args = { parent_ref_keys: keys, src_hashdiff: hashdiff, src_payload: payload, source_model: stage };
  const model = modelOf(entity, "ref_sat_v0", args, comments);
  context.models.push(model);
  const view = addView(model, "ref_sat_v1", { ref_sat_v0: entity.name, ref_keys: keys, hashdiff }, context);
  return { name: entity.name, parent: hub.name, view };
}

/** How the satellite's source gives the parent's key: as it does for the parent, else as it does for a link. */
function feedFor(entity: Entity, parent: Parent, source: Source, { findings }: Context): Feed {
  const named = entity.one("parentKey");
  const inSource = (feeds: readonly Feed[]) => feeds.filter((feed) => feed.source === source);
  const [own, ofLinks] = [inSource(parent.feeds), inSource(parent.linkFeeds)];
  const called = (name: string) => (feed: Feed) => sameText((feed.role ?? parent.hashKey).text, name);
  const byName = [own, ofLinks].map((feeds) => feeds.filter(called(named?.text ?? parent.hashKey.text)));
  const isUsual = !named || sameText(named.text, parent.hashKey.text);
  if (named && !isUsual && byName.flat().length === 0)
    findings.note(
      `${named.text} is not a hash key of ${parent.name}, so ${entity.name} uses ${parent.hashKey.text}.`,
      named.at,
    );
  const choices = isUsual ? [byName[0], own, byName[1], ofLinks] : [...byName, own, ofLinks];
  const all = choices.find((choice) => choice?.length) ?? [];
  const primary = all.filter(({ rows }) => rows.some((row) => row.flag("isPrimary")));
  const feeds = primary.length > 0 ? primary : all;
  const [first, second] = groupBy(feeds, ({ inputs }) => inputs.map(({ name }) => columnId(name.text)).join()).values();
  const { at } = entity.required("source");
  if (!first?.[0]) {
    const reason = `no row says which columns of ${source.id} hold the key of ${parent.name}`;
    return refuse(reason, at, `Add ${source.id} as a source of ${parent.name}.`);
  }
  if (!second) return first[0];
  const hint =
    "Set Is_Primary_Source for one role only, or write a role's hash key in Parent_Primary_Key_Physical_Name.";
  return refuse(`${source.id} holds the key of ${parent.name} in several roles`, at, hint);
}

function payloadOf({ rows }: Entity, needs: StageNeeds): string[] {
  return distinct(inOrder(rows).map((row) => needs.copy(row.requiredColumn("column"), row.column("target"))));
}

/** A part of the key may also have a row of its own, which can rename it. */
function multiActiveKeyOf({ rows }: Entity, needs: StageNeeds): string[] {
  const parts = rows.flatMap((row) => row.list("multiActiveKey")).map(asColumn);
  if (parts.length === 0) rows[0]?.refuseEmpty("multiActiveKey");
  const targets = new Map<string, string>();
  for (const row of rows) {
    const column = row.requiredColumn("column").text;
    const target = row.column("target")?.text ?? column;
    for (const name of [column, target]) targets.set(columnId(name), target);
  }
  return distinct(parts.map((name) => targets.get(columnId(name.text)) ?? needs.input({ name })));
}

function hashdiffName({ name, at }: Entity): Given {
  return { text: `hd_${name}`, at };
}

function addView(table: WorkbookModel, type: string, args: Mapping, { names, models }: Context): string {
  const name = names.claim(`${table.name.replace(/_v0$/i, "")}_v1`);
  models.push(companionOf(table, name, type, { ...args, add_is_current_flag: true }));
  return name;
}

function distinct(names: readonly string[]): string[] {
  return uniqueBy(names, columnId);
}
