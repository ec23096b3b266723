import { cached, memoized } from "../base/collections.ts";
import type { Mapping } from "../base/value.ts";

/** Adds the default materialization, where neither the model's config nor `dbt_project.yml` gives one. */
export function withMaterialization(own: Mapping, inherited: Mapping, materialized: string): Mapping {
  return "materialized" in own || "materialized" in inherited ? own : materializing(own)(materialized);
}

/** Most models have only their folder's config, so they can share the result. */
const materializing = cached((own: Mapping) => memoized((materialized: string) => ({ materialized, ...own })));
