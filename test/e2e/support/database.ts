import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { inject } from "vitest";
import { python } from "./process.ts";
import { askWarehouse, isWarehouse, type Warehouse, warehouseOutput } from "./warehouses.ts";

export type Adapter = "duckdb" | "postgres" | Warehouse;

/** Names in lower case, and values as text: binary as hex, booleans as `true` and `false`. */
export interface Rows {
  columns: string[];
  rows: (string | null)[][];
}

const QUERY = readFileSync(new URL("query.py", import.meta.url), "utf8");

/** Rows in one fixed order, whatever the database's collation. */
export function sorted({ columns, rows }: Rows): Rows {
  const texts = rows.map((row) => JSON.stringify(row)).sort();
  return { columns, rows: texts.map((row) => JSON.parse(row)) };
}

/** An empty database of a test's own. Models land in its default schema, so queries need not name one. */
export class Database {
  readonly adapter: Adapter;
  /** The database as an output of a dbt profile. */
  readonly output: Record<string, string | number | boolean>;

  private constructor(adapter: Adapter, output: Database["output"]) {
    this.adapter = adapter;
    this.output = output;
  }

  static async create(adapter: Adapter, folder: string): Promise<Database> {
    if (adapter === "duckdb") return new Database(adapter, { type: "duckdb", path: join(folder, "warehouse.duckdb") });
    const dbname = `test_${randomUUID().slice(0, 8)}`;
    if (isWarehouse(adapter)) return new Database(adapter, warehouseOutput(adapter, dbname));
    const port = inject("postgresPort");
    if (!port) throw new Error("There is no Postgres: put the test in describeWith({ postgres: true }, …).");
    const server = { type: "postgres", host: "127.0.0.1", port, user: "postgres", password: "", schema: "public" };
    await new Database(adapter, { ...server, dbname: "postgres" }).execute([`create database ${dbname}`]);
    return new Database(adapter, { ...server, dbname });
  }

  /** Runs statements in order on one connection, each committed by itself. */
  async execute(statements: string[]): Promise<Rows[]> {
    const request = { output: this.output, statements };
    if (!isWarehouse(this.adapter)) return python(QUERY, request);
    const { results, error } = await askWarehouse(this.adapter, request);
    if (error) throw new Error(error);
    return results;
  }

  async query(statement: string): Promise<Rows["rows"]> {
    const [result] = await this.execute([statement]);
    return result.rows;
  }

  /** Whole tables or views by name, their rows sorted. */
  async tables(names: string[]): Promise<Record<string, Rows>> {
    const results = await this.execute(names.map((name) => `select * from ${name}`));
    return Object.fromEntries(names.map((name, index) => [name, sorted(results[index])]));
  }
}
