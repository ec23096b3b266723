import { compareVersions } from "../../base/version.ts";
import type { Project } from "../../dbt/project.ts";

export const NAME = "datavault4dbt";
export const NEWEST = "2.0.0";

export function knownVersion(project: Project): string | undefined {
  return project.packages.find(({ name }) => name === NAME)?.version;
}

/** Whether the project has this version of the package or a later one. An unknown version counts as the newest. */
export function hasVersion(project: Project, version: string): boolean {
  return compareVersions(knownVersion(project) ?? NEWEST, version) >= 0;
}
