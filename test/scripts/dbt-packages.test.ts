import { readdirSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { fillCache, missingPackages, packagesFolder } from "../../scripts/lib/dbt-packages.mjs";
import { folderWith, writeFiles } from "./support.ts";

const ALL = ["automate_dv", "datavault4dbt", "dbt_utils"];
let cache: string;

/** Stands in for `dbt deps`. */
const installs = (names) => (project) => {
  for (const name of names) writeFiles(project, { [`dbt_packages/${name}/dbt_project.yml`]: "" });
};

function fails(project) {
  installs(ALL)(project);
  throw new Error("no network");
}

beforeEach(() => {
  const home = folderWith({ "dbtv-gen/packages/earlier/dbt_project.yml": "" });
  cache = join(home, "dbtv-gen/packages");
  vi.stubEnv("XDG_CACHE_HOME", home);
  vi.stubEnv("DBT_PACKAGES", "");
});
afterEach(() => vi.unstubAllEnvs());

test("DBT_PACKAGES takes precedence over the cache, and is never filled", () => {
  expect(packagesFolder()).toBe(cache);
  const own = folderWith({});
  vi.stubEnv("DBT_PACKAGES", own);
  fillCache(installs(ALL));
  expect(missingPackages(["dbt_utils"])).toBe(`${own} lacks dbt_utils; unset DBT_PACKAGES and run npm run packages`);
});

test("a complete install replaces the cache", () => {
  expect(missingPackages(["dbt_utils"])).toBe(`${cache} lacks dbt_utils; run npm run packages`);
  fillCache(installs(ALL));
  expect(missingPackages(ALL)).toBeUndefined();
  expect(readdirSync(cache).sort()).toEqual(ALL);
});

test.each([
  ["failed", fails, "no network"],
  ["partial", installs(["automate_dv", "dbt_utils"]), "dbt deps did not install datavault4dbt."],
])("a %s install leaves the cache as it was, and no scratch folder", (_, runDeps, message) => {
  expect(() => fillCache(runDeps)).toThrow(message);
  expect(readdirSync(cache)).toEqual(["earlier"]);
  expect(readdirSync(join(cache, ".."))).toEqual(["packages"]);
});
