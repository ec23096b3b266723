import { nearMissAmong } from "../../../base/diagnostics/suggest.ts";
import { count, listed } from "../../../base/words.ts";
import type { Finding } from "../../../vault/rule.ts";
import { type Feed, feedsOf, targetsByName, usesIn } from "../feeds.ts";
import { isSelfLink } from "../names.ts";
import { entityRule } from "./rule.ts";

export const unknownTarget = entityRule("unknown-target", function* (model) {
  const targets = targetsByName(model);
  const near = nearMissAmong(() => targets.keys());
  const hintFor = (name: string) => (near(name) ? `Did you mean ${near(name)}?` : `Add ${name} to targets.`);
  for (const { column, connection } of model.sources.flatMap(usesIn)) {
    const { target, kind, place } = connection;
    if (targets.has(target)) continue;
    const location = place.at(kind === "key" ? "target_name" : "attribute_of").locate();
    yield {
      message: `${column.name} is connected to ${target}, which is not a target.`,
      hint: hintFor(target),
      location,
    };
  }
  for (const { name, entities, place } of model.targets) {
    for (const [i, entity] of entities.entries()) {
      const found = targets.get(entity);
      if (found?.type === "entity") continue;
      yield {
        message: `${name} joins ${entity}, which is ${found ? "a relation, not an entity" : "not a target"}.`,
        hint: found ? `List the entities of ${entity} instead.` : hintFor(entity),
        location: place.at("entities", i).locate(),
      };
    }
  }
});

export const sourceMissingRelationEntities = entityRule("source_missing_relation_entities", function* (model) {
  for (const feed of feedsOf(model).all.filter((one) => lacksKey(one) && statesKey(one))) {
    const { source, target, uses } = feed;
    const missing = missingEntities(feed);
    yield {
      message: `${source.name} feeds the relation ${target.name}, but has no column for ${listed(missing.map(({ shown }) => shown))}.`,
      hint: `Give that column ${missing[0]?.connection}.`,
      location: uses
        .find(({ connection }) => connection.kind === "key")
        ?.connection.place.at("target_name")
        .locate(),
    };
  }
});

export const attributeWithoutKey = entityRule("attribute-without-key", function* (model): Iterable<Finding> {
  for (const feed of feedsOf(model).all.filter((one) => lacksKey(one) && !statesKey(one))) {
    const { source, target, attributes } = feed;
    const connection = missingEntities(feed)[0]?.connection ?? `target: [{ target_name: ${target.name} }]`;
    const names = listed(attributes.map(({ column }) => column.name));
    yield {
      message: `${source.name} has ${names} for ${target.name}, but no single key that says which ${target.name} a row describes.`,
      hint: `Give its key column ${connection}.`,
      location: attributes[0]?.connection.place.at("attribute_of").locate(),
    };
  }
});

export const unevenKey = entityRule("uneven-key", function* (model) {
  for (const { name } of model.targets) {
    const [first, ...others] = feedsOf(model).keysOf(name);
    if (!first) continue;
    for (const { source, columns, use } of others.filter((key) => key.columns.length !== first.columns.length)) {
      yield {
        message: `${source.name} identifies ${name} by ${count(columns.length, "column")} (${listed(columns)}), but ${first.source.name} by ${first.columns.length} (${listed(first.columns)}), so their rows would never join.`,
        hint: `Connect the same parts of the key in both. For a second ${name} in one row, use a relation with entity_index.`,
        location: use.connection.place.at("target_name").locate(),
      };
    }
  }
});

function lacksKey({ keys }: Feed): boolean {
  return keys.includes(undefined);
}

function statesKey({ uses }: Feed): boolean {
  return uses.some(({ connection }) => connection.kind === "key");
}

/** Each with the connection that would supply it. */
function missingEntities({ target, keys }: Feed): { shown: string; connection: string }[] {
  return target.entities.flatMap((entity, i) => {
    if (keys[i]) return [];
    const index = isSelfLink(target) ? `entity_index: ${i}` : "";
    const connection = `target: [{ target_name: ${target.name}, entity_name: ${entity}${index && `, ${index}`} }]`;
    return { shown: index ? `${entity} (${index})` : entity, connection };
  });
}
