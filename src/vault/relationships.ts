import { cached, groupBy } from "../base/collections.ts";
import { columnId, columnSetId, isSameColumn } from "../syntax/sql/names.ts";
import { hashesFilling, ownersOfSameHash, ownersOfSameNames } from "./lineage/key-owners.ts";
import type { Model } from "./model.ts";
import type { Parent, TableKind } from "./table.ts";
import { modelOf, type Vault } from "./vault.ts";

/** One line of the ER diagram. A composite key gives one for each of its columns. */
export interface Relationship {
  column: string;
  /** A model's name. It may be hand-written, or exist nowhere. */
  parent: string;
  parentColumn: string;
  /** An SQL condition, which may hold Jinja, that leaves out rows that have no parent by design. */
  where?: string;
}

/** Columns that should lead to a parent, where no table has that key, or several do. */
export interface LooseEnd {
  parent: Parent;
  candidates: readonly Model[];
}

export interface Relationships {
  found: Relationship[];
  looseEnds: LooseEnd[];
}

/** A model's foreign keys. In order of precedence, they follow `references`, the arguments, key names, and what is hashed. */
export function relationshipsOf(vault: Vault, model: Model): Relationships {
  return knownIn(vault)(model);
}

const knownIn = cached((vault: Vault) => cached((model: Model) => resolve(vault, model)));

function resolve(vault: Vault, model: Model): Relationships {
  const [only, second] = model.table.parents;
  if (only && !second && model.columnNotes.size === 0) return follow(vault, model, only);
  const result: Relationships = { found: declared(vault, model), looseEnds: [] };
  const undecided = (column: string) => model.columnNotes.get(columnId(column))?.references === undefined;
  for (const parent of model.table.parents) {
    const { found, looseEnds } = follow(vault, model, parent);
    result.found.push(...found.filter(({ column }) => undecided(column)));
    result.looseEnds.push(...looseEnds.filter((end) => end.parent.columns.every(undecided)));
  }
  return result;
}

function declared(vault: Vault, model: Model): Relationship[] {
  const found: Relationship[] = [];
  for (const [id, { name, references }] of model.columnNotes) {
    if (!references) continue;
    const [parent, named] = splitReference(vault, references);
    const key = vault.byName.get(parent)?.table.key ?? [];
    const via = model.table.parents.find(({ columns }) => columns.some((column) => columnId(column) === id));
    const position = via?.columns.length === key.length ? via.columns.findIndex((c) => columnId(c) === id) : 0;
    const parentColumn = named ?? key.find((column) => columnId(column) === id) ?? key[position] ?? name;
    found.push({ column: name, parent, parentColumn, where: rowsWithParent(model, via) });
  }
  return found;
}

/** The model and, if it is given, the column of a `references` value. */
export function splitReference(vault: Vault, references: string): [model: string, column?: string] {
  const dot = references.indexOf(".");
  return dot < 0 || vault.byName.has(references) ? [references] : [references.slice(0, dot), references.slice(dot + 1)];
}

function follow(vault: Vault, model: Model, parent: Parent): Relationships {
  const { columns, target } = parent;
  const where = rowsWithParent(model, parent);
  if (target) {
    const edge = (column: string, i: number) => ({
      column,
      parent: target.model,
      parentColumn: target.columns[i] ?? column,
      where,
    });
    return { found: columns.map(edge), looseEnds: [] };
  }
  if (parent.sameAsInput) return { found: edgesOfInput(vault, model, columns), looseEnds: [] };
  const candidates = ownersOf(vault, model, columns, parent.kinds ?? []);
  const [owner] = candidates;
  if (owner && candidates.length === 1) return { found: edgesTo(owner, columns, where), looseEnds: [] };
  if (owner) return { found: [], looseEnds: [{ parent, candidates }] };
  return columns.length < 2 ? followRole(vault, model, parent) : followParts(vault, model, parent);
}

/** The SQL condition for the rows that must have a parent. A ghost record has none. */
function rowsWithParent({ table }: Model, parent: Parent | undefined): string | undefined {
  return parent?.where ?? table.ghosts?.realRows;
}

/** A view has the relationships of the table that it shows. A view of a view gets none, which also ends a cycle. */
function edgesOfInput(vault: Vault, model: Model, columns: readonly string[]): Relationship[] {
  const input = modelOf(vault, model.table.inputs[0]);
  if (!input || input.table.parents.some(({ sameAsInput }) => sameAsInput)) return [];
  return relationshipsOf(vault, input).found.flatMap((edge) =>
    columns.filter((column) => isSameColumn(column, edge.column)).map((column) => ({ ...edge, column })),
  );
}

/** No table has this column as its key, but one may load its key from a column of this name. */
function followRole(vault: Vault, model: Model, parent: Parent): Relationships {
  const [column = ""] = parent.columns;
  const roles = (rolesByName(vault).get(columnId(column)) ?? []).filter(
    ({ owner }) => owner !== model && parent.kinds?.includes(owner.table.kind),
  );
  const candidates = [...new Set(roles.map(({ owner }) => owner))];
  const [role] = roles;
  if (!role) return followHash(vault, model, parent);
  if (candidates.length > 1) return { found: [], looseEnds: [{ parent, candidates }] };
  const where = rowsWithParent(model, parent);
  return { found: [{ column, parent: role.owner.name, parentColumn: role.key, where }], looseEnds: [] };
}

/** No table knows this column's name, but one may have the same hash as its key. */
function followHash(vault: Vault, model: Model, parent: Parent): Relationships {
  const [column = ""] = parent.columns;
  const hashes = hashesFilling(vault, model, column);
  const likeliest = (owners: readonly Model[]) =>
    parent.kinds
      ?.map((kind) => owners.filter((owner) => owner !== model && owner.table.kind === kind))
      .find((ofKind) => ofKind.length > 0);
  const same = likeliest(ownersOfSameHash(vault, hashes));
  const [owner, other] = same ?? likeliest(ownersOfSameNames(vault, hashes)) ?? [];
  if (!owner || other) return { found: [], looseEnds: [{ parent, candidates: same ?? [] }] };
  const where = rowsWithParent(model, parent);
  return { found: [{ column, parent: owner.name, parentColumn: owner.table.key[0] ?? column, where }], looseEnds: [] };
}

/** No table has all of these columns as its key, so they may hold several keys, composite ones among them. */
function followParts(vault: Vault, model: Model, parent: Parent): Relationships {
  const ids = new Set(parent.columns.map(columnId));
  const composites = [...ids]
    .flatMap((id) => compositesByFirstColumn(vault).get(id) ?? [])
    .filter(
      ({ table }) => parent.kinds?.includes(table.kind) && table.key.every((column) => ids.has(columnId(column))),
    );
  const where = rowsWithParent(model, parent);
  const found = composites.filter((owner) => owner !== model).flatMap((owner) => edgesTo(owner, parent.columns, where));
  const taken = new Set(found.map(({ column }) => column));
  const rest = parent.columns.filter((column) => !taken.has(column));
  const parts = rest.map((column) =>
    follow(vault, model, { columns: [column], path: parent.path, kinds: parent.kinds, where: parent.where }),
  );
  return {
    found: [...found, ...parts.flatMap((part) => part.found)],
    looseEnds: parts.flatMap((part) => part.looseEnds),
  };
}

function edgesTo(owner: Model, columns: readonly string[], where: string | undefined): Relationship[] {
  const edges: Relationship[] = [];
  for (const column of columns) {
    const parentColumn = owner.table.key.find((key) => isSameColumn(key, column));
    if (parentColumn !== undefined) edges.push({ column, parent: owner.name, parentColumn, where });
  }
  return edges;
}

/**
 * The tables of the likeliest kind that have this key. Each package hashes in its own way, so those of the model's
 * package come first. A satellite then prefers one that its own stage loads, and any table one with the same hash.
 */
function ownersOf(
  vault: Vault,
  model: Model,
  columns: readonly string[],
  kinds: readonly TableKind[],
): readonly Model[] {
  for (const kind of kinds) {
    const all = tablesKeyedBy(vault, kind, columns);
    if (all.length === 0 || (all.length === 1 && all[0] === model)) continue;
    const owners = (all.length > 1 && ownersOfPackage(vault, model, all)) || all;
    if (owners.length === 1) return owners;
    const loadedAlike = ownersByInput(owners).get(model.table.inputs[0]?.name ?? "");
    if (model.table.kind === "satellite" && loadedAlike?.length === 1) return loadedAlike.map(({ owner }) => owner);
    const hashes = columns.length === 1 ? hashesFilling(vault, model, columns[0] ?? "") : [];
    const hashedAlike = ownersOfSameHash(vault, hashes).filter((owner) => owner !== model && owners.includes(owner));
    return hashedAlike.length === 1 ? hashedAlike : owners;
  }
  return [];
}

/** The owners of the model's own package. A model type of no package takes the package of its stage. */
function ownersOfPackage(vault: Vault, model: Model, owners: readonly Model[]): readonly Model[] | undefined {
  const byPackage = ownersByPackage(owners);
  return byPackage.get(model.package) ?? byPackage.get(modelOf(vault, model.table.inputs[0])?.package ?? "");
}

/** The tables of one kind whose key has exactly these columns, in any order. */
export function tablesKeyedBy(vault: Vault, kind: TableKind, columns: readonly string[]): readonly Model[] {
  return modelsByKey(vault).get(keyId(kind, columns)) ?? [];
}

function keyId(kind: TableKind, columns: readonly string[]): string {
  return `${kind}:${columnSetId(columns)}`;
}

const modelsByKey = cached((vault: Vault) => groupBy(vault.models, ({ table }) => keyId(table.kind, table.key)));

const rolesByName = cached((vault: Vault) => {
  const roles = vault.models.flatMap((owner) => {
    const [key, ...more] = owner.table.key;
    if (key === undefined || more.length > 0) return [];
    const reads = owner.table.inputs.flatMap((input) => input.reads.filter(({ output }) => output === key));
    return reads.map(({ name }) => ({ name, owner, key }));
  });
  return groupBy(roles, ({ name }) => columnId(name));
});

const compositesByFirstColumn = cached((vault: Vault) =>
  groupBy(
    vault.models.filter(({ table }) => table.key.length > 1),
    ({ table }) => columnId(table.key[0] ?? ""),
  ),
);

const ownersByPackage = cached((owners: readonly Model[]) => groupBy(owners, (owner) => owner.package));

const ownersByInput = cached((owners: readonly Model[]) =>
  groupBy(
    owners.flatMap((owner) => owner.table.inputs.map(({ name }) => ({ name, owner }))),
    ({ name }) => name,
  ),
);

/** The model of the vault that a satellite's key leads to. */
export function parentOfKey(vault: Vault, model: Model): Model | undefined {
  const edge = relationshipsOf(vault, model).found.find(({ column }) => model.table.key.includes(column));
  return edge && vault.byName.get(edge.parent);
}
