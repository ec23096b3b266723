// The settings whose effect `diff` cannot work out. Any that is not known to be harmless is one of them.

import { cached, memoized } from "../base/collections.ts";
import { type Mapping, mappingAt, type Value } from "../base/value.ts";
import { wordSet } from "../base/words.ts";
import { adaptersOf } from "../dbt/adapters.ts";
import type { JinjaContext } from "../dbt/jinja-context.ts";
import type { Project } from "../dbt/project.ts";
import { readText } from "../dbt/read-text.ts";
import { filesBelow } from "../dbt/scan.ts";
import { adapterConfigAliases } from "../dbt/warehouses/config-aliases.ts";
import { PACKAGES, packageNamed } from "../packages/index.ts";
import { hasJinja, normalizeJinja } from "../syntax/jinja/search.ts";
import type { Model } from "../vault/model.ts";
import type { Version } from "./version.ts";

/** They describe a table, or tune how it is stored or who may read it. */
const HARMLESS =
  wordSet(`tags meta docs description persist_docs grants copy_grants group access labels indexes contract static_analysis
  cluster_by liquid_clustered_by zorder automatic_clustering sort sort_type dist bind secure transient query_tag query_tags
  snowflake_warehouse databricks_compute databricks_tags freshness packages`);

/** Other code compares these, and knows their effect. */
const JUDGED = new Set([
  ...["materialized", "enabled", "alias", "schema", "database", "full_refresh", "pre_hook", "post_hook"],
  ...PACKAGES.flatMap(({ loadRuleKeys = [] }) => loadRuleKeys),
]);

/** They do nothing unless a model is loaded in place. */
export const INCREMENTAL_KEYS = ["unique_key", "incremental_strategy", "on_schema_change"];

/** A value as text, with the vars and macros that it uses. */
export function fingerprint(value: Value, jinja: JinjaContext): string {
  const texts = jinjaTextsIn(value);
  const behind = texts.flatMap((text) => [...jinja.dependenciesOf(text, "text").values()]);
  return [typeof value === "string" ? normalizeJinja(value) : JSON.stringify(value), ...behind].join(" ");
}

export function jinjaTextsIn(value: Value, found: string[] = []): string[] {
  if (typeof value === "string" && hasJinja(value)) found.push(value);
  if (typeof value === "object" && value !== null) for (const item of Object.values(value)) jinjaTextsIn(item, found);
  return found;
}

/** The config keys that may change what a run loads. A package's keys count the same under `meta` and beside it. */
export function significantConfig(config: Mapping, { project, jinja }: Version): Map<string, string> {
  const aliases = adapterConfigAliases(adaptersOf(project));
  const meta = Object.entries(mappingAt(config.meta)).filter(
    ([key]) => packageKeysOf(project).includes(key) || jinja.readsConfig(key),
  );
  const isSignificant = (key: string) => !HARMLESS.has(key) && !JUDGED.has(key) && !aliases.has(key);
  const entries = [...Object.entries(config), ...meta].filter(([key, value]) => value !== null && isSignificant(key));
  return new Map(entries.map(([key, value]) => [key, fingerprint(value, jinja)]));
}

const packageKeysOf = cached((project: Project) =>
  PACKAGES.flatMap(({ calls }) => [...(calls?.settings?.(project).keys ?? [])]),
);

/** The arguments, package vars and own templates that a model's `Table` does not account for. */
export function undescribedSettings(model: Model, { project, jinja }: Version): Map<string, string> {
  const given = Object.entries(packageNamed(model.package)?.undescribed(model, project) ?? {});
  const settings = new Map(given.map(([label, value]) => [label, fingerprint(value, jinja)]));
  const { templates } = model.options;
  if (templates !== undefined) settings.set("a template", templateTexts(project)(templates));
  return settings;
}

const templateTexts = cached((project: Project) =>
  memoized((folder: string) => {
    const files = filesBelow(project.root, folder)?.files.toSorted() ?? [];
    const visible = files.filter((file) => !file.includes("/."));
    return visible.map((file) => readText(project.root, file).value?.text.replaceAll("\r", "")).join("\n");
  }),
);
