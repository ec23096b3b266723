import type { CallConventions } from "../package.ts";
import { REWRITE_NOTES } from "./working-form.ts";

export const CALLS: CallConventions = {
  // The other arguments have changed places from version to version.
  signatures: () => [["yaml_metadata"]],
  yamlArgument: "yaml_metadata",
  // `none` and an undefined value both switch off an argument that is on by default.
  meansAbsent: (type, argument) => type.whenAbsent?.[argument] === undefined,
  hashMacros: [
    "hash",
    "hash_columns",
    "hash_method",
    "hash_default_values",
    "attribute_standardise",
    "concattenated_standardise",
    "multi_active_concattenated_standardise",
  ],
  rewrites: REWRITE_NOTES,
  shared: [
    "ldts",
    "rsrc",
    "include_source_columns",
    "enable_ghost_records",
    "src_ldts",
    "src_rsrc",
    "ledts_alias",
    "add_is_current_flag",
    "disable_hwm",
    "snapshot_relation",
    "snapshot_trigger_column",
    "pit_type",
  ],
};
