import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";
import { VENV, venvProgram } from "../../../scripts/lib/python.mjs";
import { ENV, type Result, run } from "./process.ts";

function startServer() {
  const script = fileURLToPath(new URL("dbt_server.py", import.meta.url));
  const child = spawn(venvProgram("python"), [script], { env: ENV, stdio: ["pipe", "pipe", "inherit"] });
  const answers = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  return {
    async run(cwd: string, args: string[]): Promise<Result> {
      child.stdin.write(`${JSON.stringify({ cwd, args })}\n`);
      const { done, value } = await answers.next();
      if (done) throw new Error("dbt_server.py has stopped. `npm test` installs the dbt that it needs.");
      return JSON.parse(value);
    },
    stop: () => void child.stdin.end(),
  };
}

let server: ReturnType<typeof startServer> | undefined;
afterAll(() => server?.stop());

/** Runs dbt. Importing it takes seconds, so a test file does that once, on systems where forking is safe. */
export function runDbt(cwd: string, args: string[], venv = VENV): Promise<Result> {
  if (venv !== VENV || process.platform !== "linux") return run(venvProgram("dbt", venv), args, { cwd });
  server ??= startServer();
  return server.run(cwd, args);
}
