import { cached, groupBy, uniqueBy } from "../../base/collections.ts";
import { columnId } from "../../syntax/sql/names.ts";
import type { Connection, EntityModel, Source, SourceColumn, Target } from "../../vault/entities.ts";
import { plainName, roleLabels } from "./names.ts";

/** A column with one of its connections. */
export interface Use {
  column: SourceColumn;
  connection: Connection;
}

/** All that one source says of one target. */
export interface Feed {
  source: Source;
  target: Target;
  /** In the order of the source's columns. */
  uses: readonly Use[];
  /** One for an entity; for a relation, one for each of its entities. Undefined where the source lacks it. */
  keys: readonly (Key | undefined)[];
  attributes: readonly Attribute[];
}

export interface CompleteFeed extends Feed {
  keys: readonly Key[];
}

/** The columns of a source that identify an entity. */
export interface Key {
  source: Source;
  entity: string;
  /** In the order that all sources of the entity share. */
  columns: string[];
  /** Where it was given as a relation's: the names of the relation and the role, as in `referral_customer_2`. */
  role?: string;
  use: Use;
}

export interface Attribute extends Use {
  /** Its name in the models. */
  name: string;
}

export interface Feeds {
  all: readonly Feed[];
  /** The feeds that have all their keys. */
  of(target: Target): readonly CompleteFeed[];
  from(source: Source): readonly CompleteFeed[];
  /** Each set of columns that identifies an entity, once; those given as its own key come first. */
  keysOf(entity: string): readonly Key[];
  /** Whether any source has all of its keys, so that it gets models. */
  isFed(target: Target): boolean;
}

export const targetsByName = cached((model: EntityModel) => new Map(model.targets.map((one) => [one.name, one])));

export function usesIn({ columns }: Source): Use[] {
  return columns.flatMap((column) => column.connections.map((connection) => ({ column, connection })));
}

/** The columns that are connected as a key, in the source's order. With `entity`, those that name it. */
export function keyColumns({ uses }: Feed, entity?: string): string[] {
  return uses
    .filter(({ connection }) => connection.kind === "key" && (entity === undefined || connection.entity === entity))
    .map(({ column }) => column.name);
}

export function multiActiveKeys({ attributes }: Feed): Attribute[] {
  return attributes.filter(({ connection }) => connection.multiActive);
}

/** Works out which columns of which source give each target its keys and attributes. */
export const feedsOf = cached((model: EntityModel): Feeds => {
  const all = model.sources.flatMap((source) => feedsFrom(source, targetsByName(model)));
  const complete = all.filter(isComplete);
  const given = [...new Set(complete.flatMap(({ keys }) => keys))];
  const byEntity = groupBy(
    [...given.filter(({ role }) => !role), ...given.filter(({ role }) => role)],
    (key) => key.entity,
  );
  for (const [entity, keys] of byEntity) byEntity.set(entity, uniqueBy(inOneOrder(keys), idOf));
  const [byTarget, bySource] = [groupBy(complete, (feed) => feed.target), groupBy(complete, (feed) => feed.source)];
  return {
    all,
    of: (target) => byTarget.get(target) ?? [],
    from: (source) => bySource.get(source) ?? [],
    keysOf: (entity) => byEntity.get(entity) ?? [],
    isFed: (target) => (target.type === "entity" ? byEntity.has(target.name) : byTarget.has(target)),
  };
});

function isComplete(feed: Feed): feed is CompleteFeed {
  return feed.keys.length > 0 && !feed.keys.includes(undefined);
}

function feedsFrom(source: Source, targets: ReadonlyMap<string, Target>): Feed[] {
  const stated = [...groupBy(usesIn(source), ({ connection }) => connection.target)].flatMap(([name, uses]) => {
    const target = targets.get(name);
    return target
      ? { source, target, uses, keys: statedKeys(source, target, uses), attributes: attributesIn(uses) }
      : [];
  });
  const byEntity = groupBy(
    stated.flatMap(({ keys }) => keys.filter((key) => key !== undefined)),
    ({ entity }) => entity,
  );
  return stated.map((feed) => ({ ...feed, keys: withImpliedKeys(feed, byEntity) }));
}

function statedKeys(source: Source, target: Target, uses: readonly Use[]): (Key | undefined)[] {
  const keyUses = uses.filter(({ connection }) => connection.kind === "key");
  const keyFrom = (entity: string, parts: readonly Use[], role?: string): Key | undefined =>
    parts[0] && { source, entity, role, use: parts[0], columns: [...new Set(parts.map(({ column }) => column.name))] };
  if (target.type === "entity") return [keyFrom(target.name, keyUses)];
  const labels = roleLabels(target);
  const byPosition = groupBy(keyUses, ({ connection }) => positionOf(connection, target));
  return target.entities.map((entity, i) => keyFrom(entity, byPosition.get(i) ?? [], `${target.name}_${labels[i]}`));
}

/** Which of a relation's entities a key stands for. Undefined where the connection does not say. */
export function positionOf({ entity, index }: Connection, { entities }: Target): number | undefined {
  if (entity === undefined) return index !== undefined && entities[index] !== undefined ? index : undefined;
  const first = entities.indexOf(entity);
  if (first >= 0 && first === entities.lastIndexOf(entity)) return first;
  return index !== undefined && entities[index] === entity ? index : undefined;
}

/**
 * Adds the keys that a source implies. If it gives no column for exactly one role of an entity in a relation, its key
 * of that entity is used. If it gives attributes of an entity but no key, the key in its relations is used, provided
 * that they all have the same one.
 */
function withImpliedKeys({ target, keys }: Feed, inSource: ReadonlyMap<string, readonly Key[]>): (Key | undefined)[] {
  if (target.type === "entity") {
    const [only, ...others] = keys[0] ? keys : uniqueBy(inSource.get(target.name) ?? [], idOf);
    return [others.length === 0 ? only : undefined];
  }
  return target.entities.map((entity, position) => {
    if (keys[position]) return keys[position];
    const own = inSource.get(entity)?.find(({ role }) => !role);
    const hasRival = keys.some(
      (key, i) => i !== position && target.entities[i] === entity && (!key || (own && idOf(key) === idOf(own))),
    );
    return hasRival ? undefined : own;
  });
}

function attributesIn(uses: readonly Use[]): Attribute[] {
  return uses
    .filter(({ connection }) => connection.kind === "attribute")
    .map((use) => ({ ...use, name: plainName(use.connection.rename ?? use.column.name) }));
}

/**
 * Puts the parts of composite keys in the order of the first key. A part with the same name takes the same position,
 * and the other parts take the remaining positions in their own order.
 */
function inOneOrder(keys: readonly Key[]): readonly Key[] {
  const standard = keys[0]?.columns.map(columnId) ?? [];
  for (const key of keys.filter(({ columns }) => columns.length > 1 && columns.length === standard.length)) {
    const unmatched = key.columns.filter((name) => !standard.includes(columnId(name)));
    key.columns = standard.flatMap(
      (id) => key.columns.find((name) => columnId(name) === id) ?? unmatched.shift() ?? [],
    );
  }
  return keys;
}

function idOf({ source, columns }: Key): string {
  return [source.name, ...columns.map(columnId)].join("\n");
}
