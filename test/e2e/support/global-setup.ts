import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { TestProject } from "vitest/node";
import { findPostgres, startPostgres } from "../../../scripts/lib/postgres.mjs";

declare module "vitest" {
  interface ProvidedContext {
    scratchFolder: string;
    postgresPort: number | undefined;
    hasWarehouses: boolean | undefined;
  }
}

/** One scratch folder and one Postgres serve a whole run. KEEP_PROJECTS=1 leaves the folder for a look afterwards. */
export default async function setup(project: TestProject) {
  const scratchFolder = realpathSync(mkdtempSync(join(tmpdir(), "dbtv-gen-e2e-")));
  const programs = findPostgres();
  const postgres = programs ? await startPostgres(programs) : undefined;
  project.provide("scratchFolder", scratchFolder);
  project.provide("postgresPort", postgres?.port);

  return async () => {
    await postgres?.stop();
    if (process.env.KEEP_PROJECTS) console.log(`The tests' dbt projects are in ${scratchFolder}`);
    else rmSync(scratchFolder, { recursive: true, force: true });
  };
}
