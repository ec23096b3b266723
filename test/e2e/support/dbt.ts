import { VENV, venvProgram } from "../../../scripts/lib/python.mjs";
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
  if (venv !== VENV || process.platform !== "linux") return run(venvProgram("dbt", venv), args, { cwd, env });
  server ??= startJsonServer(VENV, "dbt_server.py");
  return server({ cwd, args, env });
}
