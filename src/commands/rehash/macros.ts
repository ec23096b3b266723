import { Describer, placeOf } from "../../changes/migrations/describe.ts";
import type { ColumnPlan, TablePlan } from "../../changes/migrations/format.ts";
import { packagesView } from "../../changes/migrations/macro-file.ts";
import type { HashRecipe } from "../../changes/migrations/recipes/recipe.ts";
import { digest } from "../../changes/migrations/signature.ts";
import type { TableWork } from "../../changes/migrations/work.ts";
import type { Workspace } from "../../load/workspace.ts";
import { renderTemplate } from "../../output/template.ts";
import type { Rehasher } from "../../packages/rehashing.ts";
import { jsonAsText } from "../../syntax/jinja/json.ts";
import { jinjaLiteral } from "../../syntax/jinja/write.ts";
import { isQuotedName } from "../../syntax/sql/names.ts";
import type { Model } from "../../vault/model.ts";

export interface RehashWork {
  recipes: readonly HashRecipe[];
  /** Hubs, then links, then satellites. */
  tables: readonly TableWork[];
  /** What is built from those tables, and is built again afterwards. */
  rebuilt: readonly Model[];
}

/** The file holds a renamed copy of the migration macros, so that it works with or without `dbtv_migrate.sql`. */
export function rehashMacros({ project, vault }: Workspace, rehasher: Rehasher, work: RehashWork): string {
  const { maps, tables } = new Describer(work.tables, {
    project,
    earlier: project,
    vault,
    formerOf: (model) => model,
    markOf: () => undefined,
    // The old settings are unknown, so the keys may have ignored letter case.
    mayPartSpellings: () => true,
  });
  const places = (test: (model: Model) => boolean) => work.rebuilt.filter(test).map((model) => placeOf(model, project));
  const plan = {
    maps,
    tables: tables.map(withOldHashes),
    views: places(({ effectiveConfig }) => effectiveConfig.materialized === "view"),
    // dbt ignores --full-refresh for these.
    rebuilt: places(({ effectiveConfig: config }) => config.materialized === "incremental" && "full_refresh" in config),
  };
  const text = renderTemplate("datavault4dbt/rehash", {
    ...packagesView(work.tables.map(({ now }) => now)),
    json: jsonAsText(plan),
    adapters: jinjaLiteral([...rehasher.adapters]),
    selection: digest(tables.map(({ model }) => model)),
  });
  return text.replaceAll("dbtv_migration_", "dbtv_rehashing_");
}

function withOldHashes(table: TablePlan): TablePlan {
  const old = table.columns
    .filter(({ join, hash }) => join || hash)
    .map(({ name }): ColumnPlan => ({ name: deprecated(name), role: "deprecated", was: name }));
  return { ...table, columns: [...table.columns, ...old] };
}

function deprecated(column: string): string {
  return isQuotedName(column) ? `${column.slice(0, -1)}_deprecated${column.slice(-1)}` : `${column}_deprecated`;
}
