// `npm run test:warehouses`: installs Spark and the stand-ins for Snowflake and BigQuery, and runs test/warehouses/.
// Any argument goes on to vitest.
import { installNodePackages } from "./lib/node-packages.mjs";
import { installPythonPackages } from "./lib/python.mjs";
import { main, node, run, succeeds } from "./lib/run.mjs";
import { installEngines } from "./lib/warehouses.mjs";

const WITH_LOOPBACK = ["sh", "-c", 'PATH="$PATH:/usr/sbin:/sbin" ip link set lo up && exec "$@"', "sh"];
const AS_ROOT = ["--net", ...WITH_LOOPBACK];
const AS_USER = ["--map-current-user", "--keep-caps", ...AS_ROOT];

/** Cloud clients send requests of their own. Those are turned off, and a network namespace makes sure of it. */
function nodeWithoutNetwork(args) {
  const namespace = [AS_ROOT, AS_USER].find((options) => succeeds("unshare", [...options, "true"]));
  if (namespace) return run("unshare", [...namespace, process.execPath, ...args]);
  console.log("This system allows no network namespace, so the tests run with the network in reach.");
  node(args);
}

await main(() => {
  installNodePackages();
  installPythonPackages();
  installEngines();
  node(["scripts/build.mjs"]);
  const vitest = ["node_modules/vitest/vitest.mjs", "run", "--config=vitest.warehouses.config.ts"];
  nodeWithoutNetwork([...vitest, ...process.argv.slice(2)]);
});
