import { cached, groupBy, lazy } from "../../base/collections.ts";
import { mappingOf } from "../../base/value.ts";
import type { Domain, Domains, PackItem, Variables } from "../../templating/domain.ts";
import type { EntityModel, Source, Target } from "../../vault/entities.ts";
import { type Feed, feedsOf, keyColumns, multiActiveKeys } from "./feeds.ts";
import { foreignKeys } from "./names.ts";

const CONDITIONS = ["has_attributes", "is_multiactive"];

/**
 * The domains `entity`, `relation` and `source`. Users' templates depend on the exact values that metadv 0.3.0 gives,
 * so these match it even where dbtv-gen's own models differ. For example, they give only one column of a composite key.
 */
export function entityDomains(model: EntityModel): Domains {
  const feeds = groupBy(feedsOf(model).all, ({ target }) => target);
  const item = (label: string, variables: Variables, holds: string[] = []): PackItem => ({
    label,
    variables,
    holds,
    source: model.file,
  });
  const targetDomain = (type: Target["type"]): Domain => {
    const targets = model.targets.filter((target) => target.type === type);
    const pairs = targets.flatMap((target) => feeds.get(target) ?? []);
    const whole = (target: Target) => {
      const keyed = (feeds.get(target) ?? []).filter((feed) => keyColumns(feed).length > 0);
      const variables = type === "entity" ? entityVariables(target, keyed) : relationVariables(target, keyed);
      return keyed.length > 0 ? item(`${type} ${target.name}`, variables) : [];
    };
    const labelOf = ({ target, source }: Feed) => `${type} ${target.name} in ${source.name}`;
    const scopes = {
      [type]: () => targets.flatMap(whole),
      source: () => pairs.map((feed) => item(labelOf(feed), pairVariables(feed), conditionsOf(feed))),
      attribute: () =>
        pairs.flatMap((feed) => attributeVariables(feed).map((one) => item(`${one.column} of ${labelOf(feed)}`, one))),
    };
    return { scopes, conditions: CONDITIONS };
  };
  const sources = lazy(() => {
    const targets = mappingOf(new Map(model.targets.map(({ name, data }) => [name, data])));
    return model.sources
      .filter(({ columns }) => columns.some(({ connections }) => connections.length > 0))
      .map((source) =>
        item(`source ${source.name}`, { source_name: source.name, columns: columnsOf(source), targets }),
      );
  });
  // Under this domain metadv takes every scope for `source`.
  const scopes = { source: sources, entity: sources, relation: sources, attribute: sources };
  return {
    entity: targetDomain("entity"),
    relation: targetDomain("relation"),
    source: { scopes, conditions: CONDITIONS },
  };
}

function conditionsOf(feed: Feed): string[] {
  if (multiActiveKeys(feed).length > 0) return CONDITIONS;
  return feed.attributes.length > 0 ? ["has_attributes"] : [];
}

const columnsOf = cached(({ name: source, columns }: Source) =>
  columns.map(({ name, data }) => ({ source, column: name, target: data.target ?? null })),
);

function entityVariables({ name }: Target, feeds: readonly Feed[]): Variables {
  const refs = feeds.map((feed) => ({
    source: feed.source.name,
    column: keyColumns(feed).at(-1),
    attributes: attributeColumns(feed),
  }));
  return { entity_name: name, source_refs: refs };
}

function relationVariables(target: Target, feeds: readonly Feed[]): Variables {
  const refs = feeds.map((feed) => ({
    source: feed.source.name,
    entity_columns: entityColumns(feed),
    attributes: attributeColumns(feed),
  }));
  return { ...ofRelation(target), link_name: target.name, fk_columns: foreignKeys(target), source_refs: refs };
}

function ofRelation({ name, entities }: Target): Variables {
  return { relation_name: name, entities, entities_joined: entities.join("_") };
}

function attributeColumns({ attributes }: Feed): string[] {
  return attributes.map(({ column }) => column.name);
}

/** In the source's order. A role that metadv would have found missing is filled from the entity's own key. */
function entityColumns({ uses, keys, target }: Feed): Record<string, string[]> {
  const stated = uses
    .filter(({ connection }) => connection.kind === "key")
    .map(({ column, connection }) => ({
      entity: connection.entity ?? target.entities[connection.index ?? 0],
      name: column.name,
    }));
  const byEntity = new Map(
    [...groupBy(stated, ({ entity = "" }) => entity)].map(([entity, all]) => [entity, all.map(({ name }) => name)]),
  );
  const given = keys.filter((key) => key !== undefined);
  for (const { entity } of given.filter(({ role }) => !role)) {
    const columns = given.flatMap((key) => (key.entity === entity ? key.columns : []));
    byEntity.set(entity, columns);
  }
  return Object.fromEntries(byEntity);
}

function sharedVariables({ target, source }: Feed, key: string | null): Variables {
  const own = target.type === "entity" ? { entity_name: target.name, entity_key_column: key } : ofRelation(target);
  return {
    target_name: target.name,
    source_name: source.name,
    source_model: `stg_${source.name}`,
    key_column: key,
    ...own,
  };
}

function pairVariables(feed: Feed): Variables {
  const attributes = feed.attributes.map(({ column, connection: { data } }) => ({
    column: column.name,
    target_attribute: data.target_attribute ?? null,
    multiactive_key: data.multiactive_key ?? null,
  }));
  return { ...sharedVariables(feed, keyColumns(feed).at(-1) ?? null), columns: columnsOf(feed.source), attributes };
}

function attributeVariables(feed: Feed): Variables[] {
  const shared = sharedVariables(feed, keyColumns(feed)[0] ?? null);
  return feed.attributes.map(({ column, connection }) => ({
    ...shared,
    column: column.name,
    attribute_name: connection.rename ?? column.name,
    multiactive_key: connection.data.multiactive_key ?? null,
  }));
}
