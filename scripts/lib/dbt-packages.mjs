// The real macro packages, which the tests, the benchmarks and the recording of the shop run.
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, isAbsolute, join, resolve } from "node:path";
import { StepError } from "./run.mjs";

/** The entries of a packages.yml, by the name of the folder that each is installed in. */
const PINS = {
  automate_dv: { package: "Datavault-UK/automate_dv", version: "0.11.5" },
  dbt_utils: { package: "dbt-labs/dbt_utils", version: "1.3.0" },
  datavault4dbt: { package: "ScalefreeCOM/datavault4dbt", version: "2.0.0" },
};

function userCache() {
  const { XDG_CACHE_HOME = "", LOCALAPPDATA } = process.env;
  if (isAbsolute(XDG_CACHE_HOME)) return XDG_CACHE_HOME;
  if (process.platform === "win32") return LOCALAPPDATA || join(homedir(), "AppData", "Local");
  return join(homedir(), ".cache");
}

export const cacheFolder = () => join(userCache(), "dbtv-gen", "packages");

export const packagesFolder = () => resolve(process.env.DBT_PACKAGES || cacheFolder());

const absentFrom = (folder, names) => names.filter((name) => !existsSync(join(folder, name, "dbt_project.yml")));

/** Which of these packages are missing and how to get them, or undefined if all are there. */
export function missingPackages(names) {
  const absent = absentFrom(packagesFolder(), names);
  if (absent.length === 0) return undefined;
  const remedy = process.env.DBT_PACKAGES ? "unset DBT_PACKAGES and run npm run packages" : "run npm run packages";
  return `${packagesFolder()} lacks ${absent.join(" and ")}; ${remedy}`;
}

/** Makes the packages part of a dbt project, as `dbt deps` would. */
export function linkPackages(project, names) {
  for (const name of names) {
    mkdirSync(join(project, "dbt_packages"), { recursive: true });
    symlinkSync(join(packagesFolder(), name), join(project, "dbt_packages", name), "junction");
  }
}

function replaceFolder(folder, replacement, backup) {
  if (existsSync(folder)) renameSync(folder, backup);
  try {
    renameSync(replacement, folder);
  } catch (error) {
    if (existsSync(backup)) renameSync(backup, folder);
    throw error;
  }
}

/** Has `runDeps(project)` install into a scratch project, so that a failed download leaves the cache as it was. */
export function fillCache(runDeps) {
  const cache = cacheFolder();
  mkdirSync(dirname(cache), { recursive: true });
  // Beside the cache, because a folder cannot be renamed to another file system.
  const project = mkdtempSync(`${cache}-new-`);
  try {
    writeFileSync(join(project, "dbt_project.yml"), "name: macro_packages\n");
    writeFileSync(join(project, "packages.yml"), JSON.stringify({ packages: Object.values(PINS) }));
    runDeps(project);
    const installed = join(project, "dbt_packages");
    const absent = absentFrom(installed, Object.keys(PINS));
    if (absent.length > 0) throw new StepError(`dbt deps did not install ${absent.join(" and ")}.`);
    replaceFolder(cache, installed, join(project, "previous"));
  } finally {
    rmSync(project, { recursive: true, force: true });
  }
}
