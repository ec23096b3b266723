import { once } from "node:events";
import { existsSync } from "node:fs";
import { type FileChange, isWrite } from "./compare.ts";
import { type Written, write } from "./write.ts";

/** With fewer files, starting a thread takes longer than writing them. */
const WORTH_A_THREAD = 500;

/** The thread holds only one batch at a time, not a second copy of every text. */
const BATCH = 250;

/** Only the bundle has this file. */
const THREAD = new URL("./write-thread.js", import.meta.url);

/** `write`, on a second core where there is much to do. It has begun by the time that the promise is returned. */
export async function writeAside(changes: readonly FileChange[]): Promise<Written> {
  if (changes.filter(isWrite).length < WORTH_A_THREAD || !existsSync(THREAD)) return write(changes);
  const { Worker } = process.getBuiltinModule("node:worker_threads");
  const thread = new Worker(THREAD, { execArgv: [] });
  for (let start = 0; start < changes.length; start += BATCH) {
    thread.postMessage(changes.slice(start, start + BATCH).map(withoutOldText));
  }
  thread.postMessage([]);
  const [{ count, diagnostics }] = await once(thread, "message");
  return { done: changes.slice(0, count), diagnostics };
}

function withoutOldText({ path, action, real, after, encoding }: FileChange): FileChange {
  return { path, action, real, after, encoding };
}
