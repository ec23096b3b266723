// What a dimension or a fact is made of. `describe.ts` turns that into a `Table`, and `render.ts` into SQL.

import { listed } from "../../base/words.ts";
import type { MartsDimension, MartsFact } from "../../generated/types.js";
import { isPlainName, isSameColumn, sqlName } from "../../syntax/sql/names.ts";
import { isMart } from "../../vault/kinds.ts";
import { stemOf } from "../../vault/lineage/key-owners.ts";
import type { Model } from "../../vault/model.ts";
import { relationshipsOf } from "../../vault/relationships.ts";
import type { ColumnRole, Table } from "../../vault/table.ts";
import type { MartContext } from "./context.ts";
import { checkNames, type Field, Fields, type OtherColumns, type ShownField } from "./fields.ts";
import {
  allTrackingSatellites,
  memberKeyOf,
  parentOf,
  rootOf,
  type Satellite,
  type Source,
  satellitesOf,
  stagesOf,
  type Tracker,
  trackerOf,
  tracksKeys,
} from "./sources.ts";

export interface Mart {
  kind: "dimension" | "fact" | "view";
  parent: Source;
  /** Those from which it takes a column. */
  satellites: readonly Satellite[];
  trackers: readonly Tracker[];
  shown: readonly ShownField[];
  others: readonly OtherColumns[];
  /** Of a dimension. */
  surrogateKey?: string;
  hasHistory: boolean;
  /** Of a fact. */
  lookups: readonly Lookup[];
  /** The columns that say which version of a dimension applies: the first that is not null. */
  moment: readonly Field[];
}

/** A fact's way to one dimension. */
export interface Lookup {
  /** Its key under `dimensions`. */
  label: string;
  fields: readonly Field[];
  dimension: Model;
  output: string;
}

export const PERIOD = { from: "valid_from", to: "valid_to", isCurrent: "is_current" } satisfies Table["period"];

export function planDimension(args: MartsDimension, context: MartContext): Mart {
  const parent = parentOf(args.parent ?? "", context);
  const hasHistory = args.history === true;
  if (hasHistory && parent.loadDate === undefined) {
    const root = rootOf(parent.model, context).name;
    const hint = isMart(parent.model.table) ? `Set parent: ${root}.` : `Give ${root} a load date, or remove history.`;
    context.refuse({ path: ["history"] }, `history needs the load dates that ${args.parent} lacks`, hint);
  }
  const satellites = satellitesOf(parent, args.satellites, context);
  const { shown, others } = new Fields(parent, satellites, context).pick(args);
  const surrogateKey = keyName(context.model.name);
  checkNames(shown, [surrogateKey, ...(hasHistory ? Object.values(PERIOD) : [])], context);
  const mart: Mart = {
    kind: "dimension",
    parent,
    satellites: inUse(satellites, [...shown, ...others]),
    trackers: satellites.filter(tracksKeys).map((satellite) => trackerOf(satellite, parent, context)),
    shown,
    others,
    surrogateKey,
    hasHistory,
    lookups: [],
    moment: [],
  };
  if (hasHistory) noteUntracked(mart, context);
  return mart;
}

export function planFact(args: MartsFact, context: MartContext): Mart {
  const parent = parentOf(args.parent ?? "", context);
  const chosen = satellitesOf(parent, args.satellites, context);
  const satellites = chosen.some(tracksKeys) ? chosen : [...chosen, ...allTrackingSatellites(parent, context)];
  const fields = new Fields(parent, satellites, context);
  const { shown, others } = fields.pick(args);
  const find = (text: string, argument: string) => {
    const renamed = shown.find(({ name, output }) => output !== name && isSameColumn(output, text));
    return renamed ?? fields.find(text, [argument]);
  };
  const lookups = lookupsOf(args.dimensions ?? {}, (text) => find(text, "dimensions"), context);
  checkNames(
    shown,
    lookups.map(({ output }) => output),
    context,
  );
  const loadDate: Field[] = parent.loadDate ? [{ source: parent, name: parent.loadDate, role: "load-date" }] : [];
  const moment = [...(args.at === undefined ? [] : [checkedMoment(find(args.at, "at"), context)]), ...loadDate];
  const dated = lookups.find(({ dimension }) => dimension.table.period);
  if (dated && moment.length === 0) {
    const reason = `${args.parent} has no load date by which to choose a version of ${dated.dimension.name}`;
    context.refuse({ path: ["parent"] }, reason, "Name a date or time column under at.");
  }
  const used = [...shown, ...others, ...moment, ...lookups.flatMap((lookup) => lookup.fields)];
  return {
    kind: "fact",
    parent,
    satellites: inUse(satellites, used),
    trackers: satellites.filter(tracksKeys).map((satellite) => trackerOf(satellite, parent, context)),
    shown,
    others,
    hasHistory: false,
    lookups,
    moment,
  };
}

/** The roles whose columns never hold a time. */
const NOT_A_TIME: Partial<Record<ColumnRole, string>> = {
  key: "a hash key",
  "foreign-key": "a hash key",
  hashdiff: "a hashdiff",
  "record-source": "the record source",
};

function checkedMoment(field: Field, context: MartContext): Field {
  // Reference data has plain keys, which may be dates.
  const isPlainKey = field.role === "key" && rootOf(field.source.model, context).table.kind === "reference";
  const what = NOT_A_TIME[field.role];
  if (!what || isPlainKey) return field;
  const hint = "Name a date or time column, or remove at to use the load date.";
  context.refuse({ path: ["at"] }, `at names ${field.name}, which is ${what}`, hint);
}

function inUse(satellites: readonly Satellite[], used: readonly { source: Source }[]): Satellite[] {
  return satellites.filter((satellite) => used.some(({ source }) => source === satellite));
}

function keyName(...parts: string[]): string {
  const name = [...parts, "key"].join("_");
  return isPlainName(name) ? name : sqlName(name);
}

function lookupsOf(given: Record<string, string>, find: (text: string) => Field, context: MartContext): Lookup[] {
  const found = Object.entries(given).map(([label, name]) => {
    const dimension = context.modelAt(["dimensions"], name);
    const fields = label.split(",").map((text) => find(text.trim()));
    checkLookup({ label, fields, dimension }, context);
    return { label, fields, dimension };
  });
  return found.map((lookup) => {
    const alike = found.filter(({ dimension }) => dimension === lookup.dimension);
    const roleOf = ({ fields }: typeof lookup) => stemOf(fields[0]?.name ?? "");
    const isTelling = alike.every((other) => other === lookup || roleOf(other) !== roleOf(lookup));
    const role = isTelling ? roleOf(lookup) : lookup.label.toLowerCase().replace(/\W+/g, "_");
    return {
      ...lookup,
      output: alike.length > 1 ? keyName(role, lookup.dimension.name) : keyName(lookup.dimension.name),
    };
  });
}

function checkLookup({ label, fields, dimension }: Omit<Lookup, "output">, context: MartContext): void {
  const { name, table } = dimension;
  const spot = { path: ["dimensions", label] };
  if (table.kind !== "dimension") {
    const hint = `Add a model with model_type: dimension and parent: ${name}, and name that one.`;
    context.refuse(spot, `${name} is a ${dimension.type}, not a dimension`, hint);
  }
  const key = memberKeyOf(table);
  if (fields.length !== key.length) {
    const hint = `Name one column for each, in that order, as in "${key.join(", ")}": ${name}.`;
    context.refuse(spot, `${name} is found by ${listed(key)}`, hint);
  }
  const root = rootOf(dimension, context);
  for (const field of fields) {
    const owner = ownerOf(field, context);
    if (owner === undefined || owner === root.name) continue;
    const message = `${label} of ${context.model.name} leads to ${owner}, but ${name} shows ${root.name}, so it may find no row or a wrong one.`;
    context.remark("wrong-dimension", spot, message, `Name a dimension whose parent is ${owner}.`);
  }
}

/** The table whose key a column holds, where that is known. */
function ownerOf({ source, name, role }: Field, context: MartContext): string | undefined {
  if (role === "key") return rootOf(source.model, context).name;
  if (isMart(source.model.table)) return undefined;
  return relationshipsOf(context.around.vault, source.model).found.find(({ column }) => isSameColumn(column, name))
    ?.parent;
}

/** With history, a key has rows only while a status satellite has it, whatever other sources say. */
function noteUntracked({ satellites, trackers }: Mart, context: MartContext): void {
  const tracked = trackers.flatMap(({ satellite }) => (satellite.model.table.status ? stagesOf(satellite.model) : []));
  const untracked = satellites.flatMap(({ model }) => stagesOf(model)).filter((stage) => !tracked.includes(stage));
  if (tracked.length === 0 || untracked.length === 0) return;
  const stages = listed([...new Set(untracked)], "or");
  const message = `${context.model.name} has no rows for a key that ${stages} delivers and ${listed(tracked, "or")} does not.`;
  const hint = `If there are such keys, add a status_sat with source_model: ${untracked[0]}.`;
  context.remark("untracked-source", { path: ["parent"] }, message, hint);
}
