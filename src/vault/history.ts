// What a model's config says of its table: where it is, and whether its rows outlast a run.

import { isInside, type Project } from "../dbt/project.ts";
import { adapterConfigAliases } from "../dbt/warehouses/config-aliases.ts";
import { normalizeJinja } from "../syntax/jinja/search.ts";
import { columnId } from "../syntax/sql/names.ts";
import type { Model } from "./model.ts";

type Configured = Pick<Model, "effectiveConfig">;

const WITHOUT_ROWS = new Set(["view", "ephemeral", "materialized_view", "dynamic_table"]);

/** A config value as text that can be compared. */
export function configText({ effectiveConfig }: Configured, key: string): string | undefined {
  const value = effectiveConfig[key] ?? undefined;
  return value === undefined || value === "" ? undefined : normalizeJinja(String(value));
}

function isOn(model: Configured, key: string): boolean {
  return configText(model, key)?.toLowerCase() === "true";
}

export function materialization(model: Configured): string {
  return configText(model, "materialized") ?? "view";
}

export function isEphemeral(model: Configured | undefined): boolean {
  return model !== undefined && materialization(model) === "ephemeral";
}

export function hasRows(model: Configured): boolean {
  return !WITHOUT_ROWS.has(materialization(model));
}

/** Whether a run loads into the table that is there, and does not make a new one. */
export function loadsInPlace(model: Configured): boolean {
  return hasRows(model) && materialization(model) !== "table" && !isOn(model, "full_refresh");
}

/** Whether its table has rows that a rebuild would not bring back. An incremental stage counts too. */
export function holdsHistory(model: Model): boolean {
  return loadsInPlace(model) && (model.table.keepsHistory || model.table.kind === "stage");
}

export function isEnabled(model: Model): boolean {
  return configText(model, "enabled")?.toLowerCase() !== "false";
}

/** Whether dbt builds it: it is enabled, and its file is in a model path and not ignored. */
export function isBuilt(model: Model, project: Project): boolean {
  return isEnabled(model) && isInside(model.path, project.paths.models) && !project.ignores(model.path);
}

/** What the config says of where its table is. Some of the `adapters` have other names for the config keys. */
export function tablePlace(model: Model, adapters: readonly string[]) {
  const aliases = [...adapterConfigAliases(adapters)];
  const level = (key: "database" | "schema") => {
    const keys = [key, ...aliases.filter(([, meaning]) => meaning === key).map(([alias]) => alias)];
    return [...new Set(keys.flatMap((name) => configText(model, name) ?? []))].join(" or ") || undefined;
  };
  return { database: level("database"), schema: level("schema"), alias: configText(model, "alias") };
}

/** Its table's name, as far as the config decides it. */
export function tableName(model: Model, adapters: readonly string[]): string {
  const { database, schema, alias } = tablePlace(model, adapters);
  return [database, schema ?? (database && "<default schema>"), alias ?? model.name].filter(Boolean).join(".");
}

/** Whether it is a PIT, a bridge or a view: made from other tables of the vault, so that a rebuild loses nothing. */
export function isDerived({ table }: Model): boolean {
  return !table.keepsHistory && table.kind !== "stage" && table.kind !== "calendar";
}

const REPLACING_STRATEGIES = new Set(["insert_overwrite", "microbatch", "replace_where"]);

/**
 * The setting by which new rows replace loaded ones, if there is one. A `unique_key` that includes the whole grain
 * replaces nothing, because the macros never return a row that is already loaded.
 */
export function replacementRule(
  model: Model,
): { key: "incremental_strategy" | "unique_key"; value: string } | undefined {
  const strategy = configText(model, "incremental_strategy") ?? "";
  if (REPLACING_STRATEGIES.has(strategy)) return { key: "incremental_strategy", value: strategy };
  const names = configText(model, "unique_key")?.split(",");
  if (!names || strategy === "append") return undefined;
  const ids = names.map((name) => columnId(name.trim())).sort();
  const { grain } = model.table;
  const holdsGrain = grain.length > 0 && grain.every((name) => ids.includes(columnId(name)));
  return holdsGrain ? undefined : { key: "unique_key", value: ids.join(", ") };
}
