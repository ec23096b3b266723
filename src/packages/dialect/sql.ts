// Names, constants and config for SQL that must mean the same on every warehouse.

import type { Mapping } from "../../base/value.ts";
import { hasJinja, replaceOutputs } from "../../syntax/jinja/search.ts";
import { jinjaString } from "../../syntax/jinja/write.ts";
import { bareName, isQuotedName } from "../../syntax/sql/names.ts";
import type { Relation } from "../../vault/table.ts";

/** A name in the quotes of the warehouse that dbt runs on. All of it stays text. */
export function quotedName(name: string): string {
  return `{{ dbtv_quote(${jinjaString(name)}) }}`;
}

/** The same for a name from a config, in which Jinja is rendered. */
export function quotedTemplate(name: string): string {
  const quote = "{{ dbtv_dialect().quote }}";
  return hasJinja(name) ? `${quote}${name}${quote}` : quotedName(name);
}

/** A name as a config has it. Its quotes become the warehouse's, since Spark and BigQuery read `"x"` as a string. */
export function portableName(name: string): string {
  if (name[0] !== '"' && name[0] !== "`") return name;
  if (!hasJinja(name)) return isQuotedName(name) ? quotedName(bareName(name)) : name;
  return isQuotedName(replaceOutputs(name, () => "x")) ? quotedTemplate(name.slice(1, -1)) : name;
}

/** Whether a text can stand between apostrophes on every warehouse, and in Jinja, without an escape. */
export function needsNoEscape(text: string): boolean {
  return !/['\\{\p{Cc}]/u.test(text);
}

/** A string constant with exactly this text. */
export function portableString(text: string): string {
  return needsNoEscape(text) ? `'${text}'` : `{{ dbtv_string(${jinjaString(text)}) }}`;
}

/** The `ref` or `source` call for a relation. */
export function relationSql({ name, source }: Relation): string {
  return source === undefined
    ? `{{ ref(${jinjaString(name)}) }}`
    : `{{ source(${jinjaString(source)}, ${jinjaString(name)}) }}`;
}

/** The config that makes a model only insert. It is empty where the project has chosen how the model is loaded. */
export function appendingConfig({ materialized, incremental_strategy, unique_key }: Mapping): Mapping {
  const appends = materialized === "incremental" && !incremental_strategy && !unique_key;
  return appends ? { incremental_strategy: "{{ dbtv_append_strategy() }}" } : {};
}
