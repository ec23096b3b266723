import { setFlagsFromString } from "node:v8";
import { errorCode } from "../base/system-error.ts";
import { main } from "./main.ts";

const { argv, env, stdout, stderr } = process;

// A reader such as `head` may close the pipe early, which is no failure.
for (const stream of [stdout, stderr]) {
  stream.on("error", (error) => {
    if (errorCode(error) !== "EPIPE") throw error;
  });
}

/**
 * Node 20 optimises functions that a run of a second never gains from, which costs a fifth of that run; a watcher gains
 * from the opposite. Later versions have a cheaper tier, and no such flag. Set any earlier, it would void the compiled
 * cache of Node's own modules.
 */
function tuneOptimiser(): void {
  const budget = argv.includes("--watch") ? 30_000 : 600_000;
  if (process.version.startsWith("v20.")) setFlagsFromString(`--interrupt-budget=${budget}`);
}

process.exitCode = await main(argv.slice(2), { cwd: process.cwd(), env, stdout, stderr, onLoaded: tuneOptimiser });
