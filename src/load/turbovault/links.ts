import type { Mapping } from "../../base/value.ts";
import { listed } from "../../base/words.ts";
import { reasonToOmitRsrcStatic } from "../../packages/datavault4dbt/rsrc-static.ts";
import { columnId } from "../../syntax/sql/names.ts";
import { hashKeyOf, type Parent, rowsBySource } from "./context.ts";
import type { Entity } from "./entity.ts";
import { type Given, refuse } from "./findings.ts";
import { type LinkColumn, type LinkContext, linkColumns } from "./link-columns.ts";
import { modelOf } from "./model.ts";
import type { Source } from "./sources.ts";
import { StageNeeds } from "./stage-needs.ts";
import { TrackingSatellites } from "./tracking.ts";

interface LinkSource {
  source: Source;
  columns: LinkColumn[];
}

export function readLink(entity: Entity, type: "link" | "nh_link", context: LinkContext): Parent {
  const comments: string[] = [];
  const hashKey = hashKeyOf(entity, comments, context);
  const given = [...rowsBySource(entity, context)].map(([source, rows]) => ({
    source,
    columns: linkColumns(rows, context),
  }));
  const columns = given[0]?.columns ?? [];
  const sources = given.map((one) => ({ ...one, columns: inOrderOf(columns, one) }));
  const feeds = sources.map(({ source, columns: own }) => ({
    source,
    inputs: own.filter(({ kind }) => kind !== "payload").flatMap(({ inputs }) => inputs),
    rows: own.flatMap(({ rows }) => rows),
  }));
  const link: Parent = { name: entity.name, hashKey, feeds, linkFeeds: [] };
  const shape = shapeOf(entity, type, columns, comments, context);
  const wanted = sources.map((one) => needsOf(one, hashKey));
  const tracking = new TrackingSatellites(link, context);

  const entries = sourceModels(entity, wanted, context);
  const model = modelOf(
    entity,
    shape.type,
    { link_hashkey: hashKey.text, ...shape.args, source_models: entries },
    comments,
  );
  model.references = new Map(columns.flatMap(({ name, hub }) => (hub ? [[name.text, hub.name]] : [])));
  context.models.push(model, ...tracking.models(model));
  for (const { source, columns: own } of sources)
    for (const { name, hub, inputs, rows } of own) hub?.linkFeeds.push({ source, inputs, rows, role: name });
  return link;
}

function sourceModels({ name, at }: Entity, wanted: readonly StageNeeds[], context: LinkContext): Mapping[] {
  const { adapters, stages, findings } = context;
  const reason = reasonToOmitRsrcStatic(adapters);
  if (!reason) return wanted.map((needs) => stages.entry(needs, name));
  if (wanted.some(({ source }) => source.staticPart)) findings.note(reason, { file: at.file });
  return wanted.map((needs) => ({ name: stages.place(needs, name) }));
}

/** Each source must hash the same columns in the same order, or one relationship would get two keys. */
function inOrderOf(wanted: readonly LinkColumn[], { source, columns }: LinkSource): LinkColumn[] {
  const identity = ({ name, kind, hub }: LinkColumn) => [columnId(name.text), kind, hub?.name].join();
  const byIdentity = new Map(columns.map((column) => [identity(column), column]));
  const found = wanted.flatMap((column) => byIdentity.get(identity(column)) ?? []);
  const [first] = columns;
  if (!first || (found.length === wanted.length && found.length === columns.length)) return found;
  const reason = `${source.id} gives ${listed(namesOf(columns))}, but the first source gives ${listed(namesOf(wanted))}`;
  return refuse(reason, first.name.at, "Give each source of a link the same target columns, with the same hubs.");
}

function needsOf({ source, columns }: LinkSource, hashKey: Given): StageNeeds {
  const needs = new StageNeeds(source);
  for (const { name, kind, inputs } of columns) {
    const [input] = inputs;
    if (kind === "foreign-key") needs.key(name, inputs);
    else if (input?.join) needs.input(input);
    else if (input) needs.copy(input.name, name);
  }
  needs.key(
    hashKey,
    columns.filter(({ kind }) => kind !== "payload").flatMap(({ inputs }) => inputs),
  );
  return needs;
}

/** The model type and its lists of columns. A child key is stored too, since nothing else tells its rows apart. */
function shapeOf(
  entity: Entity,
  type: "link" | "nh_link",
  columns: readonly LinkColumn[],
  comments: string[],
  { findings }: LinkContext,
): { type: string; args: Mapping } {
  const foreignKeys = namesOf(columns.filter(({ kind }) => kind === "foreign-key"));
  const others = namesOf(columns.filter(({ kind }) => kind !== "foreign-key"));
  if (foreignKeys.length === 0) refuse("none of its rows names a hub", entity.at, "Fill in Hub_Identifier.");
  const args = { foreign_hashkeys: foreignKeys };
  if (type === "nh_link" && others.length > 0) return { type, args: { ...args, payload: others } };
  if (type === "nh_link")
    findings.note(`${entity.name} has no payload, so it is a link, which loads the same rows.`, entity.at);
  for (const { name } of columns.filter(({ kind }) => kind === "payload")) {
    const guess = `${entity.name} stores ${name.text}, but does not hash it into its key.`;
    findings.warn(guess, name.at, "If it is a part of the key, fill in Target_Primary_Key_Physical_Name in this row.");
    comments.push(`Guess: ${guess}`);
  }
  return { type: "link", args: others.length > 0 ? { ...args, additional_columns: others } : args };
}

function namesOf(columns: readonly LinkColumn[]): string[] {
  return columns.map(({ name }) => name.text);
}
