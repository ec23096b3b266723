// What a model's config says of its table: where it is, and whether its rows outlast a run.
import type { Model } from "../../vault/model.ts";
import { tidyJinja } from "./sql-tokens.ts";

const WITHOUT_ROWS = new Set(["view", "ephemeral", "materialized_view", "dynamic_table"]);

export function setting({ effectiveConfig }: Model, key: string): string | undefined {
  const value = effectiveConfig[key] ?? undefined;
  return value === undefined || value === "" ? undefined : tidyJinja(String(value));
}

function isOn(model: Model, key: string): boolean {
  return setting(model, key)?.toLowerCase() === "true";
}

export function materialization(model: Model): string {
  return setting(model, "materialized") ?? "view";
}

export function hasRows(model: Model): boolean {
  return !WITHOUT_ROWS.has(materialization(model));
}

/** Whether a run loads into the table that is there, and does not make a new one. */
export function loadsInPlace(model: Model): boolean {
  return hasRows(model) && materialization(model) !== "table" && !isOn(model, "full_refresh");
}

/** Whether its table has rows that a rebuild would not bring back. So has a stage that is loaded in place. */
export function holdsHistory(model: Model): boolean {
  return loadsInPlace(model) && (model.table.keepsHistory || model.table.kind === "stage");
}

export function isEnabled(model: Model): boolean {
  return setting(model, "enabled")?.toLowerCase() !== "false";
}

/** Its table's name, as far as the config decides it. */
export function tableName(model: Model): string {
  const [database, schema] = [setting(model, "database"), setting(model, "schema")];
  const parts = [database, schema ?? (database && "<default schema>"), setting(model, "alias") ?? model.name];
  return parts.filter(Boolean).join(".");
}
