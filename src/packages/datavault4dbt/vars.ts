import { cached } from "../../base/collections.ts";
import { isMapping, own, type Value } from "../../base/value.ts";
import { adaptersOf } from "../../dbt/adapters.ts";
import { isDbt2 } from "../../dbt/dbt-version.ts";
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

/** What 1.x calls them. It has no others, and only on Fabric do they have the package's name in front. */
const FORMER_NAMES = {
  concat_string: "concat_string",
  quote_character: "quote",
  null_placeholder_string: "null_placeholder_string",
};

/** The types of an unset `hash_datatype` that are no text. */
const BINARY_HASHES = {
  fabric: "VARBINARY(16)",
  sqlserver: "VARBINARY(16)",
  synapse: "BINARY(16)",
  exasol: "HASHTYPE",
};

export const HASH_FLAGS = {
  hashkey_input_case_sensitive: false,
  // The package documents true, but spells it TRUE, which only dbt 2 knows. To dbt 1 it is an undefined name.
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

/** The var from which the project's version of the package reads one of `HASH_TEXTS` on a warehouse, if it does. */
export function textVarName(project: Project, name: string, adapter: string): string | undefined {
  if (hasVersion(project, "2.0.0")) return varName(name);
  const former = own(FORMER_NAMES, name);
  return former && adapter === "fabric" ? varName(former) : former;
}

export const hashSettings = cached((project: Project): Record<string, string> => {
  const hash = asText(varOf(project, "hash") ?? "MD5");
  const unset = { ...HASH_FLAGS, [CASE_SENSITIVE]: isDbt2(project.dbt) };
  const flags = Object.entries(unset).map(([name, absent]) => [
    varName(name),
    flagText(varOf(project, name) ?? absent),
  ]);
  return {
    [varName("hash")]: own(SAME_ALGORITHM, hash) ?? hash,
    [varName("hash_datatype")]: hashDatatype(project),
    ...Object.fromEntries([...hashTexts(project), ...flags]),
    // 2.0.0 escapes its inputs in another way.
    ...(knownVersion(project) ? { [`${NAME} version`]: hasVersion(project, "2.0.0") ? "2" : "1" } : {}),
  };
});

/** Where the warehouse is unknown, the names of all of them count. */
function hashTexts(project: Project): [string, string][] {
  const adapters = adaptersOf(project).length > 0 ? adaptersOf(project) : ["", "fabric"];
  return Object.entries(HASH_TEXTS).flatMap(([name, absent]) =>
    adapters
      .flatMap((adapter) => textVarName(project, name, adapter) ?? [])
      .map((key): [string, string] => [key, asText(own(project.vars, key) ?? absent)]),
  );
}

function hashDatatype(project: Project): string {
  const adapters = adaptersOf(project).length > 0 ? adaptersOf(project) : [""];
  const types = adapters.map((adapter) => {
    const type = asText(varOf(project, "hash_datatype") ?? own(BINARY_HASHES, adapter) ?? "").toUpperCase();
    // All text types hold the same digits.
    return /BINARY|BYTE|HASHTYPE|RAW|\{/.test(type) ? type : "text";
  });
  return [...new Set(types)].sort().join(" or ");
}

/** The settings that go into keys, and those that go into hashdiffs. */
export const settingsByPurpose = cached((project: Project): Record<Hash["purpose"], Record<string, string>> => {
  const without = (prefix: string) =>
    Object.fromEntries(Object.entries(hashSettings(project)).filter(([name]) => !name.startsWith(varName(prefix))));
  return { key: without("hashdiff_"), hashdiff: without("hashkey_") };
});
