// The second thread of `writeAside`. It gets batches of changes, and an empty one at the end.
import { parentPort } from "node:worker_threads";
import type { FileChange } from "./compare.ts";
import { write } from "./write.ts";

const prepared = new Set<string>();
let count = 0;

parentPort?.on("message", (batch: FileChange[]) => {
  const { done, diagnostics } = write(batch, prepared);
  count += done.length;
  if (batch.length > 0 && diagnostics.length === 0) return;
  parentPort?.postMessage({ count, diagnostics });
  // This ends the thread alone, and with it the batches that wait.
  process.exit();
});
