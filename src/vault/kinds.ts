import type { Model } from "./model.ts";
import type { Table } from "./table.ts";

const REBUILT = ["view", "table", "ephemeral", "materialized_view", "dynamic_table"];

/** Whether each run builds the table anew, so that it keeps no row of an earlier one. */
export function isRebuiltByRun({ effectiveConfig }: Model): boolean {
  return REBUILT.includes(String(effectiveConfig.materialized));
}

/** Whether it holds reference data, or is a satellite of such a table. Its key is then a code, not a hash. */
export function holdsCodes({ kind, parents }: Table): boolean {
  return kind === "reference" || parents[0]?.kinds?.[0] === "reference";
}
