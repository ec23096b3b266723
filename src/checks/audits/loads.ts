// Describes one table with one of its sources, in the words that the macros in templates/audits/ read.
import { groupBy } from "../../base/collections.ts";
import { columnId } from "../../syntax/sql/names.ts";
import { materialization } from "../../vault/history.ts";
import { columnNamed, LONGEST_CHAIN, rowInputs } from "../../vault/lineage/walk.ts";
import type { Model } from "../../vault/model.ts";
import { parentOfKey, type Relationship, relationshipsOf } from "../../vault/relationships.ts";
import type { Table, Var } from "../../vault/table.ts";
import { modelOf } from "../../vault/vault.ts";
import { type Check, checksOf, namesInRole, obstacleOf, type Shape, wrappingOf } from "./checks.ts";
import { type Identity, identityOf } from "./identity.ts";
import { martFields } from "./marts.ts";
import { calendarOf, type Pointer, pointersOf } from "./pointers.ts";
import { type Recipes, recipesOf } from "./recipes.ts";
import { Staged } from "./staged.ts";

/** Columns have the table's names, unless a comment says otherwise. */
export interface Load {
  table: string;
  source: string;
  shape: Shape;
  checks: Check[];
  key: readonly string[];
  /** The stage's names for the columns that it calls otherwise. */
  names?: Record<string, string>;
  /** The stage's columns that name a row in a failure. */
  business_key?: string[];
  may_lack_business_key?: boolean;
  load_date?: string;
  record_source?: string;
  hashdiff?: string;
  dependent_keys?: string[];
  required?: readonly string[];
  /** The columns that must be given back, and in `rest` those that only the warehouse knows. */
  compared?: string[];
  rest?: { of: "stage" | "table"; without: string[] };
  identity?: Identity["parts"];
  most_hashes?: number;
  hides_key_part?: boolean;
  recipes?: Recipes;
  keeps_case?: boolean;
  skips_unselected?: boolean;
  parents?: ParentLookup[];
  ghost_sources?: Table["ghostSources"];
  null_keys_are_ghosts?: boolean;
  /** Whether ghost records are known by their key as well as by their record source. */
  has_ghost_hashes?: boolean;
  newer_than?: Table["newerThan"];
  inserts?: "all-if-any-differs";
  is_filtered?: boolean;
  may_drop_columns?: boolean;
  end_date?: string;
  driving_key?: readonly string[];
  closes_replaced?: boolean;
  active_flag?: string;
  is_one_snapshot?: boolean;
  /** Whether a load takes or ignores each snapshot whole, and which staged rows then form one. */
  whole_snapshots?: "one" | "by-date" | "by-date-if-a-key-repeats";
  max_deleted_share?: number;
  current_flag?: string;
  trackers?: {
    table: string;
    key: readonly string[];
    load_date: string;
    flag?: string;
    end_date?: string;
    open_end?: Var;
  }[];
  dimensions?: { column: string; table: string; key: string }[];
  as_of_date?: string;
  calendar?: string;
  calendar_flag?: string;
  pointers?: Pointer[];
  /** Whether the load is described for the test that only warns. */
  is_notice?: boolean;
}

interface ParentLookup {
  table: string;
  /** The parent's own sources, and its key. */
  sources: string[];
  key: string[];
  /** These three have the stage's names. */
  columns: string[];
  business_key: string[];
  declared_nulls: { column: string; value: string }[];
}

/** Whether a test may call `ref` with a name. */
export type CanRefer = (name: string) => boolean;

export function describeLoad(source: Staged, shape: Shape, canRefer: CanRefer): Load {
  const { vault, model, input } = source;
  const { table } = model;
  const basics = { ...basicsOf(source), shape, checks: checksOf(model, shape) };
  if (shape === "pit" || shape === "bridge") {
    const hub = modelOf(vault, input);
    const pointers = pointersOf(vault, table, canRefer);
    const businessKey = hub && namesInRole(hub.table, "business-key");
    const dates = { as_of_date: namesInRole(table, "as-of-date")[0], ...calendarOf(table, canRefer) };
    return { ...basics, business_key: businessKey, ...dates, pointers };
  }
  if (shape === "mart") return { ...basics, ...martFields(source, canRefer) };
  const identity = identityOf(vault, model);
  const recipes = recipesOf(source);
  const unfit: Check[] = [];
  if (!identity || identity.hidesPart) unfit.push("two-hashes");
  if (!identity && !recipes) unfit.push("changed-key");
  return {
    ...basics,
    checks: basics.checks.filter((check) => !unfit.includes(check)),
    ...identityFields(identity),
    recipes,
    ...(shape === "keys" ? {} : historyFields(source, shape)),
    ...(shape === "periods" || shape === "status" ? {} : payloadFields(source, shape)),
    required: table.required,
    parents: parentsOf(source, canRefer),
  };
}

function basicsOf(source: Staged) {
  const { model, input } = source;
  const { table } = model;
  const { dropsRows, dropsColumns } = wrappingOf(model);
  const isPointing = table.kind === "pit" || table.kind === "bridge";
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
  const keys = namesInRole(
    table,
    "business-key",
    "foreign-key",
    ...(shape === "sets" ? ["dependent-key" as const] : []),
  );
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
  const names = source.rawLoadDate ? [source.rawLoadDate] : [];
  let stage = modelOf(source.vault, source.input);
  for (let depth = 0; stage?.table.kind === "stage" && depth < LONGEST_CHAIN; depth++) {
    names.push(...stage.table.formulas.map(({ name }) => name).filter((name) => source.isLoadTime(name)));
    stage = modelOf(source.vault, stage.table.inputs[0]);
  }
  return names;
}

/** The edges to each parent. Those to different columns of one parent are one composite key. */
function keysToParents({ vault, model }: Staged): Relationship[][] {
  const isStaged = ({ column }: Relationship) =>
    columnNamed(model.table, column)?.role !== "computed" && !wrappingOf(model).computes.has(columnId(column));
  const byParent = groupBy(relationshipsOf(vault, model).found.filter(isStaged), ({ parent }) => parent);
  return [...byParent.values()].flatMap((edges) => {
    const isComposite = new Set(edges.map(({ parentColumn }) => columnId(parentColumn))).size === edges.length;
    return isComposite ? [edges] : edges.map((edge) => [edge]);
  });
}

/** Whether a table's own audit reports each key of its stages that it lacks, which leaves nothing for a child's to find. */
function auditsOwnKeys(model: Model): boolean {
  return model.table.kind === "hub" && !obstacleOf(model) && checksOf(model, "keys").includes("missing-row");
}

function parentsOf(source: Staged, canRefer: CanRefer): ParentLookup[] {
  return keysToParents(source).flatMap((edges) => {
    const table = edges[0]?.parent ?? "";
    if (!canRefer(table)) return [];
    const parent = source.vault.byName.get(table);
    const columns = edges.map(({ column }) => source.nameOf(column));
    if (parent && columns.length === 1 && auditsOwnKeys(parent) && isCheckedFrom(source, parent, columns[0] ?? ""))
      return [];
    const parts = edges.flatMap(({ column }) => source.partsOf(column));
    return {
      table,
      sources: parent ? [...new Set(rowInputs(parent.table).map(({ name }) => name))] : [],
      key: edges.map(({ parentColumn }) => parentColumn),
      columns,
      business_key: parts,
      declared_nulls: [...columns, ...parts].flatMap((column) => {
        const value = source.nullReplacement(column);
        return value === undefined ? [] : { column, value };
      }),
    };
  });
}

/** The guards for hub keys that a stage hashes for a satellite or link, but does not load into the hub. */
export function describeBorrowedKeys(source: Staged, canRefer: CanRefer): Load[] {
  const { vault, model, input } = source;
  const stage = modelOf(vault, input);
  const mayLackParts = !stage || (materialization(stage) === "ephemeral" && !source.keepsParts);
  if (mayLackParts || model.options.auditChecks["changed-key"] === "off") return [];
  return keysToParents(source).flatMap(([edge, another]): Load[] => {
    const hub = edge && !another && canRefer(edge.parent) ? vault.byName.get(edge.parent) : undefined;
    const identity = hub?.table.kind === "hub" ? identityOf(vault, hub) : undefined;
    if (!edge || !hub || !identity?.isPlain || hub.options.auditChecks["changed-key"] === "off") return [];
    const [hash, parts] = [source.nameOf(edge.column), source.partsOf(edge.column)];
    const keys = identity.parts.map(({ column }) => column);
    const isSingle = keys.length === 1 && parts.length === 1;
    const isNamedAlike = keys.map(columnId).sort().join() === parts.map(columnId).sort().join();
    if (isCheckedFrom(source, hub, hash) || !(isSingle || isNamedAlike)) return [];
    const [recordSource] = namesInRole(hub.table, "record-source");
    const [ownSource] = namesInRole(model.table, "record-source");
    const names = [
      [edge.parentColumn, hash],
      ...(isSingle ? [[keys[0], parts[0]]] : []),
      ...(recordSource && ownSource ? [[recordSource, source.nameOf(ownSource)]] : []),
    ];
    return [
      {
        table: hub.name,
        source: input.name,
        shape: "keys",
        checks: ["changed-key"],
        key: [edge.parentColumn],
        names: Object.fromEntries(names.filter(([own, staged]) => own !== staged)),
        business_key: parts,
        record_source: ownSource && recordSource,
        ghost_sources: hub.table.ghostSources,
        null_keys_are_ghosts: hub.table.nullKeysAreGhosts,
        has_ghost_hashes: hub.table.nullKeysAreGhosts,
        identity: identity.parts,
      },
    ];
  });
}

/** Whether the hub's own tests look at this hash of the stage, at least as strictly. */
function isCheckedFrom({ vault, model, input }: Staged, hub: Model, hash: string): boolean {
  const isAsStrict = hub.options.audit === "error" || hub.options.audit === model.options.audit;
  const readsHash = (source: Staged) => hub.table.key.some((key) => columnId(source.nameOf(key)) === columnId(hash));
  const fromStage = rowInputs(hub.table).filter(({ name }) => name === input.name);
  return isAsStrict && fromStage.some((own) => readsHash(new Staged(vault, hub, own)));
}
