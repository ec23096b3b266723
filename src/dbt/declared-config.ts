import { cached } from "../base/collections.ts";
import { asList, isMapping, type Mapping, mappingAt } from "../base/value.ts";
import { declared } from "./contents.ts";
import { configKey, layerConfig, layeredOn } from "./model-config.ts";
import { latestVersionOf } from "./model-versions.ts";
import type { Project } from "./project.ts";

/** A `config` block with only the keys of a test. Most properties files have no other kind, and need not be parsed. */
const TEST_CONFIG = /^( *)config:[^\n{]*\n(?:\1 +(?:severity|where|tags):.*\r?\n)+(?!\1 |\s*#|\r?\n\1 )/gm;

function mayConfigureModels(text: string): boolean {
  return text.includes("config") && /\bconfig["']?\s*:/.test(text.replace(TEST_CONFIG, ""));
}

/**
 * The config that the properties files give each model, by the name of its SQL file. In dbt it takes precedence over
 * `dbt_project.yml`, and `config()` over it. Undefined where a file that may give some cannot be read.
 */
const declaredConfigs = cached((project: Project): ReadonlyMap<string, Mapping> | undefined => {
  const entries = declared(project, "models", mayConfigureModels);
  return entries && new Map(entries.flatMap(byFile));
});

/** Whether a properties file gives a model's materialization. If one of those files is unreadable, any model's may be. */
export function materializedElsewhere(project: Project, name: string): boolean {
  const configs = declaredConfigs(project);
  return !configs || configs.get(name)?.materialized !== undefined;
}

/** Each version has a file of its own, and the latest one's may bear the model's plain name. */
function byFile(entry: Mapping): [string, Mapping][] {
  const versions = asList(entry.versions).filter(isMapping);
  const latest = latestVersionOf(entry);
  const files = [
    { file: entry.name, version: latest?.defined_in === undefined ? latest : undefined },
    ...versions.map((version) => ({ file: version.defined_in ?? `${entry.name}_v${version.v}`, version })),
  ];
  return files.map(({ file, version }) => [String(file), layerConfig(configOf(entry), configOf(version))]);
}

function configOf(block: Mapping | undefined): Mapping {
  const entries = Object.entries(mappingAt(block?.config)).filter(([, value]) => value !== null);
  return Object.fromEntries(entries.map(([key, value]) => [configKey(key), value]));
}

/** A model's config as dbt will see it. `own` is what its `config()` call holds. */
export function effectiveConfigOf(project: Project, name: string, inherited: Mapping, own: Mapping): Mapping {
  const declared = declaredConfigs(project)?.get(name);
  return withDbtDefault(layeredOn(declared ? layerConfig(inherited, declared) : inherited)(own));
}

const withDbtDefault = cached(
  (config: Mapping): Mapping => ({ ...config, materialized: config.materialized ?? "view" }),
);
