import { cachedOnce } from "../../base/collections.ts";
import { compareVersions } from "../../base/version.ts";
import type { Project } from "../../dbt/project.ts";

const RENAMED = "0.9.6";

export function newestOf(name: string): string {
  return name === "dbtvault" ? "0.9.5" : "0.11.5";
}

/** The version that a project has, else the newest. Version 0.9.6 calls itself 0.9.5, but has the new name. */
export const versionOf = cachedOnce(findVersion);

function findVersion(project: Project, name: string): string {
  const version = project.packages.find((found) => found.name === name)?.version ?? newestOf(name);
  return name !== "dbtvault" && compareVersions(version, RENAMED) < 0 ? RENAMED : version;
}
