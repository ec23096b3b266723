import { groupBy } from "../../../base/collections.ts";
import type { TableName } from "../table.ts";

/** A table under one spelling of its name, with the position of each column where the export states it. */
export interface Spelling {
  table: TableName;
  columns: ReadonlyMap<string, { stated?: number }>;
}

export function tableId({ database, schema, name }: TableName): string {
  return `${database}\0${schema}\0${name}`;
}

/**
 * For an export that spells one table as `ORDERS` and `orders`: the first spelling, by the `tableId` of each later one.
 * Two that have a column's name or position in common are two tables, as Postgres allows.
 */
export function firstSpellings(spellings: Iterable<Spelling>): Map<string, TableName> {
  const firsts = new Map<string, TableName>();
  for (const [first, ...others] of groupBy(spellings, ({ table }) => tableId(table).toLowerCase()).values()) {
    if (!first || others.length === 0 || collide([first, ...others])) continue;
    const { name, schema, database } = first.table;
    for (const { table } of others) firsts.set(tableId(table), { name, schema, database });
  }
  return firsts;
}

function collide(spellings: readonly Spelling[]): boolean {
  const marks = spellings.flatMap(({ columns }) => [
    ...new Set([...columns].flatMap(([name, { stated }]) => [name.toLowerCase(), stated ?? []].flat())),
  ]);
  return new Set(marks).size < marks.length;
}
