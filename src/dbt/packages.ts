import { readdirSync } from "node:fs";
import { posix, resolve } from "node:path";
import { asList, isMapping, type Mapping, mappingAt } from "../base/value.ts";
import { exactVersion, newestAllowed } from "../base/version-range.ts";
import { type DbtPackage, PROJECT_FILE } from "./project.ts";
import { readDbtYaml } from "./read-yaml.ts";

/** The installed packages, then those that are only listed. A broken package list is dbt's to report. */
export function findPackages(root: string, installFolder: string): DbtPackage[] {
  const installed = foldersIn(resolve(root, installFolder)).flatMap(
    (name) => packageIn(root, `${installFolder}/${name}`) ?? [],
  );
  const byName = new Map(installed.map((found) => [found.name, found]));
  for (const found of listedPackages(root)) if (!byName.has(found.name)) byName.set(found.name, found);
  return [...byName.values()];
}

/** What the project asks `dbt deps` to install. */
export function listedPackages(root: string): DbtPackage[] {
  const listed = ["packages.yml", "dependencies.yml"].flatMap((file) => listedIn(root, file));
  const locked = listedIn(root, "package-lock.yml");
  return listed.map(({ name, version }) => ({
    name,
    version: version ?? locked.find((found) => found.name === name)?.version,
  }));
}

function foldersIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}

function packageIn(root: string, folder: string): DbtPackage | undefined {
  const settings = readDbtYaml(root, `${folder}/${PROJECT_FILE}`).value?.data;
  if (!isMapping(settings) || typeof settings.name !== "string") return undefined;
  return { name: settings.name, version: exactVersion(String(settings.version)), folder };
}

function listedIn(root: string, file: string): DbtPackage[] {
  const data = readDbtYaml(root, file).value?.data;
  return asList(mappingAt(data).packages)
    .filter(isMapping)
    .flatMap((entry) => listedPackage(root, entry) ?? []);
}

function listedPackage(root: string, entry: Mapping): DbtPackage | undefined {
  const local = typeof entry.local === "string" ? packageIn(root, entry.local) : undefined;
  const address = entry.name ?? entry.package ?? entry.git ?? entry.private ?? entry.local;
  if (local || typeof address !== "string") return local;
  const name = posix.basename(address, ".git").replaceAll("-", "_").toLowerCase();
  // A git revision may be a branch or a commit, which only looks like a number.
  const version = entry.version ?? exactVersion(String(entry.revision));
  return { name, version: newestAllowed(asList(version).map(String)) };
}
