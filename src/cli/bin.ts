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
 * Node 20 optimises functions too early for a short run. Delaying that saves 9% of `sql`'s CPU time on 30 models, and
 * 25% on 1,000. A watcher runs long, so it optimises sooner. `ui` must both start and answer quickly, and does best with
 * Node's own value. Later versions of Node have no such flag. Setting it before the command is loaded would invalidate
 * the compiled cache of Node's own modules.
 */
function tuneOptimiser(): void {
  if (!process.version.startsWith("v20.") || argv[2] === "ui") return;
  setFlagsFromString(`--interrupt-budget=${argv.includes("--watch") ? 30_000 : 600_000}`);
}

process.exitCode = await main(argv.slice(2), { cwd: process.cwd(), env, stdout, stderr, onLoaded: tuneOptimiser });
