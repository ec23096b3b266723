import { groupBy } from "../../base/collections.ts";
import { type Diagnostic, diagnostic } from "../../base/diagnostics/diagnostic.ts";
import type { Place } from "../../base/diagnostics/place.ts";
import { suggestFrom } from "../../base/diagnostics/suggest.ts";
import { isMapping } from "../../base/value.ts";
import { listed } from "../../base/words.ts";
import { columnId, isPlainName } from "../../syntax/sql/names.ts";
import type { Connection, EntityModel, SourceColumn, Target } from "../../vault/entities.ts";
import { positionOf, targetsByName } from "./feeds.ts";

/** The errors that make a file ambiguous and that its JSON Schema cannot express. */
export function structureErrors(model: EntityModel): Diagnostic[] {
  const { targets, sources } = model;
  const columns = sources.flatMap((source) => source.columns);
  return [
    ...repeated(targets, "target"),
    ...repeated(sources, "source"),
    ...targets.flatMap(targetErrors),
    ...columns.flatMap(emptyConnections),
    ...columns.flatMap(({ connections }) =>
      connections.flatMap((one) => connectionError(one, targetsByName(model).get(one.target)) ?? []),
    ),
  ];
}

/** A pack of the user's may make other use of a name, so this holds only where dbtv-gen derives the columns. */
export function unusableNames({ targets }: EntityModel): Diagnostic[] {
  return targets
    .filter(({ name }) => !isPlainName(name))
    .map(({ name, place }) => {
      const message = `${JSON.stringify(name)} cannot be a target's name: it is used in the names of tables and columns.`;
      return diagnostic(
        "invalid-model-name",
        message,
        place.at("name").locate(),
        "Use letters, digits and underscores.",
      );
    });
}

function repeated(items: readonly { name: string; place: Place }[], what: string): Diagnostic[] {
  return [...groupBy(items, ({ name }) => columnId(name)).values()].flatMap(([first, ...others]) =>
    others.map(({ name, place }) => {
      const message = `The ${what} ${name} is listed already, in line ${first?.place.at("name").locate().line}.`;
      return diagnostic("duplicate-name", message, place.at("name").locate(), "Merge the two, or rename one.");
    }),
  );
}

function targetErrors({ name, type, entities, place }: Target): Diagnostic[] {
  if (type === "relation" && entities.length === 0) {
    const hint = "Add entities, the list of the entities that it joins.";
    return [diagnostic("missing-key", `entities is missing from the relation ${name}.`, place.locate(), hint)];
  }
  if (type === "relation" || entities.length === 0) return [];
  const message = `${name} has entities, but is an entity itself.`;
  return [diagnostic("invalid-value", message, place.at("entities").locateKey(), "Add type: relation.")];
}

function emptyConnections({ name, data, place }: SourceColumn): Diagnostic[] {
  return (Array.isArray(data.target) ? data.target : []).flatMap((entry, i) => {
    if (isMapping(entry) && (entry.target_name || entry.attribute_of)) return [];
    const hint = "Add target_name for a key, or attribute_of for an attribute.";
    return diagnostic(
      "invalid-connection",
      `This connection of ${name} names no target.`,
      place.at("target", i).locate(),
      hint,
    );
  });
}

function connectionError(connection: Connection, target: Target | undefined): Diagnostic | undefined {
  if (!target || connection.kind !== "key") return undefined;
  const { entity, data, place } = connection;
  const { name, entities } = target;
  const error = (key: string, message: string, hint: string) =>
    diagnostic("invalid-connection", message, place.at(key).locate(), hint);
  if (connection.multiActive && !data.attribute_of)
    return error(
      "multiactive_key",
      "Only an attribute can be a multi-active key.",
      `Write attribute_of: ${name} instead of target_name, or remove multiactive_key.`,
    );
  if (target.type === "entity") {
    if (entity === undefined || entity === name) return undefined;
    return error(
      "entity_name",
      `${name} is an entity, so it has no entity ${entity}.`,
      "Name a relation in target_name, or remove entity_name.",
    );
  }
  if (positionOf(connection, target) !== undefined) return undefined;
  if (entity === undefined)
    return error(
      "target_name",
      `This key of ${name} does not say which entity it identifies.`,
      `Add entity_name: ${listed([...new Set(entities)], "or")}.`,
    );
  const positions = entities.flatMap((one, i) => (one === entity ? String(i) : []));
  if (positions.length === 0)
    return error(
      "entity_name",
      `${entity} is not among the entities of ${name}.`,
      suggestFrom(entity, [...new Set(entities)]),
    );
  return error(
    "entity_index",
    `${name} has ${entity} several times, and this key does not say which it is.`,
    `Set entity_index to ${listed(positions, "or")}, its position in entities.`,
  );
}
