import { groupBy } from "../../../base/collections.ts";
import { asList, isMapping, type Mapping, mappingAt, type Value } from "../../../base/value.ts";
import { bareName } from "../../../syntax/sql/names.ts";
import { namesIn } from "../../../syntax/sql/tokens.ts";
import type { Relation } from "../../../vault/table.ts";
import { type Constraint, newTable, type Reading, type SourceTable } from "../table.ts";
import { parseType } from "../types.ts";
import { commentIn } from "../values.ts";
import { vendorOf } from "../vendor.ts";
import { type DataTest, type Properties, relationId, relationIn, relationOf } from "./properties.ts";

export function isCatalog(json: Value): json is Mapping {
  if (!isMapping(json) || !(isMapping(json.nodes) || isMapping(json.sources))) return false;
  return !/manifest/.test(String(mappingAt(json.metadata).dbt_schema_version));
}

/** Reads the sources and seeds of dbt's `catalog.json`, with the keys that their tests state. */
export function readCatalogTables(json: Mapping, file: string, properties: ReadonlyMap<string, Properties>): Reading {
  const nodes = Object.entries({ ...mappingAt(json.sources), ...mappingAt(json.nodes) }).flatMap(([id, node]) => {
    const relation = relationOf(id);
    return relation ? { id: relationId(relation), relation, node: mappingAt(node) } : [];
  });
  const byId = new Map<string, SourceTable>();
  const tests = new Map<SourceTable, DataTest[]>();
  // A seed and a source, or two sources, may stand for one table of the warehouse.
  for (const group of groupBy(nodes, ({ id, node }) => placeOf(node) ?? id).values()) {
    const [first] = group;
    if (!first) continue;
    const known = together(group.flatMap(({ id }) => properties.get(id) ?? []));
    const table = tableOf(first.node, first.relation, known, file);
    for (const { id } of group) byId.set(id, table);
    tests.set(table, known.tests);
  }
  return {
    tables: [...tests.keys()],
    constraints: [...tests].flatMap(([table, own]) => constraintsOf(table, own, byId)),
  };
}

function placeOf(node: Mapping): string | undefined {
  const { database, schema, name } = mappingAt(node.metadata);
  return name ? JSON.stringify([database, schema, name]) : undefined;
}

function together(all: readonly Properties[]): Properties {
  return {
    description: all.find(({ description }) => description)?.description,
    columnDescriptions: new Map(all.toReversed().flatMap(({ columnDescriptions }) => [...columnDescriptions])),
    tests: all.flatMap(({ tests }) => tests),
  };
}

function tableOf(node: Mapping, relation: Relation, properties: Properties, file: string): SourceTable {
  const { name, schema, database, type, comment } = mappingAt(node.metadata);
  const listed = Object.entries(mappingAt(node.columns))
    .map(([key, column]): Mapping => ({ name: key, ...mappingAt(column) }))
    .sort((a, b) => Number(a.index) - Number(b.index));
  const names = new Set(listed.map((column) => column.name));
  const notNull = notNullColumns(properties.tests);
  const columns = listed
    .map((column) => ({ column, name: String(column.name) }))
    // BigQuery also lists the fields of a struct.
    .filter(({ name }) => !name.includes(".") || !names.has(name.slice(0, name.indexOf("."))))
    .map(({ column, name }) => ({
      name,
      type: parseType(text(column.type) ?? ""),
      nullable: notNull.has(name.toLowerCase()) ? false : undefined,
      comment: commentIn(text(column.comment) ?? properties.columnDescriptions.get(name.toLowerCase())),
    }));
  return newTable({
    name: text(name) ?? relation.name,
    schema: text(schema),
    database: text(database),
    kind: /view/i.test(String(type)) ? "view" : "table",
    relation,
    vendor: vendorOf(listed.map((column) => String(column.type))),
    comment: commentIn(text(comment) ?? properties.description),
    columns,
    file,
    locate: () => ({ file }),
  });
}

function text(value: Value | undefined): string | undefined {
  return typeof value === "string" && value !== "" ? value : undefined;
}

function testedColumns(tests: readonly DataTest[], test: string): string[] {
  return tests.flatMap(({ name, column }) => (name === test && column ? bareName(column) : []));
}

/** In lower case, since a test may spell a column otherwise than the warehouse or another test does. */
function notNullColumns(tests: readonly DataTest[]): Set<string> {
  return new Set(testedColumns(tests, "not_null").map((column) => column.toLowerCase()));
}

/** The best unique key is the primary one: one that is never null, before a combination, before the others. */
function constraintsOf(table: SourceTable, tests: readonly DataTest[], byId: Map<string, SourceTable>): Constraint[] {
  const { locate } = table;
  const has = new Set(table.columns.map(({ name }) => name.toLowerCase()));
  const notNull = notNullColumns(tests);
  const combinations = tests
    .filter(({ name }) => /unique_combination|compound_columns_to_be_unique/.test(name))
    .map(({ args }) =>
      asList(args.combination_of_columns ?? args.column_list ?? args.columns)
        .map(String)
        .map(bareName),
    );
  // A composite key is often tested as a || b.
  const columnsIn = (tested: string) => (/\|\||\bconcat/i.test(tested) ? namesIn(tested).map(bareName) : [tested]);
  const keys = [...combinations, ...testedColumns(tests, "unique").map(columnsIn)].filter(
    (key) => key.length > 0 && key.every((column) => has.has(column.toLowerCase())),
  );
  const position = ([first = ""]: string[]) => [...has].indexOf(first.toLowerCase());
  const complete = keys.filter((key) => key.every((column) => notNull.has(column.toLowerCase())));
  const primary = complete.sort((a, b) => position(a) - position(b))[0] ?? keys.find((key) => key.length > 1);
  const unique = keys.map(
    (columns): Constraint => ({ kind: columns === primary ? "primary" : "unique", table, columns, locate }),
  );
  const foreign = tests.flatMap(({ name, column, args }): Constraint[] => {
    const to = name === "relationships" ? relationIn(args.to) : undefined;
    if (!to || !column) return [];
    const target = byId.get(relationId(to)) ?? { name: to.name, schema: to.source };
    const targetColumns = asList(text(args.field)).map(bareName);
    return [{ kind: "foreign", table, columns: [bareName(column)], target, targetColumns, locate }];
  });
  return [...unique, ...foreign];
}
