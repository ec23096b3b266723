import { posix } from "node:path";
import { asList, mappingAt } from "../base/value.ts";
import { compareVersions } from "../base/version.ts";
import { allows, newestAllowed, oldestAllowed } from "../base/version-range.ts";
import { artifactMetadata, modifiedAt } from "./file-facts.ts";
import type { DbtRange, Project } from "./project.ts";

export interface DbtVersion {
  /** `1.9` stands for the last release of 1.9. Absent for the newest dbt. */
  version?: string;
  /** `dbt_version`, an artifact's path, `require-dbt-version` or `default`. */
  from: string;
}

/** How one version of dbt wants tests written. No single spelling passes in all of them. */
export interface TestSyntax {
  testsKey: "tests" | "data_tests";
  /** Whether a test's arguments stand under `arguments:`. */
  nestsArguments: boolean;
}

const ARTIFACTS = ["manifest.json", "run_results.json", "catalog.json"];

/** The dbt that will read the project. `option` is the config's `dbt_version`. */
export function findDbtVersion(project: Project, option?: string): DbtVersion {
  if (option !== undefined) return { version: option, from: "dbt_version" };
  return fromArtifacts(project) ?? fromRequirement(project) ?? { from: "default" };
}

/**
 * Uses the same sources as `findDbtVersion`, but a requirement stays a range: `<3.0.0` does not say that dbt 2 runs.
 * The version of the last run is ignored if the requirement excludes it.
 */
export function dbtRangeOf(project: Pick<Project, "settings" | "lastRun">, option?: string): DbtRange {
  const { lastRun } = project;
  const bounds = requirementOf(project);
  const exact = option ?? (lastRun !== undefined && allows(bounds, lastRun) ? lastRun : undefined);
  if (exact !== undefined) return { oldest: exact, newest: lastRelease(exact) };
  return { oldest: oldestAllowed(bounds), newest: newestAllowed(bounds) };
}

export function isDbt2({ oldest = "1" }: DbtRange): boolean {
  return compareVersions(oldest, "2.0.0") >= 0;
}

/** Whether dbt may be this version or a later one. */
export function mayReach({ newest }: DbtRange, version: string): boolean {
  return newest === undefined || compareVersions(newest, version) >= 0;
}

/** The command that writes `catalog.json`. */
export function catalogCommand({ dbt }: Pick<Project, "dbt">): string {
  return isDbt2(dbt) ? "dbt compile --write-catalog" : "dbt docs generate";
}

export function testSyntaxOf(project: Project, { version }: DbtVersion): TestSyntax {
  const atLeast = (least: string) => version === undefined || compareVersions(lastRelease(version), least) >= 0;
  const flag = String(mappingAt(project.settings.flags).require_generic_test_arguments_property);
  // dbt 2 has no such flag.
  const lacksFlag = version !== undefined && atLeast("2.0.0");
  const turnedOff = /^(false|no|off)$/i.test(flag) && !lacksFlag;
  const turnedOn = /^(true|yes|on)$/i.test(flag);
  return {
    testsKey: atLeast("1.8.0") ? "data_tests" : "tests",
    nestsArguments: !turnedOff && atLeast(turnedOn ? "1.10.5" : "1.10.8"),
  };
}

function lastRelease(version: string): string {
  return `${/\d+(\.\d+)*/.exec(version)?.[0]}.999.999`;
}

/** The dbt version in the newest artifact. An older one, such as the catalog, may date from before an upgrade. */
export function fromArtifacts({ root, paths }: Pick<Project, "root" | "paths">): Required<DbtVersion> | undefined {
  const newestFirst = ARTIFACTS.map((name) => posix.join(paths.target, name))
    .map((file) => ({ file, time: modifiedAt(root, file) ?? 0 }))
    .sort((a, b) => b.time - a.time);
  for (const { file } of newestFirst) {
    const version = /"dbt_version"\s*:\s*"(\d[^"]*)"/.exec(artifactMetadata(root, file))?.[1];
    if (version) return { version, from: file };
  }
  return undefined;
}

function fromRequirement(project: Project): DbtVersion | undefined {
  const bounds = requirementOf(project);
  if (bounds.length === 0) return undefined;
  return { version: newestAllowed(bounds)?.replace(/\.x$/, ""), from: "require-dbt-version" };
}

function requirementOf({ settings }: Pick<Project, "settings">): string[] {
  return asList(settings["require-dbt-version"]).map(String);
}
