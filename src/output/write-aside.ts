import { once } from "node:events";
import { existsSync } from "node:fs";
import { type FileChange, isWrite } from "./compare.ts";
import { type Written, write } from "./write.ts";

/** With fewer files, starting a thread takes longer than writing them. */
const WORTH_A_THREAD = 500;

/** Only the bundle has this file. */
const THREAD = new URL("./write-thread.js", import.meta.url);

/** `write`, on a second core where there is much to do. It has begun by the time that the promise is returned. */
export async function writeAside(changes: readonly FileChange[]): Promise<Written> {
  if (changes.filter(isWrite).length < WORTH_A_THREAD || !existsSync(THREAD)) return write(changes);
  const { Worker } = process.getBuiltinModule("node:worker_threads");
  const workerData = changes.map(({ before, ...change }) => change);
  const [{ done, diagnostics }] = await once(new Worker(THREAD, { workerData, execArgv: [] }), "message");
  return { done: changes.slice(0, done), diagnostics };
}
