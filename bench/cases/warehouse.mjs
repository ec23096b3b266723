// plain_sql against AutomateDV on Postgres and Spark: the time that a stage, a hub, a link and a satellite take to load.
// ENGINE=postgres or ENGINE=spark runs only one of them.
import { missingPackages } from "../../scripts/lib/dbt-packages.mjs";
import { findPostgres } from "../../scripts/lib/postgres.mjs";
import { hasJava } from "../../scripts/lib/warehouses.mjs";
import { NEEDS } from "../lib/warehouse.mjs";
import { onPostgres } from "../lib/warehouse-postgres.mjs";
import { onSpark } from "../lib/warehouse-spark.mjs";

const ENGINES = {
  postgres: { find: findPostgres, needs: "Postgres", run: onPostgres },
  spark: { find: hasJava, needs: "Java 17", run: onSpark },
};

export default async function (bench) {
  for (const [name, { find, needs, run }] of Object.entries(ENGINES)) {
    if ((process.env.ENGINE ?? name) !== name) continue;
    const found = find();
    const missing = found ? missingPackages(NEEDS.automate_dv) : `${needs} is not installed`;
    if (missing) console.log(`\nwarehouse, ${name}: skipped. ${missing}.`);
    else await run(bench, found);
  }
}
