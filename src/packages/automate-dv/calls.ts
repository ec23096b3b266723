import { compareVersions } from "../../base/version.ts";
import { keysOf } from "../../config/schema.ts";
import type { Project } from "../../dbt/project.ts";
import type { CallConventions, ModelType } from "../package.ts";
import { PACKAGE_KEYS } from "./config-keys.ts";
import { MODEL_TYPES } from "./model-types.ts";
import { versionOf } from "./versions.ts";

/** Version 0.9.0 put these in the middle of the signatures. */
const SINCE_0_9 = new Set(["src_extra_columns", "null_columns"]);

export function callsOf(name: string): CallConventions {
  return {
    signatures: (type, project) => signatures(type, project, name),
    formerNames: (type, project) => formerNames(type, project, name),
    // The macros refuse `none` for a payload, and the stage takes only `none` for the flag's default.
    meansAbsent: (type, argument, value) =>
      value === null ? type.whenAbsent?.[argument] === undefined : argument !== "include_source_columns",
    hashMacros: [
      "hash",
      "hash_columns",
      "hash_alg_md5",
      "hash_alg_sha1",
      "hash_alg_sha256",
      "standard_column_wrapper",
      "null_expression",
      "concat_ws",
    ],
    shared: ["include_source_columns", "src_start_date", "src_end_date", "src_eff", "src_ldts", "src_source"],
    settings: (project) => ({ keys: PACKAGE_KEYS, places: placesRead(versionOf(project, name)) }),
  };
}

export function formerNames(type: ModelType | undefined, project: Project, name: string): Record<string, string> {
  const isOldPit = type === MODEL_TYPES.pit && compareVersions(versionOf(project, name), "0.9.0") < 0;
  return isOldPit ? { stage_tables_ldts: "stage_tables" } : {};
}

function signatures({ schema }: ModelType, project: Project, name: string): (readonly string[])[] {
  const [now, before] = [keysOf(schema), keysOf(schema).filter((key) => !SINCE_0_9.has(key))];
  if (compareVersions(versionOf(project, name), "0.9.0") < 0) return [before];
  const isCertain = name !== "dbtvault" || project.packages.some((found) => found.name === name && found.version);
  return isCertain ? [now] : [now, before];
}

function placesRead(version: string): ("top" | "meta")[] {
  if (compareVersions(version, "0.11.3") < 0) return ["top"];
  return compareVersions(version, "0.11.5") < 0 ? ["top", "meta"] : ["meta", "top"];
}
