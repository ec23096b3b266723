import { groupBy } from "../../../base/collections.ts";
import { relationSql } from "../../../packages/dialect/sql.ts";
import { NOW } from "../../../packages/vault-form.ts";
import { columnId, isSameColumn } from "../../../syntax/sql/names.ts";
import type { EntityModel, Target } from "../../../vault/entities.ts";
import type { Input } from "../../../vault/table.ts";
import { type Attribute, type CompleteFeed, type Feeds, feedsOf, multiActiveKeys } from "../feeds.ts";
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
  type Reading,
  readingOf,
} from "./plain-table.ts";
import { columnSql, listOf, recordSourceSql, sameIn, selectsOf } from "./sql-parts.ts";

const [LOAD_DATE, RECORD_SOURCE] = ["load_dt", "record_source"];
const TECHNICAL = [...columnsAs("load-date", [LOAD_DATE]), ...columnsAs("record-source", [RECORD_SOURCE])];

/** One attribute of a target, over all the sources that have it. */
interface History {
  model: string;
  name: string;
  /** The multi-active keys: each of their values has a history of its own. */
  within: string[];
  uses: { feed: CompleteFeed; attribute: Attribute }[];
}

/** An anchor model: a table for each entity, attribute and relation, and a view of each entity as it is now. */
export function anchorDrafts(model: EntityModel): Drafts {
  const feeds = feedsOf(model);
  const drafts = model.targets.filter(feeds.isFed).flatMap((target) => {
    const isEntity = target.type === "entity";
    const { key } = identityOf(target, feeds);
    const histories = historiesOf(target, feeds);
    const attributes = histories.map((history) => attribute(target, key, history));
    return [firstSeen(target, feeds), ...attributes, ...(isEntity ? [latest(target, key, histories)] : [])];
  });
  return { drafts, diagnostics: attributeClashes(model, [LOAD_DATE, RECORD_SOURCE]) };
}

function historiesOf(target: Target, feeds: Feeds): History[] {
  const all = feeds.of(target).flatMap((feed) => feed.attributes.map((attribute) => ({ feed, attribute })));
  return [...groupBy(all, (use) => columnId(use.attribute.name)).values()].map((uses) => {
    const name = uses[0]?.attribute.name ?? "";
    const within = namesOf(uses.flatMap(({ feed }) => multiActiveKeys(feed)));
    return { model: `attr_${target.name}__${name}`, name, within, uses };
  });
}

function kindOf({ type }: Target): "anchor" | "tie" {
  return type === "entity" ? "anchor" : "tie";
}

/** An anchor or a tie: each key once, with when and where it was first seen. */
function firstSeen(target: Target, feeds: Feeds): Draft {
  const identity = identityOf(target, feeds);
  const { key } = identity;
  const isEntity = target.type === "entity";
  const readings = isEntity
    ? keyReadings(target, key, feeds)
    : feeds.of(target).map((feed) => readingOf(feed, key, []));
  return plainDraft({
    type: kindOf(target),
    name: `${kindOf(target)}_${target.name}`,
    target,
    materialized: "incremental",
    template: "anchor/first-seen",
    view: { sources: staged(readings, key, key), key: key.join(", "), isStored: sameIn("stored", "ranked", key) },
    table: {
      kind: isEntity ? "hub" : "link",
      keepsHistory: true,
      key,
      grain: key,
      columns: [...columnsAs(isEntity ? "key" : "foreign-key", key), ...TECHNICAL],
      inputs: datedInputs(readings, key),
      parents: parentsOf(identity, "anchor"),
    },
  });
}

function attribute(target: Target, key: string[], { model, name, within, uses }: History): Draft {
  const readings = uses.map(({ feed, attribute: own }) => readingOf(feed, key, [...multiActiveKeys(feed), own]));
  const payload = within.some((part) => isSameColumn(part, name)) ? [] : [name];
  const subject = [...key, ...within];
  const names = [...subject, ...payload];
  // A source without one of the multi-active keys leaves it null.
  const isWhole = readings.every(({ columns }) => within.every((part) => columns.has(columnId(part))));
  const isStored = [sameIn("stored", "staged", key), sameIn("stored", "staged", within, "is not distinct from")];
  const parent = { columns: key, target: { model: `${kindOf(target)}_${target.name}`, columns: key }, path: [] };
  const draft = plainDraft({
    type: "attribute",
    name: model,
    target,
    materialized: "incremental",
    template: "anchor/attribute",
    view: {
      sources: staged(readings, names, subject),
      columns: names.join(", "),
      subject: subject.join(", "),
      value: name,
      isStaged: sameIn("staged", "stored", key),
      severalSources: readings.length > 1,
      isStored: isStored.filter(Boolean).join(" and "),
    },
    table: {
      kind: "satellite",
      keepsHistory: true,
      key,
      grain: isWhole ? [...subject, LOAD_DATE] : [],
      columns: [
        ...columnsAs("key", key),
        ...columnsAs("dependent-key", within),
        ...columnsAs("payload", payload),
        ...TECHNICAL,
      ],
      inputs: datedInputs(readings, names),
      parents: [parent],
    },
  });
  return { ...draft, description: undefined, columns: described(uses.map((use) => use.attribute)) };
}

function latest(target: Target, key: string[], histories: readonly History[]): Draft {
  const anchor = `anchor_${target.name}`;
  const attributes = histories.map(({ model, name, within }, i) => ({
    alias: `latest_${i + 1}`,
    from: relationSql({ name: model }),
    value: name,
    subject: within.length > 0 && [...key, ...within].join(", "),
    // Of a multi-active key's values, every attribute shows the same one: that which appeared last.
    order: [
      ...(within.length > 0 ? ["dbtv_since desc nulls last", ...within] : []),
      `${LOAD_DATE} desc nulls last`,
    ].join(", "),
    join: sameIn(`latest_${i + 1}`, "anchor", key),
  }));
  const columns = [
    ...key.map((name) => `anchor.${name}`),
    ...attributes.map(({ alias, value }) => `${alias}.${value}`),
  ];
  const input = (name: string, use: Input["use"]): Input => ({ name, use, path: [], reads: [] });
  const draft = plainDraft({
    type: "latest",
    name: `latest_${target.name}`,
    target,
    materialized: "view",
    template: "anchor/latest",
    view: { anchor: relationSql({ name: anchor }), key: key.join(", "), attributes, columns: listOf(columns, 1) },
    table: {
      kind: "view",
      keepsHistory: false,
      key,
      grain: key,
      columns: [
        ...columnsAs("key", key),
        ...columnsAs(
          "payload",
          histories.map(({ name }) => name),
        ),
      ],
      inputs: [input(anchor, "rows"), ...histories.map(({ model }) => input(model, "lookup"))],
      parents: [{ columns: key, target: { model: anchor, columns: key }, path: [] }],
    },
  });
  return { ...draft, columns: described(histories.flatMap(({ uses }) => uses.map((use) => use.attribute))) };
}

function staged(readings: readonly Reading[], names: readonly string[], required: readonly string[]) {
  return selectsOf(readings, names, required).map(({ source, ...select }) => ({
    ...select,
    loadDate: source.loadDate === undefined ? NOW : `cast(${columnSql(source.loadDate)} as timestamp)`,
    recordSource: recordSourceSql(source),
  }));
}

/** The inputs, with the columns from which a source gives its own load date and record source. */
function datedInputs(readings: readonly Reading[], names: readonly string[]): Input[] {
  const dated = readings.map(({ source, columns }) => {
    const all = new Map(columns);
    if (source.loadDate !== undefined) all.set(LOAD_DATE, source.loadDate);
    if ("column" in source.recordSource) all.set(RECORD_SOURCE, source.recordSource.column);
    return { source, columns: all };
  });
  return inputsOf(dated, [...names, LOAD_DATE, RECORD_SOURCE]);
}
