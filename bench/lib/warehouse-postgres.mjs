import { equal } from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { linkPackages } from "../../scripts/lib/dbt-packages.mjs";
import { startPostgres } from "../../scripts/lib/postgres.mjs";
import { DBT_ENV, installPythonPackages, venvProgram } from "../../scripts/lib/python.mjs";
import { capture } from "../../scripts/lib/run.mjs";
import { createProject, loadsOf, NEEDS, orderColumns, overTables, report } from "./warehouse.mjs";

const ROUNDS = 3;
const LOADS = loadsOf(1_000_000);

export const deliver = (load) => `
  drop table if exists orders cascade;
  create table orders as select ${orderColumns(load)} from generate_series(${load.from}, ${load.to}) as n;
  vacuum analyze;
  checkpoint;`;

/** Commits each statement by itself, as `vacuum` needs, and prints the last one's value. */
const RUN_SQL = `
import sys, psycopg2
connection = psycopg2.connect(host="127.0.0.1", port=sys.argv[1], user="postgres")
connection.autocommit = True
cursor = connection.cursor()
for statement in sys.stdin.read().rstrip(";").split(";"):
    cursor.execute(statement)
print(cursor.fetchone()[0] if cursor.description else "")`;

/** The seconds that dbt spent on the models, which leaves out its start and its parsing. */
function runModels(folder) {
  capture(venvProgram("dbt"), ["run"], { cwd: folder, env: DBT_ENV });
  const { results } = JSON.parse(readFileSync(join(folder, "target/run_results.json"), "utf8"));
  return results.reduce((sum, result) => sum + result.execution_time, 0);
}

/** Both loads into an empty database. Adds their times to `seconds`, and gives a checksum of the rows. */
function loadVault(folder, sql, seconds) {
  sql("drop schema public cascade; create schema public;");
  for (const [index, load] of LOADS.entries()) {
    sql(deliver(load));
    seconds[index].push(runModels(folder));
    equal(sql(overTables("count(*)")), load.counts);
  }
  return sql(overTables("sum(hashtext(t::text))"));
}

/** The function that runs SQL on the temporary server, and the server as an output of a dbt profile. */
export function connectionTo(port) {
  const sql = (input) => capture(venvProgram("python"), ["-c", RUN_SQL, String(port)], { input, env: DBT_ENV }).trim();
  const server = { type: "postgres", host: "127.0.0.1", port, user: "postgres", password: "" };
  const output = { ...server, dbname: "postgres", schema: "public" };
  return { sql, output };
}

export async function onPostgres(bench, programs) {
  installPythonPackages();
  const { port, stop } = await startPostgres(programs);
  const { sql, output } = connectionTo(port);
  try {
    const projects = Object.keys(NEEDS).map((name) => [name, createProject(bench, name, output, linkPackages)]);
    const seconds = { automate_dv: [[], []], plain_sql: [[], []] };
    for (let round = 0; round < ROUNDS; round++) {
      const [expected, actual] = projects.map(([name, folder]) => loadVault(folder, sql, seconds[name]));
      equal(actual, expected);
    }
    report(bench, "Postgres", LOADS, seconds);
  } finally {
    await stop();
  }
}
