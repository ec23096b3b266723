// `npm start`: takes a copy of the example from its YAML to a loaded, tested and drawn vault on DuckDB.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { copyExample } from "./lib/example.mjs";
import { installNodePackages } from "./lib/node-packages.mjs";
import { DBT_ENV, installPythonPackages, venvProgram } from "./lib/python.mjs";
import { main, node, ROOT, run, StepError } from "./lib/run.mjs";

const DEMO = join(ROOT, ".demo");

const PROFILES = `shop:
  target: duckdb
  outputs:
    duckdb:
      type: duckdb
      path: shop.duckdb
`;

/** The customer with the most versions. */
const HISTORY = `select hub.customer_id, sat.load_datetime, sat.full_name, sat.city, sat.is_vip
from hub_customer as hub join sat_customer_crm as sat using (customer_hk)
where customer_hk = (select customer_hk from sat_customer_crm group by 1 order by count(*) desc, 1 limit 1)
order by sat.load_datetime`;

const PAID = `select city, sum(amount) as paid
from fact_payment left join dim_customer using (dim_customer_key)
group by city order by city`;

const SHOW = "import sys, duckdb; duckdb.connect('shop.duckdb', read_only=True).sql(sys.argv[1]).show()";

const inDemo = { cwd: DEMO, env: DBT_ENV };

function createDemo() {
  rmSync(DEMO, { recursive: true, force: true });
  copyExample(DEMO);
  writeFileSync(join(DEMO, "profiles.yml"), PROFILES);
  console.log("Copied example-dbt-project to .demo, without its generated files.");
}

function announce(purpose, ...command) {
  console.log(`\n${purpose}\n$ ${command.map((word) => (word.includes(" ") ? `'${word}'` : word)).join(" ")}`);
}

function gen(purpose, ...command) {
  const args = [...command, "--package", "plain_sql"];
  announce(purpose, "dbtv-gen", ...args);
  node([join(ROOT, "dist/cli.js"), ...args], inDemo);
}

/** Runs dbt on a day's delivery, and sums up in a line what dbt would say in a hundred. */
function dbt(purpose, command, day, outcome) {
  const args = [...command.split(" "), "--quiet", "--vars", `{load: ${day}}`];
  announce(purpose, "dbt", ...args);
  run(venvProgram("dbt"), args, inDemo);
  if (!outcome) return;
  const { results } = JSON.parse(readFileSync(join(DEMO, "target/run_results.json"), "utf8"));
  console.log(`${results.filter(({ status }) => status === "success" || status === "pass").length} ${outcome}.`);
}

/** Why dbt cannot be had, if it cannot. */
function installDbt() {
  try {
    installPythonPackages();
  } catch (error) {
    if (error instanceof StepError) return error.message;
    throw error;
  }
}

function drawPage() {
  gen("Draw the vault as a page to explore.", "erd", "--output", "vault.html");
}

function withoutDbt(reason) {
  gen("Write the models' columns, keys and relationships to schema.yml.", "docs");
  drawPage();
  console.log(`
The models and their schema.yml files are in .demo/models.
Loading, testing and drawing the vault takes dbt, which could not be installed:
${reason}
Then run npm start again.`);
}

function withDbt() {
  dbt("Put the shop's source data into DuckDB.", "seed", 1, "tables seeded");
  for (const day of [1, 2, 3]) dbt(`Load the delivery of day ${day} into the vault.`, "run", day, "models built");
  dbt("Have dbt read the columns' types from the database.", "docs generate", 3);
  gen("Write the models' columns, types, keys and relationships to schema.yml.", "docs");
  dbt("Run those tests on the loaded vault.", "test", 3, "tests passed");

  const erd = ["run", "--target", "dbml", "--entity-name-format", "model"];
  announce("Draw the vault from its relationship tests.", "dbterd", ...erd);
  run(venvProgram("dbterd"), erd, { ...inDemo, stdio: "pipe" });
  drawPage();

  console.log("\nOne customer's history, as the vault has kept it:");
  run(venvProgram("python"), ["-c", SHOW, HISTORY], inDemo);
  console.log("Payments by the city in which the customer lived at the time, from the star:");
  run(venvProgram("python"), ["-c", SHOW, PAID], inDemo);
  console.log(`The models and schema.yml  .demo/models
The database               .demo/shop.duckdb
dbterd's diagram           .demo/target/output.dbml, for dbdiagram.io or any other DBML viewer

Each npm start makes .demo afresh. To try a change, edit a dbtvault.yml in example-dbt-project and run it again.`);
}

await main(() => {
  installNodePackages();
  node(["scripts/build.mjs"]);
  createDemo();
  gen("Write a dbt model for each entry of the dbtvault.yml files, as plain SQL.", "sql");
  const missing = installDbt();
  if (missing) withoutDbt(missing);
  else withDbt();
  console.log("\nTo explore the vault, open .demo/vault.html in a browser.");
});
