import type { Place } from "../../base/diagnostics/place.ts";
import { isMapping, type Value } from "../../base/value.ts";
import type { Model } from "../../vault/model.ts";

/** The config keys that AutomateDV or plain_sql reads and dbt does not know. */
export const PACKAGE_KEYS = new Set([
  "is_auto_end_dating",
  "apply_source_filter",
  "only_new_snapshots",
  "timestamp_field",
  "period",
  "start_date",
  "stop_date",
  "date_source_models",
  "rank_column",
  "rank_source_models",
]);

/** One of the package's own config keys, wherever it stands. */
export function packageConfig(
  { effectiveConfig: config }: Pick<Model, "effectiveConfig">,
  key: string,
): Value | undefined {
  return (isMapping(config.meta) ? config.meta[key] : undefined) ?? config[key];
}

export function placeOfPackageConfig(model: Model, key: string): Place {
  return model.option(["config", key], ["config", "meta", key]);
}
