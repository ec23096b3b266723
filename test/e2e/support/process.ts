import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { venvProgram } from "../../../scripts/lib/python.mjs";

export interface Result {
  status: number | null;
  stdout: string;
  stderr: string;
}

/** A developer's own dbt and Postgres settings must not lead a test to their project or server. */
export const ENV = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(DBT_|PG)/.test(name))),
  DBT_SEND_ANONYMOUS_USAGE_STATS: "false",
  DBT_USE_COLORS: "false",
  PYTHONUTF8: "1",
  // DuckDB writes a timestamptz in this zone, and the tests' Postgres is in UTC.
  TZ: "UTC",
};

export async function run(program: string, args: string[], { cwd = ".", input = "" } = {}): Promise<Result> {
  const child = spawn(program, args, { cwd, env: ENV });
  child.stdin.end(input || undefined);
  const [stdout, stderr, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
  return { status, stdout, stderr };
}

/** Passes a successful result on. Any other fails the test, with all that the program said. */
export function succeeded(command: string, result: Result): Result {
  if (result.status === 0) return result;
  throw new Error(`${command} exited with ${result.status}\n${result.stdout}${result.stderr}`);
}

/** Runs Python code, which gets `input` as JSON on standard input and prints JSON. */
export async function python(code: string, input: unknown = null) {
  const result = await run(venvProgram("python"), ["-c", code], { input: JSON.stringify(input) });
  return JSON.parse(succeeded("python", result).stdout);
}
