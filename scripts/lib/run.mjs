// Everything in scripts/lib runs before `npm ci` has, so it may import only Node's own modules.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** A step that could not be done, with a message that is enough by itself. */
export class StepError extends Error {}

/** Runs a program in the checkout with its output shown, and throws unless it succeeds. */
export function run(program, args, options = {}) {
  const { status, error, stdout, stderr } = spawnSync(program, args, {
    cwd: ROOT,
    stdio: "inherit",
    encoding: "utf8",
    ...options,
  });
  if (status === 0) return stdout;
  const cause = error?.message ?? `${stdout ?? ""}${stderr ?? ""}`;
  throw new StepError(`Failed: ${[program, ...args].join(" ")}\n${cause}`.trim());
}

/** Like `run`, but returns the output instead of showing it. */
export const capture = (program, args, options) => run(program, args, { stdio: "pipe", ...options });

export const succeeds = (program, args) => spawnSync(program, args, { cwd: ROOT, stdio: "ignore" }).status === 0;

export const node = (args, options) => run(process.execPath, args, options);

/** On Windows npm is a batch file, which only a shell can start; under `npm run` its script is known. */
export function npm(args, options) {
  const script = process.env.npm_execpath;
  if (script?.endsWith("npm-cli.js")) return node([script, ...args], options);
  return run("npm", args, { shell: process.platform === "win32", ...options });
}

/** Runs a script's body, and reports a failed step without a stack trace. */
export async function main(body) {
  try {
    await body();
  } catch (error) {
    if (!(error instanceof StepError)) throw error;
    console.error(error.message);
    process.exitCode = 1;
  }
}
