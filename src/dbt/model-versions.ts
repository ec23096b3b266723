import { cached, lazy } from "../base/collections.ts";
import { asList, isMapping, type Mapping } from "../base/value.ts";
import { contentsOf, declared } from "./contents.ts";
import type { Project } from "./project.ts";

export function latestVersionOf(entry: Mapping): Mapping | undefined {
  const versions = asList(entry.versions).filter(isMapping);
  const stated = versions.find(({ v }) => String(v) === String(entry.latest_version));
  return stated ?? versions.toSorted((a, b) => Number(a.v) - Number(b.v)).at(-1);
}

interface VersionedModels {
  /** The SQL file's name for `model`, which is its latest version, and for `model v2`. */
  files: ReadonlyMap<string, string>;
  /** The default table name, by the SQL file's name. */
  tables: ReadonlyMap<string, string>;
}

/** The models that a properties file gives `versions`. */
export const versionedModels = cached((project: Project): VersionedModels => {
  const files = new Map<string, string>();
  const tables = new Map<string, string>();
  const nodeFiles = contentsOf(project).nodeFiles;
  const existing = lazy(() => new Set(nodeFiles().map(({ name }) => name)));
  for (const entry of declared(project, "models", "versions") ?? []) {
    const latest = latestVersionOf(entry);
    for (const version of asList(entry.versions).filter(isMapping)) {
      const table = `${entry.name}_v${version.v}`;
      // The latest version's file may have the model's plain name.
      const usual = version === latest && !existing().has(table) ? entry.name : table;
      const file = String(version.defined_in ?? usual);
      files.set(`${entry.name} v${version.v}`, file);
      if (version === latest) files.set(String(entry.name), file);
      tables.set(file, table);
    }
  }
  return { files, tables };
});
