import { cached } from "../../base/collections.ts";
import { own } from "../../base/value.ts";
import { runsOnlyOn } from "../../dbt/adapters.ts";
import type { Project } from "../../dbt/project.ts";
import { hasJinja } from "../../syntax/jinja/search.ts";
import type { Hash, HashSettings, Var } from "../../vault/table.ts";

const DEFAULTS = {
  hash: "md5",
  concat_string: "||",
  null_placeholder_string: "^^",
  hash_content_casing: "upper",
  enable_native_hashes: "false",
  null_key_required: "-1",
  null_key_optional: "-2",
};

/** The end date of a relationship that is open. */
export const OPEN_END: Var = { var: "max_datetime", usual: "9999-12-31" };

/** The record source of ghost records, whose default has the name of the package. */
export function ghostSourceOf(packageName: string): Var {
  return { var: "system_record_value", usual: packageName === "dbtvault" ? "DBTVAULT_SYSTEM" : "AUTOMATE_DV_SYSTEM" };
}

/** A var of the package, as text, with its default where the project sets none. */
export function varOf(project: Project, name: keyof typeof DEFAULTS): string {
  return String(own(project.vars, name) ?? DEFAULTS[name]);
}

export const hashSettings = cached((project: Project) => ({
  hash: algorithm(varOf(project, "hash")),
  concat_string: varOf(project, "concat_string"),
  null_placeholder_string: varOf(project, "null_placeholder_string"),
  hash_content_casing: varOf(project, "hash_content_casing").toLowerCase(),
  enable_native_hashes: nativeHashes(project),
}));

/** The package takes any name that it does not know for MD5. */
function algorithm(name: string): string {
  if (hasJinja(name)) return name;
  return /^sha1?$/i.test(name) ? name.toLowerCase() : "md5";
}

/** Where a hash is binary whatever the vars say. A block that a project adds to the dialect layer may read them. */
const BINARY_HASHES = ["duckdb", "postgres", "snowflake", "sqlserver"];

/** Any text counts as true, as it does in Jinja. */
function nativeHashes(project: Project): string {
  const given = own(project.vars, "enable_native_hashes");
  if (!given || runsOnlyOn(project, (adapter) => BINARY_HASHES.includes(adapter))) return "false";
  return hasJinja(String(given)) ? String(given) : "true";
}

/**
 * The settings that affect a hash of one column. It has no separator, and as a key it has no null placeholder either.
 */
export const settingsForOneValue = cached((project: Project): Record<Hash["purpose"], HashSettings> => {
  const { concat_string, ...hashdiff } = hashSettings(project);
  const { null_placeholder_string, ...key } = hashdiff;
  return { key, hashdiff };
});
