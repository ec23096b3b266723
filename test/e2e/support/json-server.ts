import { spawn } from "node:child_process";
import { basename, join } from "node:path";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { afterAll, inject } from "vitest";
import { venvProgram } from "../../../scripts/lib/python.mjs";
import { ENV } from "./process.ts";

const running: (() => Promise<unknown>)[] = [];
afterAll(() => Promise.all(running.map((stop) => stop())));

/** Starts a Python script of this folder that answers each line of JSON with one. It ends with the test file. */
export function startJsonServer(venv: string, script: string, args: string[] = []) {
  const path = fileURLToPath(new URL(script, import.meta.url));
  const env = { ...ENV, JINJA_CACHE: join(inject("scratchFolder"), "jinja", basename(venv)) };
  const child = spawn(venvProgram("python", venv), [path, ...args], { env });
  const answers = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const log = text(child.stderr);
  running.push(() => {
    child.stdin.end();
    return log;
  });

  return async function ask(request: object) {
    child.stdin.write(`${JSON.stringify(request)}\n`);
    const { done, value } = await answers.next();
    if (done)
      throw new Error(
        `${script} has stopped. \`npm test\` or \`npm run test:warehouses\` installs what it needs.\n${await log}`,
      );
    return JSON.parse(value);
  };
}
