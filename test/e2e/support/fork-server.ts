import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { linkPackages, missingPackages } from "../../../scripts/lib/dbt-packages.mjs";
import { venvProgram } from "../../../scripts/lib/python.mjs";
import { ENV } from "./process.ts";

const beside = (name: string) => fileURLToPath(new URL(name, import.meta.url));

/** Starts fork_server.py for a whole test run, on systems where forking is safe. */
export async function startForkServer(folder: string) {
  if (process.platform !== "linux" || !existsSync(venvProgram("python"))) return undefined;
  const project = join(folder, "warm-up");
  cpSync(beside("warm-up"), project, { recursive: true });
  const packages = ["automate_dv", "dbt_utils", "datavault4dbt"];
  linkPackages(project, missingPackages(packages) ? [] : packages);

  const socket = join(folder, "dbt.socket");
  const env = { ...ENV, DBT_LOG_LEVEL_FILE: "none" };
  const args = [beside("fork_server.py"), socket, project];
  const server = spawn(venvProgram("python"), args, { env, stdio: ["pipe", "pipe", "inherit"] });
  const closed = once(server, "close");
  await Promise.race([once(server.stdout, "data"), closed]);
  server.stdout.resume();

  async function stop() {
    server.stdin.end();
    await closed;
  }
  return { socket, stop };
}
