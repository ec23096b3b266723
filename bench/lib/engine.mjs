import { missingPackages } from "../../scripts/lib/dbt-packages.mjs";
import { NEEDS } from "./warehouse.mjs";

/** Runs an engine's comparison of plain_sql with AutomateDV, or says what it lacks. */
export async function onEngine(bench, { needs, found, run }) {
  const missing = found ? missingPackages(NEEDS.automate_dv) : `${needs} is not installed`;
  if (missing) console.log(`\nwarehouse with ${needs}: skipped. ${missing}.`);
  else await run(bench, found);
}
