import { compareVersions } from "../../../base/version.ts";
import { listed } from "../../../base/words.ts";
import { adaptersOf, runsOnlyOn } from "../../../dbt/adapters.ts";
import type { Project } from "../../../dbt/project.ts";
import type { Model } from "../../../vault/model.ts";
import type { Finding, Inventory, Rule } from "../../../vault/rule.ts";
import { hasOwnPort, isUnpinned } from "../../ported.ts";
import { MODEL_TYPES } from "../model-types.ts";
import { versionOf } from "../versions.ts";

const FIRST_FOUR = ["stage", "hub", "link", "sat"];

/** The version from which a macro runs on a warehouse; undefined for never. */
function supportedSince(adapter: string, { type }: Model): string | undefined {
  if (adapter === "snowflake") return "0.7.0";
  if (adapter === "bigquery" || adapter === "sqlserver") return "0.8.0";
  if (adapter === "postgres" || adapter === "databricks") return FIRST_FOUR.includes(type) ? "0.9.0" : "0.9.7";
  // AlloyDB takes the macros of Postgres. So does Redshift, but it lacks their BYTEA.
  return adapter === "alloydb" ? "0.9.0" : undefined;
}

/** Other warehouses are served by forks, which have no version, and by macros of the project's own. */
function isPorted(project: Project, inventory: Inventory): boolean {
  const isFork = ["automate_dv", "dbtvault"].some((name) => isUnpinned(project, name));
  return isFork || hasOwnPort(project, inventory, Object.keys(MODEL_TYPES));
}

export const unsupportedByAdapter: Rule = {
  code: "unsupported-by-adapter",
  *checkModel(model, { project, inventory }) {
    if (adaptersOf(project).length === 0 || model.customMacro) return;
    const version = versionOf(project, model.package);
    const isTooOld = (adapter: string) => compareVersions(version, supportedSince(adapter, model) ?? "999") < 0;
    if (!runsOnlyOn(project, isTooOld)) yield* missingMaterialization(model, project);
    else if (!isPorted(project, inventory)) yield missingMacro(model, version, adaptersOf(project));
  },
};

function missingMacro(model: Model, version: string, adapters: readonly string[]): Finding {
  const where = listed(adapters, "or");
  const since = adapters.map((adapter) => supportedSince(adapter, model)).find(Boolean);
  const otherwise =
    where === "duckdb" ? "Set package: plain_sql, or run with --package plain_sql." : "Choose another package.";
  return {
    message: `${model.package} ${version} cannot build ${model.name} on ${where}.`,
    hint: since ? `Upgrade to ${since} or later in packages.yml.` : otherwise,
    location: model.place.at("model_type").locate(),
    cause: since ?? where,
  };
}

function missingMaterialization(model: Model, project: Project): Finding[] {
  const materialized = String(model.effectiveConfig.materialized);
  if (!materialized.startsWith("vault_insert_by_") || !runsOnlyOn(project, (adapter) => adapter === "sqlserver"))
    return [];
  const message = `${model.name} is materialized as ${materialized}, which ${model.package} does not offer on sqlserver.`;
  const location = model.option(["config", "materialized"]).locate();
  return [{ message, hint: "Set materialized: incremental.", location }];
}
