import { type Mapping, mergeDeep } from "../../base/value.ts";
import { configure as configureAutomateDv, isRebuilt } from "../automate-dv/configure.ts";
import type { ModelType } from "../package.ts";
import { addsOnlyNewSnapshots } from "./new-snapshots.ts";

/** The version of AutomateDV whose rows plain_sql loads. */
const VERSION = "0.11.5";

/** These two empty the table and fill it again, as dbt's own `table` does. */
const REFILLING = ["pit_incremental", "bridge_incremental"];

/** AutomateDV's config, so that changing the package is all that it takes to switch. */
export function configure(type: ModelType, own: Mapping, inherited: Mapping): Mapping {
  const config = configureAutomateDv(type, own, inherited, VERSION);
  if (!isRebuilt(type) || !REFILLING.includes(String(config.materialized ?? inherited.materialized))) return config;
  return { ...config, materialized: addsOnlyNewSnapshots(mergeDeep(inherited, config)) ? "incremental" : "table" };
}
