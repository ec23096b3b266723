// `npm run packages`: downloads the real macro packages from dbt's package hub into the user's cache.
import { cacheFolder, fillCache } from "./lib/dbt-packages.mjs";
import { DBT_ENV, installPythonPackages, venvProgram } from "./lib/python.mjs";
import { main, run } from "./lib/run.mjs";

await main(() => {
  installPythonPackages();
  fillCache((project) => run(venvProgram("dbt"), ["deps"], { cwd: project, env: DBT_ENV }));
  console.log(`The macro packages are in ${cacheFolder()}.`);
  if (process.env.DBT_PACKAGES) console.log("Unset DBT_PACKAGES to use them: it takes precedence.");
});
