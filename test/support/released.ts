import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { RELEASED } from "../../scripts/lib/release/observe.mjs";

/** What scripts/record-release.mjs recorded of each release. */
export const RELEASES = readdirSync(RELEASED)
  .filter((name) => name !== "inputs")
  .map((commit) => {
    const folder = join(RELEASED, commit);
    const read = (name) => readFileSync(join(folder, name), "utf8");
    const readJson = (name) => JSON.parse(read(name));
    return { commit, folder, read, readJson, project: (name) => join(folder, "projects", name) };
  });
