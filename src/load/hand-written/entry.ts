import { isMapping, type Mapping, mappingOf, own, type Value } from "../../base/value.ts";
import type { Remark } from "../../config/drafts.ts";
import type { OptionLayers } from "../../config/options.ts";
import { keysOf } from "../../config/schema.ts";
import { materializedElsewhere } from "../../dbt/declared-config.ts";
import { inheritedConfig } from "../../dbt/model-config.ts";
import type { Project } from "../../dbt/project.ts";
import { defaultPackage, packageNamed } from "../../packages/index.ts";
import { isRenderedLate } from "../../packages/model-text.ts";
import type { MacroPackage, ModelType } from "../../packages/package.ts";
import type { Original } from "./originals.ts";
import type { Meaning } from "./read-model.ts";
import { type Settings, settingsIn } from "./settings.ts";
import { surroundings } from "./sql.ts";
import { isTextual, spelling, type Term } from "./term.ts";

/** An item of `models` that stands for a hand-written model. */
export interface ImportedEntry {
  original: Original<Meaning>;
  name: string;
  options: Mapping;
  config: Mapping;
  arguments: Mapping;
  wrapper: string | undefined;
  remarks: Remark[];
  /** What its `dbtv-gen` comments say. Their options are also in `options`. */
  settings: Settings;
}

type Defaults = OptionLayers["merged"];

const LAST_STEPS = new Set(["hashed_columns", "ranked_columns"]);

/** The entry for a config with these defaults. It leaves out what they give, and undoes what the model never had. */
export function entryFor(original: Original<Meaning>, defaults: Defaults, project: Project): ImportedEntry {
  const { reading } = original;
  const { comments, wrapper } = surroundings(reading);
  const prefix = defaults.use_prefix
    ? (own(defaults.prefixes?.table ?? undefined, reading.macro.typeName) ?? reading.type.prefix)
    : "";
  const hasPrefix = original.name.startsWith(prefix) && original.name !== prefix;
  const settings = settingsIn(original);
  const { columns: _, ...ownOptions } = settings.data;
  const remarks = reading.remarks.filter(({ text }) => !settings.layers.some((layer) => layer.text === text));
  return {
    original,
    name: hasPrefix ? original.name.slice(prefix.length) : original.name,
    options: { ...optionsOf(reading, defaults, project), ...(hasPrefix ? {} : { use_prefix: false }), ...ownOptions },
    config: beyond(configOf(original, project), (defaults.config ?? {}) as Mapping, true),
    arguments: argumentsOf(reading, (defaults.arguments ?? {}) as Mapping),
    wrapper,
    remarks: [...comments.map((text) => ({ text, path: [] })), ...remarks],
    settings,
  };
}

function optionsOf({ macro }: Meaning, defaults: Defaults, project: Project): Mapping {
  const options: Mapping = {};
  const usual = defaults.package === undefined ? defaultPackage(project) : packageNamed(defaults.package);
  const custom = macro.custom ? macro.name : null;
  if (usual !== macro.package) options.package = macro.package.name;
  if (defaults.target_path) options.target_path = "";
  if ((own(defaults.custom_macros ?? undefined, macro.typeName) ?? null) !== custom)
    options.custom_macros = { [macro.typeName]: custom };
  return options;
}

function argumentsOf({ arguments: given, type }: Meaning, defaults: Mapping): Mapping {
  const keys = keysOf(type.schema);
  const inherited = Object.entries(defaults).filter(([key]) => inherits(type, key));
  // Source models come first, and a stage's hashed and ranked columns last. The rest keep the macro's order.
  const rank = (key: string) =>
    key.startsWith("source_model") ? -2 : keys.indexOf(key) + (LAST_STEPS.has(key) ? keys.length : 0);
  const ordered = [...given].sort(([a], [b]) => rank(a) - rank(b));
  return beyond(
    mappingOf(new Map(ordered.map(([key, term]) => [key, configured(term)]))),
    Object.fromEntries(inherited),
    false,
  );
}

/** A new config lists its entries in the order of the package's model types, so stages come first. */
export function entryRank(macroPackage: MacroPackage | undefined, type: string): number {
  return Object.keys(macroPackage?.modelTypes ?? {}).indexOf(type);
}

/** Whether a default argument reaches a model of this type. */
export function inherits({ schema, neverInherits }: ModelType, argument: string): boolean {
  return keysOf(schema).includes(argument) && !neverInherits?.includes(argument);
}

function configOf({ name, path, reading }: Original<Meaning>, project: Project): Mapping {
  const entries = [...reading.config].map(([key, term]): [string, Value] => [key, configValue(key, term)]);
  const config = mappingOf(new Map(entries));
  if ("materialized" in config) return config;
  if (materializedElsewhere(project, name)) return { materialized: null, ...config };
  const isView = !("materialized" in inheritedConfig(project, path));
  return isView && reading.type.materialized !== "view" ? { materialized: "view", ...config } : config;
}

function configValue(key: string, term: Term): Value {
  if (key !== "meta" || !(term instanceof Map)) return configured(term, isRenderedLate(key));
  return mappingOf(new Map([...term].map(([name, item]) => [name, configured(item)])));
}

/** A null would remove the key, so `none` is passed as Jinja. `asTyped` is for text that dbt renders itself, later. */
function configured(term: Term, asTyped = false): Value {
  const inner = (item: Term): Value => {
    if (Array.isArray(item)) return item.map(inner);
    if (item instanceof Map) return mappingOf(new Map([...item].map(([key, value]) => [key, inner(value)])));
    if (item === undefined) return "{{ undefined }}";
    return isTextual(item) && !(asTyped && typeof item === "string") ? spelling(item) : item;
  };
  return inner(term) ?? "{{ none }}";
}

/** What has to be put on top of `defaults` to get `wanted`. */
function beyond(wanted: Mapping, defaults: Mapping, mergesMeta: boolean): Mapping {
  const result = new Map(Object.entries(wanted));
  for (const [key, given] of Object.entries(defaults)) {
    const value = own(wanted, key) ?? null;
    if (JSON.stringify(value) === JSON.stringify(given)) result.delete(key);
    else if (mergesMeta && key === "meta" && isMapping(value) && isMapping(given))
      result.set(key, beyond(value, given, false));
    else result.set(key, value);
  }
  return mappingOf(result);
}
