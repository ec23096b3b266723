import type { Mapping } from "../base/value.ts";

/** Adds the default materialization, where neither the model's config nor `dbt_project.yml` gives one. */
export function withMaterialization(own: Mapping, inherited: Mapping, materialized: string): Mapping {
  return "materialized" in own || "materialized" in inherited ? own : { materialized, ...own };
}
