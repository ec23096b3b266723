import { cpSync, existsSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { capture, npm, ROOT } from "./run.mjs";

/** Copies what a commit of the work tree would hold, so that packing rebuilds the copy's dist/ and not ours. */
function copySources(target) {
  const files = capture("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"]).split("\0");
  for (const file of files.filter((name) => name && existsSync(join(ROOT, name)))) {
    cpSync(join(ROOT, file), join(target, file));
  }
}

/** Packs the work tree and installs the tarball under `folder`, as a user would. Returns the user's folder. */
export function installPacked(folder) {
  const sources = join(folder, "sources");
  copySources(sources);
  symlinkSync(join(ROOT, "node_modules"), join(sources, "node_modules"), "junction");
  npm(["pack", "--offline"], { cwd: sources, stdio: "pipe" });
  const tarball = readdirSync(sources).find((name) => name.endsWith(".tgz"));

  const user = join(folder, "user");
  mkdirSync(user);
  writeFileSync(join(user, "package.json"), "{}\n");
  npm(["install", "--offline", "--no-audit", "--no-fund", join(sources, tarball)], { cwd: user, stdio: "pipe" });
  return user;
}
