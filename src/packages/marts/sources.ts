// The tables that a mart reads: its parent, and the satellites that describe the parent or say whether a key exists.

import { cached, groupBy } from "../../base/collections.ts";
import type { Path } from "../../base/diagnostics/place.ts";
import { asList } from "../../base/value.ts";
import { columnId, isSameColumn } from "../../syntax/sql/names.ts";
import { isEnabled } from "../../vault/history.ts";
import { isMart } from "../../vault/kinds.ts";
import { rowInputs } from "../../vault/lineage/walk.ts";
import type { Model } from "../../vault/model.ts";
import { parentOfKey, relationshipsOf } from "../../vault/relationships.ts";
import type { Column, Table, TableKind } from "../../vault/table.ts";
import { modelOf, type Vault } from "../../vault/vault.ts";
import type { Names } from "../table-parts.ts";
import type { MartContext } from "./context.ts";

export interface Source {
  model: Model;
  /** Its columns that hold the parent's key, in that key's order. */
  key: readonly string[];
  loadDate?: string;
  columns: readonly Column[];
  /** Whether it has further columns, which only the warehouse knows. */
  hasOthers: boolean;
  /** The argument that leads to it. */
  path: Path;
}

export type Satellite = Source & { loadDate: string };

/** A satellite that says whether a key exists. */
export interface Tracker {
  satellite: Satellite;
  /** A table that has every key which the satellite's stage has delivered, also before the satellite was added. */
  witness?: Satellite;
}

const PARENT_KINDS: readonly TableKind[] = ["hub", "link", "reference", "dimension", "fact"];

/** The columns that hold the key of the hub or link behind a table. */
export function memberKeyOf(table: Table): readonly string[] {
  return isMart(table) ? (table.parents[0]?.columns ?? []) : table.key;
}

/** The hub, link or reference table whose keys a table shows. */
export function rootOf(model: Model, context: MartContext): Model {
  const parent = isMart(model.table) ? context.around.find(model.table.inputs[0]?.name ?? "") : undefined;
  return parent ? rootOf(parent, context) : model;
}

export function parentOf(name: string, context: MartContext): Source {
  const path = ["parent"];
  const model = context.modelAt(path, name);
  if (!PARENT_KINDS.includes(model.table.kind)) {
    const meant = parentOfKey(context.around.vault, model)?.name;
    const hint = meant ? `Did you mean ${meant}?` : "Name a hub, a link, a reference table, a dimension or a fact.";
    context.refuse({ path }, `its parent ${name} is a ${model.type}`, hint);
  }
  const key = memberKeyOf(model.table);
  if (key.length === 0) refuseHidden(model, "key", path, context);
  return sourceOf(model, key, path, context);
}

function sourceOf(model: Model, key: readonly string[], path: Path, { around }: MartContext): Source {
  const { table } = model;
  const known = isMart(table) ? undefined : around.columns.columnsOf(model);
  const hasOthers = table.isOpaque || (table.passThrough !== undefined && !known?.complete);
  // A column that is both the effective date and the load date has only the first role.
  const ofGrain = table.kind === "satellite" ? versionedBy(table)[0] : undefined;
  const loadDate = isMart(table)
    ? undefined
    : (table.columns.find(({ role }) => role === "load-date")?.name ?? ofGrain);
  return { model, key, loadDate, columns: known?.columns ?? table.columns, hasOthers, path };
}

/** The columns that tell the rows of one key apart. */
function versionedBy({ key, grain }: Table): string[] {
  return grain.filter((name) => !key.some((other) => isSameColumn(name, other)));
}

function refuseHidden(model: Model, what: string, path: Path, context: MartContext): never {
  const hint = `Write that name out in ${model.name}, or take it from a var that dbt_project.yml sets.`;
  context.refuse({ path, text: model.name }, `Jinja hides the ${what} of ${model.name}`, hint);
}

export function tracksKeys({ model: { table } }: Pick<Source, "model">): boolean {
  return table.status !== undefined || table.endDate !== undefined;
}

const satellitesByParent = cached((vault: Vault) =>
  groupBy(
    vault.models.filter((model) => model.table.kind === "satellite" && isEnabled(model)),
    (model) => parentNameOf(vault, model),
  ),
);

function parentNameOf(vault: Vault, model: Model): string | undefined {
  const isKey = (column: string) => model.table.key.some((name) => isSameColumn(name, column));
  return relationshipsOf(vault, model).found.find(({ column }) => isKey(column))?.parent;
}

/** Whether it has one row at a time for each key of the parent. A multi-active or tracking satellite has more. */
function hasOneRowPerKey({ table }: Model, parent: Source): boolean {
  const isTracking = table.grain.length === 0 && !table.isOpaque;
  const isMultiActive = table.columns.some(({ role }) => role === "dependent-key");
  const hasFinerKey = table.key.length > parent.key.length || table.hiddenRoles?.includes("dependent-key");
  return !isTracking && !isMultiActive && !hasFinerKey && versionedBy(table).length <= 1;
}

function satelliteOf(model: Model, parent: Source, context: MartContext): Satellite {
  const path = ["satellites", model.name];
  const edges = relationshipsOf(context.around.vault, model).found;
  const own = model.table.key;
  const root = rootOf(parent.model, context);
  const key = root.table.key.flatMap((name, index) => {
    const edge = edges.find(({ column, parentColumn }) => own.includes(column) && isSameColumn(parentColumn, name));
    return edge?.column ?? own.find((column) => isSameColumn(column, name)) ?? own[index] ?? [];
  });
  if (key.length < parent.key.length) refuseHidden(model, "key", ["satellites"], context);
  const source = sourceOf(model, key, path, context);
  const { loadDate = refuseHidden(model, "load date", ["satellites"], context) } = source;
  return { ...source, loadDate };
}

/** The satellites that a mart reads: those that are listed, else all that fit. A mart as parent has read its own. */
export function satellitesOf(parent: Source, listed: Names, context: MartContext): Satellite[] {
  const models =
    listed === undefined ? allOf(parent, context) : asList(listed).map((name) => named(name, parent, context));
  return [...new Set(models)].map((model) => satelliteOf(model, parent, context));
}

function childrenOf(parent: Source, { around }: MartContext): readonly Model[] {
  return satellitesByParent(around.vault).get(parent.model.name) ?? [];
}

function allOf(parent: Source, context: MartContext): Model[] {
  const { name } = context.model;
  const spot = { path: ["parent"] };
  const children = childrenOf(parent, context);
  for (const model of children) {
    const hasPayload = model.table.passThrough || model.table.columns.some(({ role }) => role === "payload");
    if (!hasPayload || hasOneRowPerKey(model, parent)) continue;
    const message = `${name} leaves out ${model.name}, which has several rows for one key at a time.`;
    context.remark(
      "satellite-left-out",
      spot,
      message,
      "To say that this is intended, list the others under satellites.",
    );
  }
  for (const model of isMart(parent.model.table) ? [] : unplacedSatellites(parent, context)) {
    const message = `${name} leaves out ${model}, which may be a satellite of ${parent.model.name}, but whose macro call or parent is not clear.`;
    context.remark("unread-satellite", spot, message, "List the satellites that it should read under satellites.");
  }
  return children.filter((model) => hasOneRowPerKey(model, parent));
}

/** The satellites that name the parent's key, and that cannot be read or could belong to another table too. */
function unplacedSatellites(parent: Source, { around: { vault, unread } }: MartContext): string[] {
  const mentionsKey = (text: string) => parent.key.every((name) => text.toLowerCase().includes(columnId(name)));
  const mayBeChild = (model: Model) =>
    relationshipsOf(vault, model).looseEnds.some(({ candidates }) => candidates.includes(parent.model));
  return [
    ...unread.filter(({ type, text }) => type?.includes("sat") && mentionsKey(text)),
    ...(satellitesByParent(vault).get(undefined) ?? []).filter(mayBeChild),
  ].map(({ name }) => name);
}

function named(name: string, parent: Source, context: MartContext): Model {
  const { vault } = context.around;
  const spot = { path: ["satellites"], text: name };
  const found = context.modelAt(spot.path, name);
  // A view that adds end dates stands for the satellite below it.
  const model = (found.table.parents[0]?.sameAsInput && modelOf(vault, found.table.inputs[0])) || found;
  if (model.table.kind !== "satellite")
    context.refuse(spot, `${name} is a ${model.type}, not a satellite`, "Remove it.");
  const [owner, root] = [parentNameOf(vault, model), rootOf(parent.model, context).name];
  if (owner !== undefined && owner !== root)
    context.refuse(spot, `${name} is a satellite of ${owner}, not of ${root}`, `Remove it, or set parent: ${owner}.`);
  if (!hasOneRowPerKey(model, parent)) {
    const hint = `Remove it, and join it to ${context.model.name} by its key where a query needs it.`;
    context.refuse(spot, `${name} has several rows for one key at a time, which would multiply the rows`, hint);
  }
  return model;
}

/** Every satellite of the parent that says whether a key exists. */
export function allTrackingSatellites(parent: Source, context: MartContext): Satellite[] {
  const tracking = childrenOf(parent, context).filter((model) => tracksKeys({ model }));
  return tracking.map((model) => satelliteOf(model, parent, context));
}

export function stagesOf({ table }: Model): string[] {
  return rowInputs(table).map(({ name }) => name);
}

export function trackerOf(satellite: Satellite, parent: Source, context: MartContext): Tracker {
  if (!satellite.model.table.status) return { satellite };
  const [stage] = stagesOf(satellite.model);
  const loadsOnlyFromStage = (model: Model) => stagesOf(model).join() === stage && !model.table.isOpaque;
  const sibling = childrenOf(parent, context).find(
    (model) => loadsOnlyFromStage(model) && !tracksKeys({ model }) && hasOneRowPerKey(model, parent),
  );
  const { loadDate } = parent;
  if (loadDate !== undefined && loadsOnlyFromStage(parent.model))
    return { satellite, witness: { ...parent, loadDate } };
  return { satellite, witness: sibling && satelliteOf(sibling, parent, context) };
}
