import { hash } from "node:crypto";
import { readdirSync } from "node:fs";
import { posix, resolve } from "node:path";
import type { Diagnostic } from "../base/diagnostics/diagnostic.ts";
import { asList, isMapping, type Mapping, mappingAt, own } from "../base/value.ts";
import { allows, exactVersion, newestAllowed } from "../base/version-range.ts";
import { releaseIn } from "./package-releases.ts";
import { type DbtPackage, PROJECT_FILE, type Project } from "./project.ts";
import { readText } from "./read-text.ts";
import { readDbtYaml } from "./read-yaml.ts";
import { filesBelow } from "./scan.ts";

const LOCK_FILE = "package-lock.yml";

/** An entry of `packages.yml` or `dependencies.yml`. */
interface ListedPackage extends DbtPackage {
  /** The versions that it allows. */
  bounds: readonly string[];
  /** Whether the entry or the lock file names the one version that `dbt deps` installs. */
  isPinned: boolean;
  revision?: string;
}

/** The installed packages, then those that are only listed. A broken package list is dbt's to report. */
export function findPackages(root: string, installFolder: string): DbtPackage[] {
  const listed = listedPackages(root);
  const installed = foldersIn(resolve(root, installFolder)).flatMap(
    (name) => packageIn(root, `${installFolder}/${name}`, listed) ?? [],
  );
  const byName = new Map(installed.map((found) => [found.name, found]));
  for (const { name, version, folder } of listed) if (!byName.has(name)) byName.set(name, { name, version, folder });
  return [...byName.values()];
}

/** What the project asks `dbt deps` to install. Within a range the lock file decides, and without one the upper end. */
export function listedPackages(root: string): ListedPackage[] {
  const listed = ["packages.yml", "dependencies.yml"].flatMap((file) => listedIn(root, file));
  const locked = listedIn(root, LOCK_FILE);
  return listed.map((entry) => {
    const version = locked.find(({ name }) => name === entry.name)?.version;
    const decides = !entry.isPinned && version !== undefined && allows(entry.bounds, version);
    return decides ? { ...entry, version, isPinned: true } : entry;
  });
}

/** Why the lock file cannot be read, if a package's version depends on it. Another version may get other arguments. */
export function lockFileErrors(root: string, packages: readonly DbtPackage[]): Diagnostic[] {
  const absent = packages.filter(({ folder }) => folder === undefined);
  const { value, diagnostics } = absent.length > 0 ? readDbtYaml(root, LOCK_FILE) : { diagnostics: [] };
  if (value || diagnostics.length === 0) return [];
  const isOpen = ({ name, isPinned }: ListedPackage) => !isPinned && absent.some((found) => found.name === name);
  return listedPackages(root).some(isOpen) ? diagnostics : [];
}

/** The project's packages as the next `dbt deps` leaves them. */
export function packagesAfterDeps({ root, packages }: Project): DbtPackage[] {
  const listed = listedPackages(root);
  return packages.map((found) => {
    const entry = listed.find(({ name }) => name === found.name);
    const isReplaced = entry && (entry.isPinned || (found.version && !allows(entry.bounds, found.version)));
    return isReplaced ? { ...found, version: entry.version } : found;
  });
}

function foldersIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}

function packageIn(root: string, folder: string, listed: readonly ListedPackage[] = []): DbtPackage | undefined {
  const settings = readDbtYaml(root, `${folder}/${PROJECT_FILE}`).value?.data;
  if (!isMapping(settings) || typeof settings.name !== "string") return undefined;
  const { name } = settings;
  const stated = exactVersion(String(settings.version));
  const pinned = listed.find((entry) => entry.name === name && entry.isPinned)?.version;
  return { name, version: stated && releaseIn(root, folder, name, stated, pinned), folder };
}

function listedIn(root: string, file: string): ListedPackage[] {
  const data = readDbtYaml(root, file).value?.data;
  return asList(mappingAt(data).packages)
    .filter(isMapping)
    .flatMap((entry) => listedPackage(root, entry) ?? []);
}

function listedPackage(root: string, entry: Mapping): ListedPackage | undefined {
  const local = typeof entry.local === "string" ? packageIn(root, entry.local) : undefined;
  if (local) return { ...local, bounds: [], isPinned: false };
  const address = entry.name ?? entry.package ?? entry.git ?? entry.private ?? entry.local;
  if (typeof address !== "string") return undefined;
  const name = posix.basename(address, ".git").replaceAll("-", "_").toLowerCase();
  // A git revision may be a branch or a commit, which only looks like a number.
  const bounds = asList(entry.version ?? exactVersion(String(entry.revision))).map(String);
  const isPinned = bounds.length === 1 && bounds.every((bound) => exactVersion(bound) !== undefined);
  return { name, version: newestAllowed(bounds), bounds, isPinned, revision: entry.revision?.toString() };
}

/** The vars of widely used packages that change what their macros compute, and that do not bear the package's name. */
const PACKAGE_VARS: Record<string, readonly string[]> = { dbt_utils: ["surrogate_key_treat_nulls_as_empty_strings"] };

/** A text that changes when a listed package's macros may: with its version or revision, its vars, or a local one's files. */
export function packageState({ root, vars }: Project, name: string): string | undefined {
  const entry = listedPackages(root).find((found) => found.name === name);
  const known = own(PACKAGE_VARS, name);
  if (!entry && !known) return undefined;
  const settings = Object.entries(vars).filter(([key]) => key.startsWith(name) || known?.includes(key));
  const texts = macroTexts(root, entry?.folder);
  const digest = hash("sha256", JSON.stringify([settings, texts])).slice(0, 12);
  return `${entry?.version ?? entry?.revision ?? ""} ${digest}`;
}

/** A local package outside the project is skipped, since the copy of an earlier commit lacks it. */
function macroTexts(root: string, folder: string | undefined): (string | undefined)[] {
  if (folder === undefined || folder.startsWith("..")) return [];
  const files = filesBelow(root, `${folder}/macros`)?.files.filter((file) => file.endsWith(".sql")) ?? [];
  return files.map((file) => readText(root, file).value?.text.replaceAll("\r", ""));
}
