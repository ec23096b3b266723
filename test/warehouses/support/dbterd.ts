import type { Adapter } from "../../e2e/support/index.ts";

/** dbterd 1.32 fails on dbt-spark's models, which have no database. The stand-in for BigQuery has no catalog. */
export const isDrawnByDbterd = (adapter: Adapter) => adapter === "snowflake";
