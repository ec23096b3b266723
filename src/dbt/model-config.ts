import { posix } from "node:path";
import { cached } from "../base/collections.ts";
import type { Path } from "../base/diagnostics/place.ts";
import { asList, isMapping, type Mapping, mergeDeep, own, type Value } from "../base/value.ts";
import { withEnvVars } from "./env-var.ts";
import { isInside, type Project } from "./project.ts";

/** The blocks under `models:` in `dbt_project.yml` that apply to a model's file, the outermost first. */
export function blocksFor(project: Project, file: string): { path: Path; block: Mapping }[] {
  const top = project.settings.models;
  if (!isMapping(top)) return [];
  const folder = project.paths.models.find((path) => isInside(file, [path]));
  const below = folder === undefined ? undefined : posix.relative(folder, file);
  const steps = below?.replace(/(\.sql)?\.\w+$/, "").split("/") ?? [];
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
  let config = NO_CONFIG;
  for (const { block } of blocksFor(project, file)) config = layeredOn(config)(settingsIn(block, project));
  return config;
}

export const NO_CONFIG: Mapping = Object.freeze({});

/** `layerConfig`, once for each pair. Most models of a folder have the same layers, and so share one result. */
export const layeredOn = cached((below: Mapping) => cached((above: Mapping) => layerConfig(below, above)));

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
    const typed = [`+${key}`, key].find(
      (spelling) => Object.hasOwn(block, spelling) && isSetting(spelling, block[spelling]),
    );
    if (typed) return [...path, typed];
  }
  return undefined;
}

/** Without a `+`, dbt takes a mapping for a folder, whatever its name. */
function isSetting(key: string, value: Value | undefined): boolean {
  return key.startsWith("+") || !isMapping(value);
}

const settingsByBlock = new WeakMap<Mapping, Mapping>();

function settingsIn(block: Mapping, project: Project): Mapping {
  const known = settingsByBlock.get(block);
  if (known) return known;
  const entries = Object.entries(block)
    .filter(([key, value]) => value !== null && isSetting(key, value))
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
