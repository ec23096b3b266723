import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { DBT_ENV, venvProgram } from "../../../scripts/lib/python.mjs";

export interface Result {
  status: number | null;
  stdout: string;
  stderr: string;
}

export const ENV = {
  ...DBT_ENV,
  DBT_USE_COLORS: "false",
  // DuckDB writes a timestamptz in this zone, and the tests' Postgres is in UTC.
  TZ: "UTC",
};

export async function run(program: string, args: string[], { cwd = ".", input = "", env = {} } = {}): Promise<Result> {
  const child = spawn(program, args, { cwd, env: { ...ENV, ...env } });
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
