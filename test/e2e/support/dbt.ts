import { existsSync } from "node:fs";
import { driverFolder, VENV, venvProgram } from "../../../scripts/lib/python.mjs";
import { startJsonServer } from "./json-server.ts";
import { type Result, run } from "./process.ts";

export interface DbtCommand {
  cwd: string;
  args: string[];
  env: Record<string, string>;
}

let server: ReturnType<typeof startJsonServer> | undefined;

/** Runs dbt. Importing it takes seconds, so a test file does that once, on systems where forking is safe. */
export function runDbt({ cwd, args, env }: DbtCommand, venv = VENV): Promise<Result> {
  // Without a driver on the library path, dbt 2 downloads one.
  const folder = driverFolder(venv);
  const driver = existsSync(folder) ? { LD_LIBRARY_PATH: folder, DYLD_LIBRARY_PATH: folder } : {};
  if (venv !== VENV || process.platform !== "linux")
    return run(venvProgram("dbt", venv), args, { cwd, env: { ...env, ...driver } });
  server ??= startJsonServer(VENV, "dbt_server.py");
  return server({ cwd, args, env });
}
