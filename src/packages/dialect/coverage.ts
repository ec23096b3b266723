import { cached } from "../../base/collections.ts";
import { listed } from "../../base/words.ts";
import { adaptersOf } from "../../dbt/adapters.ts";
import { JinjaContext } from "../../dbt/jinja-context.ts";
import type { Project } from "../../dbt/project.ts";
import { WAREHOUSES } from "../../dbt/warehouses/warehouse.ts";

/** The adapters that have a block in `templates/dialect/`. */
const BUILT_IN = ["duckdb", "postgres", "snowflake", "spark", "databricks", "bigquery"] as const;

/** Their names, for a message. */
export function coveredWarehouses(): string {
  return listed(BUILT_IN.map((adapter) => WAREHOUSES[adapter].title));
}

const macrosOf = cached((project: Project) => new JinjaContext(project));

/** Whether the dialect layer has a block for a target's `type`, or the project has written one. */
function isCovered(adapter: string, project: Project): boolean {
  return BUILT_IN.some((name) => name === adapter) || macrosOf(project).defines(`${adapter}__dbtv_dialect`);
}

/** The project's warehouses that have no block. If the profile is not found, `dbtv_is_covered()` checks at run time. */
export function uncoveredAdapters(project: Project): string[] {
  return adaptersOf(project).filter((adapter) => !isCovered(adapter, project));
}
