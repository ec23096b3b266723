import { cached } from "../../base/collections.ts";
import { type Mapping, own } from "../../base/value.ts";
import { wordSet } from "../../base/words.ts";
import type { Project } from "../../dbt/project.ts";
import type { Model } from "../../vault/model.ts";
import { adaptersFor } from "./describe/load-rules.ts";
import { varName, varOn } from "./vars.ts";

/** The arguments whose whole effect a `Table` shows. Any other counts as a setting with an unknown effect. */
const DESCRIBED = wordSet(
  `source_model source_models include_source_columns ldts rsrc sequence missing_columns prejoined_columns derived_columns
  hashed_columns multi_active_config hashkey business_keys ref_keys link_hashkey foreign_hashkeys payload parent_hashkey
  parent_ref_keys tracked_hashkey src_hashdiff src_ma_key src_payload src_ldts src_rsrc src_stg is_active_alias
  additional_columns disable_hwm`,
);

const DEFAULT_ARGUMENTS: Mapping = { source_is_single_batch: false, union_strategy: "all", enable_ghost_records: true };

/** The vars that loads read, beside those of hashes, names and ghost records, with their defaults on any warehouse. */
const VARS: Record<string, readonly string[]> = {
  limit_rows: ["false"],
  set_casing: [],
  oracle_varchar_size: ["32767"],
  include_derived_column_input_columns: ["true"],
  multi_source_models__execution_aware_loading: ["true"],
  use_premium_package: ["false"],
  timestamp_format: [
    "%Y-%m-%dT%H-%M-%S",
    "YYYY-MM-DDTHH24:MI:SS",
    "YYYY-mm-dd HH:MI:SS",
    "YYYY-MM-DD HH24:MI:SS",
    "yyyy-MM-dd HH:mm:ss",
    "%Y-%m-%d %H:%i:%s",
    "126",
  ],
  timestamp_default_dtype: [
    "TIMESTAMP_TZ",
    "TIMESTAMPTZ",
    "TIMESTAMP WITH TIME ZONE",
    "TIMESTAMP(3) WITH LOCAL TIME ZONE",
    "datetimeoffset",
  ],
};

/**
 * The default timestamp type on the warehouses where `VARS` cannot list it: on another warehouse, the same name would
 * mean a type without a time zone.
 */
const TIMESTAMP_TYPES: Record<string, string> = {
  bigquery: "TIMESTAMP",
  databricks: "TIMESTAMP",
  trino: "TIMESTAMP(6)",
  fabric: "datetime2(6)",
  sqlserver: "datetime2(7)",
};

export function undescribed({ type, arguments: args, table }: Model, project: Project): Mapping {
  // Without a hashdiff, a satellite compares its payload.
  const comparesPayload = table.kind === "satellite" && table.grain.length > table.key.length && !args.src_hashdiff;
  const hasOwnRule = (name: string) => table.loadRules?.some((rule) => rule.name === name);
  const isDescribed = (name: string) =>
    name === "src_payload" ? !comparesPayload : DESCRIBED.has(name) || hasOwnRule(name);
  const others = Object.entries(args).filter(
    ([name, value]) => !isDescribed(name) && value !== DEFAULT_ARGUMENTS[name],
  );
  return { model_type: type, ...Object.fromEntries(others), ...unusualVars(project) };
}

const unusualVars = cached((project: Project): Mapping => {
  const unusual = Object.entries(VARS).flatMap(([name, defaults]) => {
    const values = adaptersFor(project, name).flatMap((adapter) => {
      const value = varOn(project, name, adapter);
      const isDefault = value === undefined || defaults.includes(value) || value === own(TIMESTAMP_TYPES, adapter);
      return isDefault ? [] : value;
    });
    return values.length > 0 ? [[`the var ${varName(name)}`, values.join(", ")]] : [];
  });
  return Object.fromEntries(unusual);
});
