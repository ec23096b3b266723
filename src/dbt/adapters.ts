import { posix, resolve } from "node:path";
import { cached } from "../base/collections.ts";
import { isMapping, type Mapping, mappingAt, own } from "../base/value.ts";
import { dbtVariable, withEnvVars } from "./env-var.ts";
import { artifactMetadata } from "./file-facts.ts";
import type { Project } from "./project.ts";
import { readDbtYaml } from "./read-yaml.ts";

/**
 * The warehouses that a project runs on, such as `postgres`: those of its profile's targets, else that of dbt's last
 * run. Empty where neither is found. The profile in the home folder is left alone, since it holds passwords and
 * differs from one person to the next.
 */
export const adaptersOf = cached((project: Project): readonly string[] => {
  const fromProfile = ofEveryTarget(project, ({ type }) => type);
  return fromProfile.length > 0 ? fromProfile : fromManifest(project);
});

/** The warehouses that the catalog may be of: that of dbt's last run, else those of the project. */
export const catalogAdaptersOf = cached((project: Project): readonly string[] => {
  const lastRun = fromManifest(project);
  return lastRun.length > 0 ? lastRun : adaptersOf(project);
});

function fromManifest({ root, paths }: Project): string[] {
  const manifest = artifactMetadata(root, posix.join(paths.target, "manifest.json"));
  return /"adapter_type"\s*:\s*"(\w+)"/.exec(manifest)?.slice(1) ?? [];
}

/** The default schemas of the profile's targets, in lower case. Empty where one cannot be told. */
export const targetSchemasOf = cached((project: Project) =>
  ofEveryTarget(project, ({ schema, dataset }) => schema ?? dataset),
);

/** One setting of all the profile's targets. Empty if it is unknown for any target: a partial list would mislead. */
function ofEveryTarget({ root, env, settings }: Project, read: (target: Mapping) => unknown): string[] {
  const profiles = readDbtYaml(root, resolve(profilesFolder({ root, env }), "profiles.yml")).value?.data;
  const profileName = env[dbtVariable(env, "PROFILE")] || withEnvVars(String(settings.profile), env);
  const profile = own(mappingAt(profiles), profileName);
  const targets = Object.values(mappingAt(mappingAt(profile).outputs)).filter(isMapping);
  const names = targets.map((target) => withEnvVars(String(read(target) ?? ""), env).toLowerCase());
  return names.every((name) => /^\w+$/.test(name)) ? [...new Set(names)] : [];
}

/** Where `profiles.yml` is looked for, as an absolute path. */
export function profilesFolder({ root, env }: Pick<Project, "root" | "env">): string {
  return resolve(root, env[dbtVariable(env, "PROFILES_DIR")] ?? "");
}

/** Whether the project's warehouses are known, and each of them passes the test. */
export function runsOnlyOn(project: Project, test: (adapter: string) => boolean): boolean {
  const adapters = adaptersOf(project);
  return adapters.length > 0 && adapters.every(test);
}
