// The second thread of `writeAside`.
import { parentPort, workerData } from "node:worker_threads";
import { write } from "./write.ts";

const { done, diagnostics } = write(workerData);
parentPort?.postMessage({ done: done.length, diagnostics });
