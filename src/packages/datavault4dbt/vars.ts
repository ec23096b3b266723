import { cached } from "../../base/collections.ts";
import { isMapping, own, type Value } from "../../base/value.ts";
import type { Project } from "../../dbt/project.ts";
import { hasJinja } from "../../syntax/jinja/search.ts";
import type { Hash } from "../../vault/table.ts";
import { hasVersion, knownVersion, NAME } from "./versions.ts";

const NAMES = {
  ldts_alias: "ldts",
  rsrc_alias: "rsrc",
  ledts_alias: "ledts",
  sdts_alias: "sdts",
  stg_alias: "stg",
  is_current_col_alias: "IS_CURRENT",
  is_active_alias: "is_active",
  snapshot_trigger_column: "is_active",
};

export const HASH_TEXTS = {
  concat_string: "||",
  quote_character: '"',
  null_placeholder_string: "^^",
  concat_string_replacement: "dv4dbt-concat-replacement",
  quote_character_replacement: "dv4dbt-quote-replacement",
  null_placeholder_string_replacement: "dv4dbt-null-replacement",
};

/** Before 1.5.0 these had other names, without the package's in front. */
const FORMER_NAMES = {
  concat_string: "concat_string",
  quote_character: "quote",
  null_placeholder_string: "null_placeholder_string",
};

export const HASH_FLAGS = {
  hashkey_input_case_sensitive: false,
  // The package documents true, but spells it TRUE, which Jinja takes for an undefined name.
  hashdiff_input_case_sensitive: false,
  hashdiff_use_trim: true,
};

export const CASE_SENSITIVE = "hashdiff_input_case_sensitive";

const SAME_ALGORITHM = { SHA: "SHA1", SHA2: "SHA256", SHA2_256: "SHA256" };

export function varName(name: string): string {
  return `${NAME}.${name}`;
}

export function varOf(project: Project, name: string): Value | undefined {
  return own(project.vars, varName(name));
}

/** The value on one warehouse of a var that may be a mapping by adapter. */
export function varOn(project: Project, name: string, adapter = ""): string | undefined {
  const given = varOf(project, name);
  const value = isMapping(given) ? own(given, adapter) : given;
  return value === undefined || value === null ? undefined : String(value);
}

/** What the project calls one of the columns that the package adds. */
export function aliasOf(project: Project, name: keyof typeof NAMES): string {
  return String(varOf(project, name) ?? NAMES[name]);
}

function asText(value: Value): string {
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}

/** Any text counts as true, as it does in Jinja. */
export function flagText(value: Value): string {
  return typeof value === "string" && hasJinja(value) ? value : String(Boolean(value));
}

export const hashSettings = cached((project: Project): Record<string, string> => {
  const hash = asText(varOf(project, "hash") ?? "MD5");
  const datatype = asText(varOf(project, "hash_datatype") ?? "").toUpperCase();
  const texts = Object.entries(HASH_TEXTS).map(([name, absent]) => {
    const key = (!hasVersion(project, "1.5.0") && own(FORMER_NAMES, name)) || varName(name);
    return [key, asText(own(project.vars, key) ?? absent)];
  });
  const flags = Object.entries(HASH_FLAGS).map(([name, absent]) => [
    varName(name),
    flagText(varOf(project, name) ?? absent),
  ]);
  return {
    [varName("hash")]: own(SAME_ALGORITHM, hash) ?? hash,
    // All text types hold the same digits.
    [varName("hash_datatype")]: /BINARY|BYTE|HASHTYPE|RAW|\{/.test(datatype) ? datatype : "text",
    ...Object.fromEntries([...texts, ...flags]),
    // 2.0.0 escapes its inputs in another way.
    ...(knownVersion(project) ? { [`${NAME} version`]: hasVersion(project, "2.0.0") ? "2" : "1" } : {}),
  };
});

/** The settings that go into keys, and those that go into hashdiffs. */
export const settingsByPurpose = cached((project: Project): Record<Hash["purpose"], Record<string, string>> => {
  const without = (prefix: string) =>
    Object.fromEntries(Object.entries(hashSettings(project)).filter(([name]) => !name.startsWith(varName(prefix))));
  return { key: without("hashdiff_"), hashdiff: without("hashkey_") };
});
