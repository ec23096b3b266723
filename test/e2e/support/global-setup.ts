import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { TestProject } from "vitest/node";
import { findPostgres, startPostgres } from "../../../scripts/lib/postgres.mjs";
import { startForkServer } from "./fork-server.ts";

declare module "vitest" {
  interface ProvidedContext {
    scratchFolder: string;
    postgresPort: number | undefined;
    dbtSocket: string | undefined;
    hasWarehouses: boolean | undefined;
  }
}

/** One scratch folder, one Postgres and one dbt serve a whole run. KEEP_PROJECTS=1 leaves the folder for a look afterwards. */
export default async function setup(project: TestProject) {
  const scratchFolder = realpathSync(mkdtempSync(join(tmpdir(), "dbtv-gen-e2e-")));
  const programs = findPostgres();
  const postgres = programs ? await startPostgres(programs) : undefined;
  const dbt = await startForkServer(scratchFolder);
  project.provide("dbtSocket", dbt?.socket);
  project.provide("scratchFolder", scratchFolder);
  project.provide("postgresPort", postgres?.port);

  return async () => {
    await dbt?.stop();
    await postgres?.stop();
    if (process.env.KEEP_PROJECTS) console.log(`The tests' dbt projects are in ${scratchFolder}`);
    else rmSync(scratchFolder, { recursive: true, force: true });
  };
}
