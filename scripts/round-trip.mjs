// `npm run round-trip -- DUMP.sql [-t PACKAGE]`: drafts a vault from a Postgres dump, and reads every load back from it.
// CONTRIBUTING.md lists the environment variables that it reads.
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { installNodePackages } from "./lib/node-packages.mjs";
import { installPythonPackages } from "./lib/python.mjs";
import { main, node, StepError } from "./lib/run.mjs";

const [dump = "", ...vitestArgs] = process.argv.slice(2);

await main(() => {
  process.env.DUMP = resolve(process.env.INIT_CWD ?? ".", dump);
  if (dump === "" || !existsSync(process.env.DUMP)) throw new StepError("Name a dump: npm run round-trip -- DUMP.sql");
  installNodePackages();
  installPythonPackages();
  node(["scripts/build.mjs"]);
  node([
    "node_modules/vitest/vitest.mjs",
    "run",
    "--config",
    "test/e2e/support/round-trip/vitest.config.ts",
    ...vitestArgs,
  ]);
});
