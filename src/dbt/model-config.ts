import { posix } from "node:path";
import type { Path, Place } from "../base/diagnostics/place.ts";
import { asList, isMapping, type Mapping, mappingAt, mergeDeep, own, type Value } from "../base/value.ts";
import { withEnvVars } from "./env-var.ts";
import { isInside, type Project } from "./project.ts";

/** Config keys whose value is a mapping. Without a `+`, any other mapping is a folder. */
const MAPPING_KEYS = new Set(["meta", "vars", "grants", "docs", "persist_docs", "contract", "quoting", "column_types"]);

/** The blocks under `models:` in `dbt_project.yml` that apply to a model's file, the outermost first. */
function blocksFor(project: Project, file: string): { path: Path; block: Mapping }[] {
  const top = project.settings.models;
  if (!isMapping(top)) return [];
  const folder = project.paths.models.find((path) => isInside(file, [path]));
  const below = folder === undefined ? undefined : posix.relative(folder, file);
  const steps = below?.replace(/\.\w+$/, "").split("/") ?? [];
  const blocks = [{ path: ["models"], block: top }];
  for (const step of [project.name, ...steps]) {
    const outer = blocks.at(-1);
    const block = own(outer?.block, step);
    if (!outer || !isMapping(block)) break;
    blocks.push({ path: [...outer.path, step], block });
  }
  return blocks;
}

/** The config that `dbt_project.yml` gives the model in a file. */
export function inheritedConfig(project: Project, file: string): Mapping {
  let config: Mapping = {};
  for (const { block } of blocksFor(project, file)) config = layerConfig(config, settingsIn(block, project));
  return config;
}

/** One level of config over another. dbt runs the hooks of every level. */
export function layerConfig(below: Mapping, above: Mapping): Mapping {
  const config = mergeDeep(below, above);
  for (const key of ["pre_hook", "post_hook"]) {
    if (below[key] && above[key]) config[key] = [...asList(below[key]), ...asList(above[key])];
  }
  return config;
}

/** Where `dbt_project.yml` gives that model a config key, if it does. */
export function inheritedFrom(project: Project, file: string, key: string): Path | undefined {
  for (const { path, block } of blocksFor(project, file).reverse()) {
    const typed = [`+${key}`, key].find((spelling) => Object.hasOwn(block, spelling));
    if (typed) return [...path, typed];
  }
  return undefined;
}

export function placeOfVar({ place, settings, name }: Project, key: string): Place {
  const scoped = own(mappingAt(settings.vars), name);
  return isMapping(scoped) && key in scoped ? place.at("vars", name, key) : place.at("vars", key);
}

const settingsByBlock = new WeakMap<Mapping, Mapping>();

function settingsIn(block: Mapping, project: Project): Mapping {
  const known = settingsByBlock.get(block);
  if (known) return known;
  const entries = Object.entries(block)
    .filter(([key, value]) => value !== null && (key.startsWith("+") || !isMapping(value) || MAPPING_KEYS.has(key)))
    .map(([key, value]): [string, Value] => [
      configKey(key),
      typeof value === "string" ? withEnvVars(value, project.env) : value,
    ]);
  const settings = Object.fromEntries(entries);
  settingsByBlock.set(block, settings);
  return settings;
}

/** A key as `config()` takes it: `dbt_project.yml` has `+tags` and `post-hook`, and people write them here too. */
export function configKey(key: string): string {
  return key.replace(/^\+\s*/, "").replace(/^(pre|post)-hook$/, "$1_hook");
}
