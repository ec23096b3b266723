import { asList } from "../base/value.ts";
import { adaptersOf } from "../dbt/adapters.ts";
import type { Project } from "../dbt/project.ts";
import { warehouse } from "../dbt/warehouses/warehouse.ts";
import type { Inventory } from "../vault/rule.ts";

/** Whether the project lists the package with no version that can be told: a branch, or a folder that is not there. */
export function isUnpinned(project: Project, name: string): boolean {
  return project.packages.some((found) => found.name === name && found.version === undefined);
}

/**
 * Whether the project has a macro of its own for one of its warehouses, such as `spark__hub`. One is enough:
 * some model types, like AutomateDV's stage, need none.
 */
export function hasOwnPort(project: Project, inventory: Inventory, modelTypes: readonly string[]): boolean {
  const adapters = adaptersOf(project).flatMap((adapter) => [adapter, ...asList(warehouse(adapter).parent)]);
  const names = adapters.flatMap((adapter) => modelTypes.map((type) => `${adapter}__${type}`));
  return names.some((name) => inventory.macros()?.includes(name));
}
