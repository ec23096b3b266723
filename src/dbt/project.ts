import type { Place } from "../base/diagnostics/place.ts";
import type { Mapping } from "../base/value.ts";

export const PROJECT_FILE = "dbt_project.yml";

/** What dbt knows of a project. All paths but `root` are relative to it, with `/`. */
export interface Project {
  root: string;
  name: string;
  /** `dbt_project.yml` as written, its Jinja unrendered. */
  settings: Mapping;
  place: Place;
  paths: ProjectPaths;
  /** The project's own SQL, Python, CSV and YAML files, sorted. */
  files: readonly string[];
  /** The folders that were searched for them, as absolute paths. */
  folders: readonly string[];
  packages: readonly DbtPackage[];
  /** The vars that the project's models see. */
  vars: Mapping;
  /** The environment that dbt would run in. */
  env: Environment;
  /** Whether `.dbtignore` hides a file from dbt. */
  ignores(path: string): boolean;
}

export type Environment = Readonly<Record<string, string | undefined>>;

export interface ProjectPaths {
  models: readonly string[];
  seeds: readonly string[];
  snapshots: readonly string[];
  macros: readonly string[];
  tests: readonly string[];
  /** Every folder in which dbt reads YAML files as properties. */
  resources: readonly string[];
  target: string;
  packages: string;
}

export interface DbtPackage {
  /** Its macro namespace, such as `automate_dv`. */
  name: string;
  /** Absent where neither the installed package nor the package list pins one. */
  version?: string;
  /** Where it is installed. Absent where it is only listed. */
  folder?: string;
}

/** Whether a path is one of these folders or lies below one. */
export function isInside(path: string, folders: readonly string[]): boolean {
  return folders.some((folder) =>
    folder === "." ? !path.startsWith("../") : path === folder || path.startsWith(`${folder}/`),
  );
}
