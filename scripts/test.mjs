// `npm test`: installs what the tests need and runs them.
// --fast runs only the tests that need no dbt. Any other argument goes on to vitest.
// OTHER_DBT=1 adds the tests on dbt 1.7, 1.9, 1.12 and 2. `npm run packages` adds those with the real macro packages.
import { installNodePackages } from "./lib/node-packages.mjs";
import { installDriver, installPythonPackages, NEW_DBTS, OLD_DBTS } from "./lib/python.mjs";
import { main, node } from "./lib/run.mjs";

const args = process.argv.slice(2);
const fast = args.includes("--fast");
const vitestArgs = args.map((arg) => (arg === "--fast" ? "--project=fast" : arg));

function installDbt() {
  installPythonPackages();
  if (!process.env.OTHER_DBT) return;
  for (const { venv, pins, driver } of [...OLD_DBTS, ...NEW_DBTS]) {
    installPythonPackages(venv, pins);
    if (driver) installDriver(venv, driver);
  }
}

await main(() => {
  installNodePackages();
  if (!fast) installDbt();
  // The fast tests run the source, so they need no bundle.
  node([fast ? "scripts/generate.mjs" : "scripts/build.mjs"]);
  node(["node_modules/vitest/vitest.mjs", "run", ...vitestArgs]);
});
