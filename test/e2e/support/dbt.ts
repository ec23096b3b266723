import { existsSync } from "node:fs";
import { connect } from "node:net";
import { json } from "node:stream/consumers";
import { inject } from "vitest";
import { driverFolder, VENV, venvProgram } from "../../../scripts/lib/python.mjs";
import { type Result, run } from "./process.ts";

export interface DbtCommand {
  cwd: string;
  args: string[];
  env: Record<string, string>;
}

/** Runs dbt, through the server of the test run where there is one. */
export function runDbt(command: DbtCommand, venv = VENV): Promise<Result> {
  const socket = inject("dbtSocket");
  return socket && venv === VENV ? askServer(socket, command) : runProgram(command, venv);
}

function askServer(socket: string, command: DbtCommand) {
  const connection = connect(socket);
  connection.write(`${JSON.stringify(command)}\n`);
  return json(connection) as Promise<Result>;
}

function runProgram({ cwd, args, env }: DbtCommand, venv: string) {
  // Without a driver on the library path, dbt 2 downloads one.
  const folder = driverFolder(venv);
  const driver = existsSync(folder) ? { LD_LIBRARY_PATH: folder, DYLD_LIBRARY_PATH: folder } : {};
  return run(venvProgram("dbt", venv), args, { cwd, env: { ...env, ...driver } });
}
