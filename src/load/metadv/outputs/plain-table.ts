import { uniqueBy } from "../../../base/collections.ts";
import type { Diagnostic } from "../../../base/diagnostics/diagnostic.ts";
import { columnId, sqlName } from "../../../syntax/sql/names.ts";
import type { EntityModel, Source, Target } from "../../../vault/entities.ts";
import type { Column, ColumnRole, Input, Parent, Table } from "../../../vault/table.ts";
import { type Attribute, type CompleteFeed, type Feeds, feedsOf } from "../feeds.ts";
import { businessKey, needsQuotes, roleLabels } from "../names.ts";
import { type Draft, nameClashes } from "./draft.ts";

/** Rows of a source, with the source column for each of a table's columns that it has. */
export interface Reading {
  source: Source;
  columns: ReadonlyMap<string, string>;
}

/** The columns that identify a target's rows, and for a relation the entities that they lead to. */
export interface Identity {
  key: string[];
  roles: { entity: string; columns: string[] }[];
}

export function identityOf(target: Target, feeds: Feeds): Identity {
  const keyOf = (entity: string, label: string) => businessKey(label, feeds.keysOf(entity)[0]?.columns.length ?? 1);
  if (target.type === "entity") return { key: keyOf(target.name, target.name), roles: [] };
  const labels = roleLabels(target);
  const roles = target.entities.map((entity, i) => ({ entity, columns: keyOf(entity, labels[i] ?? entity) }));
  return { key: roles.flatMap(({ columns }) => columns), roles };
}

/** The attributes that would get the name of another attribute, of a key column or of a `technical` column. */
export function attributeClashes(model: EntityModel, technical: readonly string[] = []): Diagnostic[] {
  const feeds = feedsOf(model);
  return model.targets.flatMap((target) =>
    feeds.of(target).flatMap((feed) => nameClashes(feed, [...identityOf(target, feeds).key, ...technical])),
  );
}

/** Everything that identifies an entity, through relations too. */
export function keyReadings({ name }: Target, key: readonly string[], feeds: Feeds): Reading[] {
  return feeds.keysOf(name).map(({ source, columns }) => ({ source, columns: new Map(paired(key, columns)) }));
}

export function readingOf(feed: CompleteFeed, key: readonly string[], attributes = feed.attributes): Reading {
  const keyColumns = feed.keys.flatMap(({ columns }) => columns);
  const values = attributes.map(({ name, column }): [string, string] => [columnId(name), column.name]);
  return { source: feed.source, columns: new Map([...paired(key, keyColumns), ...values]) };
}

function paired(names: readonly string[], columns: readonly string[]): [string, string][] {
  return columns.map((column, i) => [columnId(names[i] ?? column), column]);
}

/** The names of the attributes that any of these has, as the first spells them. */
export function namesOf(attributes: readonly Attribute[]): string[] {
  return uniqueBy(attributes, ({ name }) => columnId(name)).map(({ name }) => name);
}

export function parentsOf({ roles }: Identity, prefix: string): Parent[] {
  return roles.map(({ entity, columns }) => ({
    columns,
    target: { model: `${prefix}_${entity}`, columns: businessKey(entity, columns.length) },
    path: [],
  }));
}

export function columnsAs(role: ColumnRole, names: readonly string[]): Column[] {
  return names.map((name) => ({ name, role, path: [] }));
}

export function inputsOf(readings: readonly Reading[], names: readonly string[]): Input[] {
  return readings.map(({ source, columns }) => ({
    ...source.relation,
    use: "rows",
    path: [],
    reads: names.flatMap((output) => {
      const name = columns.get(columnId(output));
      return name === undefined ? [] : { name: needsQuotes(name) ? sqlName(name) : name, output, path: [] };
    }),
  }));
}

export interface PlainModel {
  /** Also the folder of the model. */
  type: string;
  name: string;
  target: Target;
  materialized: string;
  template: string;
  view: object;
  table: Pick<Table, "kind" | "keepsHistory" | "columns" | "inputs"> & Partial<Table>;
}

export function plainDraft({ type, name, target, materialized, template, view, table }: PlainModel): Draft {
  const whole: Table = { key: [], grain: [], parents: [], formulas: [], isOpaque: false, ...table };
  return {
    name,
    type,
    folder: type,
    args: {},
    description: target.description,
    place: target.place,
    writtenOut: { table: whole, materialized, rendering: { template, view } },
    rebuiltAs: table.keepsHistory ? undefined : materialized,
  };
}
