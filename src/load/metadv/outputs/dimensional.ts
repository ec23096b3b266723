import { columnId } from "../../../syntax/sql/names.ts";
import type { EntityModel, Target } from "../../../vault/entities.ts";
import { type CompleteFeed, type Feeds, feedsOf } from "../feeds.ts";
import { type Draft, type Drafts, described } from "./draft.ts";
import {
  attributeClashes,
  columnsAs,
  identityOf,
  inputsOf,
  keyReadings,
  namesOf,
  parentsOf,
  plainDraft,
  readingOf,
} from "./plain-table.ts";
import { columnSql, listOf, sameIn, selectsOf } from "./sql-parts.ts";

/** A star schema: a dimension for each entity, and a fact table for each relation. */
export function dimensionalDrafts(model: EntityModel): Drafts {
  const feeds = feedsOf(model);
  const drafts = model.targets
    .filter(feeds.isFed)
    .map((target) => (target.type === "entity" ? dimension(target, feeds) : fact(target, feeds)));
  return { drafts, diagnostics: attributeClashes(model) };
}

function dimension(target: Target, feeds: Feeds): Draft {
  const { key } = identityOf(target, feeds);
  const keys = keyReadings(target, key, feeds);
  const describing = feeds.of(target).filter((feed) => feed.attributes.length > 0);
  const attributes = describing.flatMap((feed) => feed.attributes);
  const names = namesOf(attributes);
  const readings = describing.map((feed) => readingOf(feed, key));
  const sources = describing.map((feed, i) => oneRowPerKey(feed, key, `source_${i + 1}`));
  const values = names.map((name) => {
    const found = readings.flatMap(({ columns }, i) => (columns.has(columnId(name)) ? `source_${i + 1}.${name}` : []));
    return found.length > 1 ? `coalesce(${found.join(", ")}) as ${name}` : found.join();
  });
  const columns = listOf([...key.map((name) => `all_keys.${name}`), ...values], 1);
  const draft = plainDraft({
    type: "dim",
    name: `dim_${target.name}`,
    target,
    materialized: "table",
    template: "dimensional/dim",
    view: { keys: selectsOf(keys, key, key), sources, columns },
    table: {
      kind: "hub",
      keepsHistory: false,
      key,
      grain: key,
      columns: [...columnsAs("key", key), ...columnsAs("payload", names)],
      inputs: [...inputsOf(readings, [...key, ...names]), ...inputsOf(keys, key)],
    },
  });
  return { ...draft, columns: described(attributes) };
}

/** The newest row, if the source has load dates. Ties go by value, so that each run picks the same one. */
function oneRowPerKey(feed: CompleteFeed, key: readonly string[], alias: string) {
  const { source, attributes, keys } = feed;
  const [select] = selectsOf([readingOf(feed, key)], [...key, ...namesOf(attributes)], key);
  const byValue = attributes
    .toSorted((a, b) => Number(b.connection.multiActive) - Number(a.connection.multiActive))
    .map(({ column }) => `${columnSql(column.name)} {{ dbtv_asc() }}`);
  const newest = source.loadDate === undefined ? [] : [`${columnSql(source.loadDate)} desc nulls last`];
  const partition = keys.flatMap(({ columns }) => columns.map(columnSql)).join(", ");
  return {
    ...select,
    alias,
    partition,
    order: [...newest, ...byValue].join(", "),
    join: sameIn(alias, "all_keys", key),
  };
}

function fact(target: Target, feeds: Feeds): Draft {
  const identity = identityOf(target, feeds);
  const { key } = identity;
  const attributes = feeds.of(target).flatMap((feed) => feed.attributes);
  const names = namesOf(attributes);
  const readings = feeds.of(target).map((feed) => readingOf(feed, key));
  const draft = plainDraft({
    type: "fact",
    name: `fact_${target.name}`,
    target,
    materialized: "table",
    template: "dimensional/fact",
    view: { sources: selectsOf(readings, [...key, ...names], []) },
    table: {
      kind: "link",
      keepsHistory: false,
      columns: [...columnsAs("foreign-key", key), ...columnsAs("payload", names)],
      inputs: inputsOf(readings, [...key, ...names]),
      parents: parentsOf(identity, "dim"),
    },
  });
  return { ...draft, columns: described(attributes) };
}
