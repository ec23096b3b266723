import { errorCode } from "../base/system-error.ts";
import { main } from "./main.ts";

const { argv, env, stdout, stderr } = process;

// A reader such as `head` may close the pipe early, which is no failure.
for (const stream of [stdout, stderr]) {
  stream.on("error", (error) => {
    if (errorCode(error) !== "EPIPE") throw error;
  });
}

process.exitCode = await main(argv.slice(2), { cwd: process.cwd(), env, stdout, stderr });
