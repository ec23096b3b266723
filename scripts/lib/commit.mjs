import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { hasNodePackages, NPM_CI } from "./node-packages.mjs";
import { capture, npm, ROOT } from "./run.mjs";

/** Unpacks a commit of this repository into an empty folder, and builds it there. */
export function buildCommit(commit, folder) {
  capture("git", ["archive", "--output", join(folder, "commit.tar"), commit]);
  capture("tar", ["-xf", "commit.tar"], { cwd: folder });
  if (hasNodePackages(folder)) symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"), "junction");
  else npm(NPM_CI, { cwd: folder });
  npm(["run", "--silent", "build"], { cwd: folder });
}
