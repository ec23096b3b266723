// What audits and guards add to `dbt build` on Postgres. AUDIT_HISTORY=N sets the smaller history, AUDIT_ROUNDS=N the rounds.
import { equal } from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { findPostgres, startPostgres } from "../../scripts/lib/postgres.mjs";
import { DBT_ENV, installPythonPackages, venvProgram } from "../../scripts/lib/python.mjs";
import { capture } from "../../scripts/lib/run.mjs";
import { ratioOf, summarise } from "../lib/measure.mjs";
import { createProject, TABLES } from "../lib/warehouse.mjs";
import { connectionTo, deliver } from "../lib/warehouse-postgres.mjs";

const ROUNDS = Number(process.env.AUDIT_ROUNDS ?? 3);
const HISTORY = Number(process.env.AUDIT_HISTORY ?? 300_000);
const STAGED = HISTORY / 10;

/** Half of the orders are new, a quarter have changed, and a quarter are as they were. */
const secondLoad = (history) => ({
  day: 2,
  from: history - STAGED / 2 + 1,
  to: history + STAGED / 2,
  status: "case when n % 2 = 0 then 'paid' else 'open' end",
});

const UNDO = TABLES.map((table) => `delete from ${table} where loaded_at > '2026-01-01'; vacuum analyze ${table};`);

function withTests(bench, output, audit) {
  const folder = createProject(bench, "plain_sql", output, () => {});
  writeFileSync(join(folder, "dbtvault.yml"), `dbtvault: { defaults: { audit: ${audit} } }`);
  for (const command of ["sql", "docs"]) {
    const [program, ...args] = bench.gen(command, "--package", "plain_sql")(folder);
    capture(program, args, { env: DBT_ENV });
  }
  dbt(folder, "parse");
  return folder;
}

function dbt(folder, command) {
  capture(venvProgram("dbt"), [command], { cwd: folder, env: DBT_ENV });
}

/** The seconds of a whole `dbt build`, of its models, and of its audits and guards. */
function build(folder) {
  const start = performance.now();
  dbt(folder, "build");
  const whole = (performance.now() - start) / 1000;
  const { results } = JSON.parse(readFileSync(join(folder, "target/run_results.json"), "utf8"));
  equal(results.filter(({ status }) => status === "warn").length, 0);
  const timeOf = (pattern) =>
    results.filter(({ unique_id }) => pattern.test(unique_id)).reduce((sum, result) => sum + result.execution_time, 0);
  return { whole, models: timeOf(/^model\./), audits: timeOf(/\.dbtv_(audit|notice|guard|caution)_/) };
}

/** Times the second load with and without audits, and takes its rows out again after each run. */
function measureSecondLoad(bench, projects, sql, history) {
  sql("drop schema public cascade; create schema public;");
  sql(deliver({ day: 1, from: 1, to: history, status: "'open'" }));
  dbt(projects.off, "run");
  sql(deliver(secondLoad(history)));
  const runs = { off: [], error: [] };
  for (let round = 0; round < ROUNDS; round++) {
    for (const [audit, folder] of Object.entries(projects)) {
      runs[audit].push(build(folder));
      equal(sql("select count(*) from sat_order"), String(history + STAGED * 0.75));
      sql(UNDO.join(""));
    }
  }
  const median = (audit, part) => summarise(runs[audit].map((run) => ({ seconds: run[part] })));
  console.log(`\nwarehouse-audits, ${STAGED} rows onto ${history} (median of ${ROUNDS})`);
  const times = bench.print({
    "build without": median("off", "whole"),
    "build with audits": median("error", "whole"),
    "its models": median("error", "models"),
    "its audits": median("error", "audits"),
  });
  bench.limit("times the build without", ratioOf(times["build with audits"], times["build without"]), 2);
  return { load: times["its models"].seconds, audits: times["its audits"].seconds };
}

export default async function (bench) {
  const programs = findPostgres();
  if (!programs) {
    console.log("\nwarehouse-audits: skipped. Postgres is not installed.");
    return;
  }
  installPythonPackages();
  const { port, stop } = await startPostgres(programs);
  try {
    const { sql, output } = connectionTo(port);
    const projects = { off: withTests(bench, output, "off"), error: withTests(bench, output, "error") };
    const [small, large] = [HISTORY, HISTORY * 10].map((rows) => measureSecondLoad(bench, projects, sql, rows));
    const growth = (part) => large[part] / small[part];
    console.log(
      `\nTen times the history: the load ${growth("load").toFixed(2)}x, the audits ${growth("audits").toFixed(2)}x`,
    );
    // The aim is 1. A ratio of four medians varies by a tenth, and audits that followed the history would give over 3.
    bench.limit("the audits' slowdown over the load's", growth("audits") / growth("load"), 1.1);
  } finally {
    await stop();
  }
}
