// A Postgres database as a source system: what its tables are, and seeded random changes of their rows.
import { readAsset } from "../../../../src/base/assets.ts";
import { sqlName, sqlString } from "../../../../src/syntax/sql/names.ts";
import type { Database } from "../database.ts";

export type Row = Record<string, string | null>;

export interface Table {
  name: string;
  sql: string;
  columns: { name: string; type: string; isNullable: boolean }[];
  /** The primary key first. */
  keys: string[][];
  references: { columns: string[]; target: string; targetColumns: string[] }[];
}

/** The shipped query's result as CSV, and the tables in it that have a key. */
export async function describe(database: Database, schemas: string[]) {
  const [{ columns, rows: all }] = await database.execute([readAsset("templates/queries/postgres.sql")]);
  const rows = all.filter(([schema]) => schemas.includes(schema));
  const csv = [columns, ...rows].map((row) => row.map((cell) => `"${(cell ?? "").replaceAll('"', '""')}"`).join());
  const records = rows.map((row) => Object.fromEntries(columns.map((name, index) => [name, row[index]])));
  const tables = grouped(records, (row) => `${row.table_schema}.${row.table_name}`).map(tableOf);
  return { csv: csv.join("\n"), tables: tables.filter(({ keys }) => keys.length > 0) };
}

function grouped(rows, keyOf) {
  return [...new Set(rows.map(keyOf))].map((key) => rows.filter((row) => keyOf(row) === key));
}

function tableOf(rows): Table {
  const constraints = (type) =>
    grouped(
      rows.filter((row) => row.constraint_type === type).sort((a, b) => a.key_position - b.key_position),
      (row) => row.constraint_name,
    );
  const names = (parts) => parts.map((part) => part.column_name);
  return {
    name: rows[0].table_name,
    sql: `${sqlName(rows[0].table_schema)}.${sqlName(rows[0].table_name)}`,
    columns: grouped(rows, (row) => row.column_name).map(([row]) => ({
      name: row.column_name,
      type: row.data_type,
      isNullable: row.is_nullable === "YES",
    })),
    keys: [...constraints("PRIMARY KEY"), ...constraints("UNIQUE")].map(names),
    references: constraints("FOREIGN KEY").map((parts) => ({
      columns: names(parts),
      target: parts[0].referenced_table_name,
      targetColumns: parts.map((part) => part.referenced_column_name),
    })),
  };
}

/** Each table's rows as Postgres spells them, in one fixed order. */
export async function rowsOf(database: Database, tables: Table[]): Promise<Map<string, Row[]>> {
  const select = ({ sql, columns }: Table) =>
    `select ${columns.map(({ name }) => `${sqlName(name)}::text`)} from ${sql}`;
  const results = await database.execute(tables.map(select));
  const named = (table: Table, row) => Object.fromEntries(table.columns.map(({ name }, index) => [name, row[index]]));
  const inOrder = (rows) => rows.toSorted((a, b) => (JSON.stringify(a) < JSON.stringify(b) ? -1 : 1));
  return new Map(
    tables.map((table, index) => [table.name, inOrder(results[index].rows).map((row) => named(table, row))]),
  );
}

/** Foreign keys and triggers are off, so that a row can arrive before its parent, or outlive it. */
export const UNCHECKED = "set session_replication_role = replica";

const literal = (value: string | null) => (value === null ? "null" : sqlString(value));
const isText = (type: string) => /^(text|char|bpchar)[^[]*$/.test(type);
const isBlank = (value: string | null) => value !== null && value.trim() === "";
const otherCase = (text: string) => (text === text.toUpperCase() ? text.toLowerCase() : text.toUpperCase());

/** Makes statements that change a table at random. One that a constraint refuses does nothing. */
export class Changes {
  #state: number;
  #fresh = 20_000;

  constructor(seed: number) {
    this.#state = seed;
  }

  below(limit: number): number {
    this.#state = (Math.imul(this.#state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((this.#state / 2 ** 32) * limit);
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  /** `first` has the rows of the first load, to which some go back. No table ends up empty. */
  of(table: Table, now: Map<string, Row[]>, first: Map<string, Row[]>): string[] {
    const rows = now.get(table.name);
    const where = (row: Row) => table.keys[0].map((name) => `${sqlName(name)} = ${literal(row[name])}`).join(" and ");
    const remove = (row: Row) => `delete from ${table.sql} where ${where(row)}`;
    const insert = (row: Row) => {
      const names = table.columns.map(({ name }) => name).filter((name) => name in row);
      return `insert into ${table.sql} (${names.map(sqlName)}) overriding system value values (${names.map((name) => literal(row[name]))})`;
    };
    const present = new Set(rows.map((row) => JSON.stringify(row)));
    const gone = first.get(table.name).filter((row) => !present.has(JSON.stringify(row)));
    const returns = gone.filter(() => this.below(2) === 0).map((row) => `${remove(row)}; ${insert(row)}`);
    const changes = rows.slice(1).flatMap((row) => {
      if (this.below(Math.max(rows.length, 8)) > Math.max(5, rows.length / 5)) return [];
      const replace = (patch: Row) => `${remove(row)}; ${insert({ ...row, ...patch })}`;
      return this.pick([
        () => remove(row),
        () => insert({ ...row, ...this.#newKeys(table, row, now) }),
        () => replace(this.#newKeys(table, row, now)),
        () => replace(this.#newValue(table, row, rows)),
        () => replace(this.#newValue(table, row, rows)),
        () => replace(this.#newReference(table, row, now, first)),
        () => replace(this.#newReference(table, row, now, first)),
      ])();
    });
    const tolerant = (sql: string) =>
      `do $change$ begin ${sql}; exception when integrity_constraint_violation or data_exception then null; end $change$`;
    return [...changes, ...returns].map(tolerant);
  }

  #newKeys(table: Table, row: Row, now: Map<string, Row[]>): Row {
    const patches = table.keys.map((key) => {
      const name = this.pick(key);
      const reference = table.references.find(({ columns }) => columns.includes(name));
      if (reference) return this.#pointAt(reference, now);
      const { type } = table.columns.find((column) => column.name === name);
      if (isText(type)) return { [name]: this.pick([otherCase(row[name] ?? "k"), `k${this.#fresh++ % 1000}`]) };
      return /int|numeric/.test(type) ? { [name]: String(this.#fresh++) } : {};
    });
    return Object.assign({}, ...patches);
  }

  /** A hash cannot tell blank text from null, so neither takes the other's place. */
  #newValue(table: Table, row: Row, rows: Row[]): Row {
    const bound = [...table.keys[0], ...table.references.flatMap(({ columns }) => columns)];
    const column = this.pick(table.columns.filter(({ name }) => !bound.includes(name) && !isBlank(row[name])));
    if (!column) return {};
    const { name, type, isNullable } = column;
    const texts = isText(type) ? [otherCase(row[name] ?? "x"), otherCase(row[name] ?? "y"), "^^", "a||b"] : [];
    const values = [this.pick(rows)[name], this.pick(rows)[name], ...texts, ...(isNullable ? [null] : [])];
    return { [name]: this.pick(values.filter((value) => !isBlank(value))) ?? (isNullable ? null : row[name]) };
  }

  #newReference(table: Table, row: Row, now: Map<string, Row[]>, first: Map<string, Row[]>): Row {
    const reference = this.pick(table.references);
    if (!reference) return this.#newValue(table, row, now.get(table.name));
    return this.pick([
      () => this.#pointAt(reference, now),
      () => this.#pointAt(reference, first),
      () => ({ [this.pick(reference.columns)]: null }),
      // A row that may come later.
      () => ({ [reference.columns[0]]: String(this.#fresh + this.below(4)) }),
    ])();
  }

  #pointAt({ columns, target, targetColumns }: Table["references"][number], rows: Map<string, Row[]>): Row {
    const parent = this.pick(rows.get(target) ?? []);
    return parent ? Object.fromEntries(columns.map((name, index) => [name, parent[targetColumns[index]]])) : {};
  }
}
