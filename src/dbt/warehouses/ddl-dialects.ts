// What differs between warehouses in `create table`. `render` writes its landing tables with this.
import { WAREHOUSES, type Warehouse } from "./warehouse.ts";

/** A warehouse with the syntax of its `create table`. */
export interface Dialect extends Warehouse {
  /** How a column numbers its rows: by this clause, by a sequence, or failing both with a UUID. */
  identity: ((seed: string, increment: string) => string) | "sequence" | "uuid";
  /** How a comment is given: by a clause, by one that takes `=` for the table, as an option, or by a statement. */
  comments: "clause" | "assigned" | "option" | "statement";
  /** Whether a primary key has no name and is marked as unchecked. */
  bareKey?: boolean;
  /** The only type that an identity column can have. */
  identityType?: string;
  /** The column names that a table can have only with `tableProperty`. */
  unusualNames?: { pattern: RegExp; tableProperty: string };
  /** The property without which a table's columns can have no default. */
  defaultsProperty?: string;
}

const generated = (seed: string, increment: string) =>
  `GENERATED ALWAYS AS IDENTITY${seed === "1" && increment === "1" ? "" : ` (START WITH ${seed} INCREMENT BY ${increment})`}`;

export const DIALECTS = {
  databricks: {
    ...WAREHOUSES.databricks,
    identity: generated,
    comments: "clause",
    unusualNames: { pattern: /[ ,;{}()=]/, tableProperty: "'delta.columnMapping.mode' = 'name'" },
    identityType: "BIGINT",
    defaultsProperty: "'delta.feature.allowColumnDefaults' = 'supported'",
  },
  snowflake: {
    ...WAREHOUSES.snowflake,
    identity: (seed, increment) => `IDENTITY(${seed},${increment})`,
    comments: "assigned",
  },
  bigquery: { ...WAREHOUSES.bigquery, identity: "uuid", comments: "option", bareKey: true },
  postgres: { ...WAREHOUSES.postgres, identity: generated, comments: "statement" },
  duckdb: { ...WAREHOUSES.duckdb, identity: "sequence", comments: "statement" },
} satisfies Record<string, Dialect>;

export type DialectName = keyof typeof DIALECTS;
