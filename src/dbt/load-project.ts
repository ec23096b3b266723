import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { diagnostic, type Result } from "../base/diagnostics/diagnostic.ts";
import { leavesRoot, relativeTo } from "../base/paths.ts";
import { errorCode, reasonFor } from "../base/system-error.ts";
import { asList, isMapping, type Mapping, mappingAt } from "../base/value.ts";
import { dbtRangeOf, fromArtifacts, mayReach } from "./dbt-version.ts";
import { ignoredBy } from "./dbtignore.ts";
import { withDotEnv } from "./dot-env.ts";
import { dbtVariable, withEnvVars } from "./env-var.ts";
import { findPackages, lockFileErrors } from "./packages.ts";
import { type Environment, PROJECT_FILE, type Project, type ProjectPaths } from "./project.ts";
import { readText } from "./read-text.ts";
import { readDbtYaml } from "./read-yaml.ts";
import { type Listing, scanFolder } from "./scan.ts";
import { readVars, VARS_FILE_SINCE } from "./vars.ts";

export interface ProjectRequest {
  cwd: string;
  env: Environment;
  projectPath?: string;
  targetFolder?: string;
}

export function loadProject(request: ProjectRequest): Result<Project> {
  const { value: root, diagnostics: notFound } = findRoot(request);
  if (root === undefined) return { diagnostics: notFound };
  const { value: document, diagnostics } = readDbtYaml(root, PROJECT_FILE);
  if (!document) return { diagnostics };
  const { data: settings, place } = document;
  if (!isMapping(settings) || settings.name === undefined || typeof settings.name === "object") {
    const hint = "Add a line such as: name: my_project";
    return {
      diagnostics: [diagnostic("bad-project-file", `${PROJECT_FILE} gives the project no name.`, place.locate(), hint)],
    };
  }
  const env = environmentOf(root, settings, request);
  const name = withEnvVars(String(settings.name), env);
  const paths = pathsOf(root, settings, { ...request, env });
  const scan = scanProject(root, paths, settings);
  if (!scan.value) return { diagnostics: scan.diagnostics };
  const packages = findPackages(root, paths.packages);
  const brokenLock = lockFileErrors(root, packages);
  if (brokenLock.length > 0) return { diagnostics: brokenLock };
  const ignores = ignoredBy(readText(root, ".dbtignore").value?.text ?? "");
  const lastRun = fromArtifacts({ root, paths })?.version;
  const found = { root, name, settings, place, paths, packages, lastRun, env, shellEnv: request.env, ignores };
  return underDbt({ ...found, ...scan.value });
}

/** The project as its version of dbt reads it. `option` is the `dbt_version` of the configs, once those are read. */
export function underDbt(project: Omit<Project, "dbt" | "vars" | "varsBlock">, option?: string): Result<Project> {
  const dbt = dbtRangeOf(project, option);
  const { value: vars, diagnostics } = readVars({ ...project, dbt });
  return { value: vars && { ...project, dbt, ...vars }, diagnostics };
}

function environmentOf(root: string, settings: Mapping, request: ProjectRequest): Environment {
  const env = withDotEnv(root, request.env);
  if (env === request.env) return env;
  const lastRun = fromArtifacts({ root, paths: pathsOf(root, settings, request) })?.version;
  return mayReach(dbtRangeOf({ settings, lastRun }), VARS_FILE_SINCE) ? env : request.env;
}

function findRoot({ cwd, env, projectPath }: ProjectRequest): Result<string> {
  const variable = dbtVariable(env, "PROJECT_DIR");
  const given = projectPath || env[variable];
  for (let folder = resolve(cwd, given ?? ""); ; folder = dirname(folder)) {
    if (existsSync(join(folder, PROJECT_FILE))) return { value: folder, diagnostics: [] };
    if (given || dirname(folder) === folder) break;
  }
  const named = projectPath ? given : `${given}, which ${variable} names`;
  const message = `There is no ${PROJECT_FILE} in ${given ? named : "this folder or any above it"}.`;
  const hint =
    "Run dbtv-gen inside a dbt project, or name its folder with --project-path. dbt init makes a new project.";
  return { diagnostics: [diagnostic("no-project", message, undefined, hint)] };
}

function pathsOf(root: string, settings: Mapping, { env, targetFolder }: ProjectRequest): ProjectPaths {
  const folders = (fallback: string, ...keys: string[]) => {
    const given = keys.map((key) => settings[key]).find((value) => value !== undefined && value !== null);
    return asList(given ?? fallback).map((path) => relativeTo(root, withEnvVars(String(path), env)));
  };
  const models = folders("models", "model-paths", "source-paths");
  const seeds = folders("seeds", "seed-paths", "data-paths");
  const snapshots = folders("snapshots", "snapshot-paths");
  const macros = folders("macros", "macro-paths");
  const tests = folders("tests", "test-paths");
  const others = [...folders("analyses", "analysis-paths"), ...folders("functions", "function-paths")];
  const target = targetFolder || env[dbtVariable(env, "TARGET_PATH")];
  return {
    models,
    seeds,
    snapshots,
    macros,
    tests,
    resources: [...models, ...seeds, ...snapshots, ...macros, ...tests, ...others],
    target: target ? relativeTo(root, target) : (folders("target", "target-path")[0] ?? "target"),
    packages: folders("dbt_packages", "packages-install-path")[0] ?? "dbt_packages",
  };
}

function scanProject(root: string, paths: ProjectPaths, settings: Mapping): Result<Listing> {
  // The default folders are skipped too, since they remain on disk after a flag or a setting names other ones.
  const skipped = [paths.target, paths.packages, "target", "dbt_packages", "dbt_modules"].filter(
    (path) => !leavesRoot(path) && !paths.resources.includes(path),
  );
  const readsJinjaFiles = mappingAt(settings.flags).allow_jinja_file_extensions === true;
  try {
    return { value: scanFolder(root, skipped, paths.resources, readsJinjaFiles), diagnostics: [] };
  } catch (error) {
    if (!errorCode(error)) throw error;
    const file = relativeTo(root, (error as NodeJS.ErrnoException).path ?? ".");
    return {
      diagnostics: [diagnostic("unreadable-file", `The folder ${file} cannot be read: ${reasonFor(error)}.`, { file })],
    };
  }
}
