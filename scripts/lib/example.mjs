import { cpSync, readFileSync, statSync } from "node:fs";
import { join, relative } from "node:path";
import { ROOT } from "./run.mjs";

export const EXAMPLE = join(ROOT, "example-dbt-project");

/** What running dbt leaves in a project, and packages.yml, with which dbt would insist on `dbt deps`. */
export const NOT_COPIED = new Set(["target", "logs", "dbt_packages", "packages.yml", "package-lock.yml"]);

function isGenerated(path) {
  return /\.sql$|schema\.yml$/.test(path) && statSync(path).isFile() && readFileSync(path, "utf8").includes("dbtv-gen");
}

/** Copies the example without its generated files. */
export function copyExample(target) {
  const filter = (path) => !NOT_COPIED.has(relative(EXAMPLE, path)) && !isGenerated(path);
  cpSync(EXAMPLE, target, { recursive: true, filter });
}
