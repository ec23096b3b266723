import { feedsOf } from "../feeds.ts";
import { entityRule } from "./rule.ts";

export const entityNoSource = entityRule("entity_no_source", function* (model) {
  const named = new Set(feedsOf(model).all.flatMap(({ keys }) => keys.map((key) => key?.entity)));
  for (const { name, place } of model.targets.filter(({ type, name }) => type === "entity" && !named.has(name))) {
    yield {
      message: `No column is a key of the entity ${name}, so it gets no model.`,
      hint: `Give a column target: [{ target_name: ${name} }].`,
      location: place.at("name").locate(),
    };
  }
});

export const relationNoSources = entityRule("relation_no_sources", function* (model) {
  const fed = new Set(feedsOf(model).all.map(({ target }) => target));
  for (const { name, entities, place } of model.targets.filter((one) => one.type === "relation" && !fed.has(one))) {
    yield {
      message: `No column is a key of the relation ${name}, so it gets no model.`,
      hint: `Give a column target: [{ target_name: ${name}, entity_name: ${entities[0]} }].`,
      location: place.at("name").locate(),
    };
  }
});

export const entityNoDescription = entityRule("entity_no_description", function* ({ targets }) {
  for (const { name, place } of targets.filter(({ type, description }) => type === "entity" && !description?.trim())) {
    yield {
      message: `The entity ${name} has no description.`,
      hint: "Add description. It goes into schema.yml.",
      location: place.at("name").locate(),
    };
  }
});

export const columnNoConnection = entityRule("column_no_connection", function* ({ sources }) {
  for (const source of sources) {
    const technical = [source.loadDate, "column" in source.recordSource ? source.recordSource.column : undefined];
    for (const { name, place, connections } of source.columns) {
      if (connections.length > 0 || technical.includes(name)) continue;
      yield {
        message: `The column ${name} of ${source.name} has no target, so it is not loaded.`,
        hint: "Add target, with target_name for a key or attribute_of for an attribute.",
        location: place.at("name").locate(),
      };
    }
  }
});
