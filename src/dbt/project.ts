import type { Place } from "../base/diagnostics/place.ts";
import type { Mapping } from "../base/value.ts";

export const PROJECT_FILE = "dbt_project.yml";

/** The endings of a file of SQL. A project has files with a Jinja ending only if its flag lets dbt read them. */
export const SQL_FILE = /\.sql(\.(j2|jinja2?))?$/i;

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
  /** The version of dbt that wrote the newest artifact. */
  lastRun?: string;
  dbt: DbtRange;
  /** The vars that the project's models see. */
  vars: Mapping;
  /** Where dbt takes them from. */
  varsBlock: VarsBlock;
  /** The environment that dbt would run in: that of the shell, with what a `.env` file adds. */
  env: Environment;
  /** The environment without `.env`, for the programs that dbtv-gen starts: a project's file must not control them. */
  shellEnv: Environment;
  /** Whether `.dbtignore` hides a file from dbt. */
  ignores(path: string): boolean;
}

/** The versions of dbt that may run a project. An end that is absent is open. */
export interface DbtRange {
  oldest?: string;
  newest?: string;
}

/** The `vars` key of `dbt_project.yml` or `vars.yml`, as written. */
export interface VarsBlock {
  file: string;
  vars: Mapping;
  place: Place;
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
