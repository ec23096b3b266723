import { cached } from "../base/collections.ts";
import { asList, isMapping, type Mapping, own, type Value } from "../base/value.ts";
import { declared } from "./contents.ts";
import type { Project } from "./project.ts";

/**
 * What the properties files give one config key, by the name of the model's SQL file. In dbt that goes before
 * `dbt_project.yml`, and after `config()`. Undefined where a file that may give it cannot be read.
 */
function declaredConfig(key: string): (project: Project) => ReadonlyMap<string, Value> | undefined {
  return cached((project: Project) => {
    const entries = declared(project, "models", key);
    return entries && new Map(entries.flatMap((entry) => byFile(entry, key)));
  });
}

export const declaredMaterializations = declaredConfig("materialized");
export const declaredAliases = declaredConfig("alias");

/** Whether a properties file gives a model's materialization. If one of those files is unreadable, any model's may be. */
export function materializedElsewhere(project: Project, name: string): boolean {
  return declaredMaterializations(project)?.has(name) ?? true;
}

/** Each version has a file of its own, and the latest one's may bear the model's plain name. */
function byFile(entry: Mapping, key: string): [string, Value][] {
  const valueIn = (block: Mapping | undefined) => (isMapping(block?.config) ? own(block.config, key) : undefined);
  const versions = asList(entry.versions).filter(isMapping);
  const latest =
    versions.find(({ v }) => String(v) === String(entry.latest_version)) ??
    versions.toSorted((a, b) => Number(a.v) - Number(b.v)).at(-1);
  const files = [
    { file: entry.name, version: latest?.defined_in === undefined ? latest : undefined },
    ...versions.map((version) => ({ file: version.defined_in ?? `${entry.name}_v${version.v}`, version })),
  ];
  return files.flatMap(({ file, version }): [string, Value][] => {
    const value = valueIn(version) ?? valueIn(entry) ?? null;
    return value === null ? [] : [[String(file), value]];
  });
}
