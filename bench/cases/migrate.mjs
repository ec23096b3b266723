// A migration that adds a column to a satellite, and so gives each row a new hashdiff, against that table's first load.
import { equal } from "node:assert/strict";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { findPostgres, startPostgres } from "../../scripts/lib/postgres.mjs";
import { DBT_ENV, installPythonPackages, venvProgram } from "../../scripts/lib/python.mjs";
import { capture, ROOT } from "../../scripts/lib/run.mjs";
import { commitAll } from "../lib/git.mjs";
import { ratioOf, summarise } from "../lib/measure.mjs";

const ROUNDS = Number(process.env.ROUNDS ?? 3);
const SIZES = [100_000, 1_000_000];
const QUERY = join(ROOT, "test/e2e/support/query.py");

const orders = (rows) => `
  create table orders as
  select 'O' || n as order_id, n % 50000 as customer_id, 'open'::text as status, (n % 9999 / 100.0)::numeric(8, 2) as total,
    nullif('note ' || n % 7, 'note 0') as note, null::text as channel, timestamp '2026-01-01' as loaded_at
  from generate_series(1, ${rows}) as series (n)`;

/** Two copies of the project on one database: as it is loaded, and with the migration. */
function createProjects(bench, output) {
  const [before, after] = [bench.folder(), bench.folder()];
  const gen = (folder, command) => {
    const [program, ...args] = bench.gen(command, "--package", "plain_sql")(folder);
    capture(program, args, { env: DBT_ENV });
  };
  cpSync(join(ROOT, "bench/warehouse"), before, { recursive: true });
  const profile = { target: "bench", outputs: { bench: { ...output, schema: "public", threads: 1 } } };
  writeFileSync(join(before, "profiles.yml"), JSON.stringify({ warehouse: profile }));
  gen(before, "sql");
  cpSync(before, after, { recursive: true });
  commitAll(after);
  const config = join(after, "models/dbtvault.yml");
  writeFileSync(config, readFileSync(config, "utf8").replace(/\bNOTE\]/g, "NOTE, CHANNEL]"));
  gen(after, "migrate");
  return { before, after };
}

/** The seconds that dbt spent on its last model or operation, which leaves out its start and its parsing. */
function timed(folder, ...args) {
  capture(venvProgram("dbt"), args, { cwd: folder, env: DBT_ENV });
  const { results } = JSON.parse(readFileSync(join(folder, "target/run_results.json"), "utf8"));
  return { seconds: results.at(-1).execution_time };
}

function round({ before, after }, output, rows) {
  const sql = (...statements) =>
    JSON.parse(
      capture(venvProgram("python"), [QUERY], { input: JSON.stringify({ output, statements }), env: DBT_ENV }),
    );
  const state = () => sql("select count(*), min(md5(sat_order::text)) from public.sat_order")[0].rows[0];
  sql("drop schema if exists public cascade", "create schema public", orders(rows).replace("orders", "public.orders"));
  const load = timed(before, "run", "--select", "+sat_order");
  const [, loaded] = state();
  timed(after, "run", "--select", "tag:dbtv_stage");
  const migration = timed(after, "run-operation", "dbtv_migrate");
  const [count, migrated] = state();
  equal(Number(count), rows);
  equal(migrated === loaded, false);
  return { load, migration };
}

function measure(bench, output) {
  const projects = createProjects(bench, output);
  const [small, large] = SIZES.map((rows) => {
    const runs = Array.from({ length: ROUNDS }, () => round(projects, output, rows));
    console.log(`\nmigrate on ${output.type}, ${rows.toLocaleString("en")} rows (median of ${ROUNDS})`);
    return bench.print({
      "first load": summarise(runs.map(({ load }) => load)),
      migration: summarise(runs.map(({ migration }) => migration)),
    });
  });
  bench.limit("times the first load", ratioOf(large.migration, large["first load"]), 2);
  bench.limit("times a tenth of the rows", large.migration.seconds / small.migration.seconds, 12);
}

export default async function (bench) {
  installPythonPackages();
  measure(bench, { type: "duckdb", path: join(bench.folder(), "warehouse.duckdb") });
  const programs = findPostgres();
  if (!programs) {
    console.log("\nmigrate on postgres: skipped. Postgres is not installed.");
    return;
  }
  const { port, stop } = await startPostgres(programs);
  try {
    measure(bench, { type: "postgres", host: "127.0.0.1", port, user: "postgres", password: "", dbname: "postgres" });
  } finally {
    await stop();
  }
}
