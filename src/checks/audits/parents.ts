// What the tests of a table check in its hubs and links.

import { groupBy } from "../../base/collections.ts";
import { columnId, columnSetId } from "../../syntax/sql/names.ts";
import { namesInRole } from "../../vault/columns.ts";
import { columnNamed, rowInputs } from "../../vault/lineage/walk.ts";
import type { Model } from "../../vault/model.ts";
import { type Relationship, relationshipsOf } from "../../vault/relationships.ts";
import { type CanRefer, checksOf, obstacleOf } from "./checks.ts";
import type { Load, ParentLookup } from "./format.ts";
import { identityOf } from "./identity.ts";
import { Staged } from "./staged.ts";
import { isComputedByWrapper } from "./wrapping.ts";

/** The edges to each parent. Those to different columns of one parent are one composite key. */
function keysToParents({ vault, model }: Staged): Relationship[][] {
  const isStaged = ({ column }: Relationship) =>
    columnNamed(model.table, column)?.role !== "computed" && !isComputedByWrapper(model, column);
  const byParent = groupBy(relationshipsOf(vault, model).found.filter(isStaged), ({ parent }) => parent);
  return [...byParent.values()].flatMap((edges) => {
    const isComposite = new Set(edges.map(({ parentColumn }) => columnId(parentColumn))).size === edges.length;
    return isComposite ? [edges] : edges.map((edge) => [edge]);
  });
}

/** Whether a hub's own audit reports the staged keys that it lacks. A child's audit then need not report them again. */
function auditsOwnKeys(model: Model): boolean {
  return model.table.kind === "hub" && !obstacleOf(model) && checksOf(model, "keys").includes("missing-row");
}

export function parentLookups(source: Staged, canRefer: CanRefer): ParentLookup[] {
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
export function hubKeyGuards(source: Staged, canRefer: CanRefer): Load[] {
  const guardsKey = ({ options }: Model) => options.auditChecks["changed-key"] !== "off";
  if (source.mayLackParts || !guardsKey(source.model)) return [];
  return keysToParents(source).flatMap(([edge, another]) => {
    if (!edge || another || !canRefer(edge.parent)) return [];
    const hub = source.vault.byName.get(edge.parent);
    if (hub?.table.kind !== "hub" || !guardsKey(hub)) return [];
    return hubKeyGuard(source, hub, edge) ?? [];
  });
}

/** Undefined unless the hashed columns can be matched with the hub's business key. */
function hubKeyGuard(source: Staged, hub: Model, edge: Relationship): Load | undefined {
  const identity = identityOf(source.vault, hub);
  const hash = source.nameOf(edge.column);
  if (!identity?.isPlain || isCheckedFrom(source, hub, hash)) return undefined;
  const parts = source.partsOf(edge.column);
  const keys = identity.parts.map(({ column }) => column);
  const isSingle = keys.length === 1 && parts.length === 1;
  const isNamedAlike = columnSetId(keys) === columnSetId(parts);
  if (!isSingle && !isNamedAlike) return undefined;
  const [recordSource] = namesInRole(hub.table, "record-source");
  const [ownSource] = namesInRole(source.model.table, "record-source");
  const names = [
    [edge.parentColumn, hash],
    ...(isSingle ? [[keys[0], parts[0]]] : []),
    ...(recordSource && ownSource ? [[recordSource, source.nameOf(ownSource)]] : []),
  ];
  return {
    table: hub.name,
    source: source.input.name,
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
  };
}

/** Whether the hub's own tests look at this hash of the stage, at least as strictly. */
function isCheckedFrom({ vault, model, input }: Staged, hub: Model, hash: string): boolean {
  const isAsStrict = hub.options.audit === "error" || hub.options.audit === model.options.audit;
  const readsHash = (source: Staged) => hub.table.key.some((key) => columnId(source.nameOf(key)) === columnId(hash));
  const fromStage = rowInputs(hub.table).filter(({ name }) => name === input.name);
  return isAsStrict && fromStage.some((own) => readsHash(new Staged(vault, hub, own)));
}
