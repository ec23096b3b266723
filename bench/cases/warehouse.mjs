// plain_sql against AutomateDV on Postgres: the time that a stage, a hub, a link and a satellite take to load.
import { equal } from "node:assert/strict";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { linkPackages, missingPackages } from "../../scripts/lib/dbt-packages.mjs";
import { findPostgres, startPostgres } from "../../scripts/lib/postgres.mjs";
import { DBT_ENV, installPythonPackages, venvProgram } from "../../scripts/lib/python.mjs";
import { capture, ROOT } from "../../scripts/lib/run.mjs";
import { summarise } from "../lib/measure.mjs";

const ROUNDS = 3;
const NEEDS = { automate_dv: ["automate_dv", "dbt_utils"], plain_sql: [] };
const TABLES = ["hub_order", "link_sale", "sat_order"];

/** Of the second load, half of the orders are new, a quarter have changed, and a quarter are as they were. */
const LOADS = [
  { title: "1,000,000 rows", from: 1, to: 1_000_000, status: "'open'", counts: "1000000 1000000 1000000" },
  {
    title: "100,000 more",
    from: 950_001,
    to: 1_050_000,
    status: "case when n % 2 = 0 then 'paid' else 'open' end",
    counts: "1050000 1050000 1075000",
  },
];

const deliver = ({ from, to, status }, day) => `
  drop table if exists orders cascade;
  create table orders as
  select 'O' || n as order_id, n % 50000 as customer_id, ${status}::text as status, (n % 9999 / 100.0)::numeric(8, 2) as total,
    nullif('note ' || n % 7, 'note 0') as note, timestamp '2026-01-0${day}' as loaded_at
  from generate_series(${from}, ${to}) as n;
  vacuum analyze;
  checkpoint;`;

const overTables = (value) => `select concat_ws(' ', ${TABLES.map((table) => `(select ${value} from ${table} as t)`)})`;

/** Commits each statement by itself, as `vacuum` needs, and prints the last one's value. */
const RUN_SQL = `
import sys, psycopg2
connection = psycopg2.connect(host="127.0.0.1", port=sys.argv[1], user="postgres")
connection.autocommit = True
cursor = connection.cursor()
for statement in sys.stdin.read().rstrip(";").split(";"):
    cursor.execute(statement)
print(cursor.fetchone()[0] if cursor.description else "")`;

function createProject(bench, name, port) {
  const folder = bench.folder();
  cpSync(join(ROOT, "bench/warehouse"), folder, { recursive: true });
  const output = { type: "postgres", host: "127.0.0.1", port, user: "postgres", password: "", dbname: "postgres" };
  const profile = { target: "bench", outputs: { bench: { ...output, schema: "public", threads: 1 } } };
  writeFileSync(join(folder, "profiles.yml"), JSON.stringify({ warehouse: profile }));
  linkPackages(folder, NEEDS[name]);
  const [program, ...args] = bench.gen("sql", "--package", name)(folder);
  capture(program, args, { env: DBT_ENV });
  return folder;
}

/** The seconds that dbt spent on the models, which leaves out its start and its parsing. */
function runModels(folder) {
  capture(venvProgram("dbt"), ["run"], { cwd: folder, env: DBT_ENV });
  const { results } = JSON.parse(readFileSync(join(folder, "target/run_results.json"), "utf8"));
  return { seconds: results.reduce((sum, result) => sum + result.execution_time, 0) };
}

/** Both loads into an empty database. Gives their times, and a checksum of the rows. */
function loadVault(folder, sql) {
  sql("drop schema public cascade; create schema public;");
  const times = LOADS.map((load, index) => {
    sql(deliver(load, index + 1));
    const time = runModels(folder);
    equal(sql(overTables("count(*)")), load.counts);
    return time;
  });
  return { times, checksum: sql(overTables("sum(hashtext(t::text))")) };
}

function report(bench, runs) {
  for (const [index, { title }] of LOADS.entries()) {
    const [automateDv, plainSql] = Object.keys(NEEDS).map((name) =>
      summarise(runs[name].map(({ times }) => times[index])),
    );
    console.log(`\nwarehouse, ${title} (median of ${ROUNDS})`);
    bench.print({ automate_dv: automateDv, plain_sql: plainSql });
    bench.limit("times AutomateDV", plainSql.seconds / automateDv.seconds, 1);
  }
}

export default async function (bench) {
  const programs = findPostgres();
  const missing = programs ? missingPackages(NEEDS.automate_dv) : "Postgres is not installed";
  if (missing) {
    console.log(`\nwarehouse: skipped. ${missing}.`);
    return;
  }
  installPythonPackages();
  const { port, stop } = await startPostgres(programs);
  const sql = (input) => capture(venvProgram("python"), ["-c", RUN_SQL, String(port)], { input, env: DBT_ENV }).trim();
  try {
    const projects = Object.keys(NEEDS).map((name) => [name, createProject(bench, name, port)]);
    const runs = { automate_dv: [], plain_sql: [] };
    for (let round = 0; round < ROUNDS; round++) {
      for (const [name, folder] of projects) runs[name].push(loadVault(folder, sql));
      equal(runs.plain_sql[round].checksum, runs.automate_dv[round].checksum);
    }
    report(bench, runs);
  } finally {
    await stop();
  }
}
