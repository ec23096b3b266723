import { isMapping, type Mapping, type Value } from "../../base/value.ts";
import { compareVersions } from "../../base/version.ts";
import { withMaterialization } from "../materialization.ts";
import type { ModelType } from "../package.ts";
import { PACKAGE_KEYS } from "./config-keys.ts";
import { MODEL_TYPES } from "./model-types.ts";

/** `version` is undefined for a fork. It is then unknown where the package reads its keys, so they are not moved. */
export function configure(type: ModelType, own: Mapping, inherited: Mapping, version: string | undefined): Mapping {
  // A folder-wide `incremental` is meant for hubs and satellites: it would make these two append their rows again.
  const appends = isRebuilt(type) && inherited.materialized === "incremental";
  const config = withMaterialization(own, appends ? {} : inherited, type.materialized);
  return version === undefined ? config : withPackageKeys(config, compareVersions(version, "0.11.3") >= 0);
}

/** Whether each run writes all of the table's rows. */
export function isRebuilt(type: ModelType): boolean {
  return type.schema === MODEL_TYPES.pit.schema || type.schema === MODEL_TYPES.bridge.schema;
}

/** dbt deprecates unknown keys at the top of a config, but before 0.11.3 the package reads them nowhere else. */
function withPackageKeys(config: Mapping, underMeta: boolean): Mapping {
  if (!Object.keys(config).some((key) => key === "meta" || PACKAGE_KEYS.has(key))) return config;
  const { meta = {}, ...top } = config;
  if (!isMapping(meta)) return config;
  const isMoved = ([key]: [string, Value]) => PACKAGE_KEYS.has(key);
  const [from, to] = underMeta ? [top, meta] : [meta, top];
  const moved = Object.entries(from).filter(isMoved);
  if (moved.length === 0) return config;
  const left = Object.fromEntries(Object.entries(from).filter((entry) => !isMoved(entry)));
  const joined = { ...Object.fromEntries(moved), ...to };
  const [newTop, newMeta] = underMeta ? [left, joined] : [joined, left];
  return Object.keys(newMeta).length > 0 ? { ...newTop, meta: newMeta } : newTop;
}
