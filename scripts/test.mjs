// `npm test`: installs what the tests need and runs them.
// --fast runs only the tests that need no dbt. Any other argument goes on to vitest.
import { installNodePackages } from "./lib/node-packages.mjs";
import { installPythonPackages } from "./lib/python.mjs";
import { main, node } from "./lib/run.mjs";

const args = process.argv.slice(2);
const fast = args.includes("--fast");
const vitestArgs = args.map((arg) => (arg === "--fast" ? "--project=fast" : arg));

await main(() => {
  installNodePackages();
  if (!fast) installPythonPackages();
  node(["scripts/build.mjs"]);
  node(["node_modules/vitest/vitest.mjs", "run", ...vitestArgs]);
});
