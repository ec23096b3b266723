import { equal } from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { DBT_ENV, venvProgram } from "../../scripts/lib/python.mjs";
import { capture, ROOT } from "../../scripts/lib/run.mjs";
import { copyPackages } from "../../scripts/lib/warehouse-packages.mjs";
import { engineVenv, installEngine } from "../../scripts/lib/warehouses.mjs";
import { createProject, loadsOf, NEEDS, orderColumns, overTables, report, TABLES } from "./warehouse.mjs";

const LOADS = loadsOf(5_000_000);
/** Not timed: Java compiles Spark's code while these run. */
const WARM_UP = loadsOf(100_000);
const NAMES = Object.keys(NEEDS);

/** Both packages load each delivery into a schema of their own. The one that went second goes first the next time. */
function stepsFor(loads, projects) {
  const emptied = NAMES.flatMap((name) => TABLES.map((table) => ({ sql: `drop table if exists ${name}.${table}` })));
  const loaded = loads.flatMap((load, index) => [
    { sql: "drop table if exists public.orders" },
    {
      sql: `create table public.orders using parquet as
        select ${orderColumns(load)} from range(${load.from}, ${load.to + 1}, 1, 8) as numbers(n)`,
    },
    ...(index % 2 === 0 ? NAMES : NAMES.toReversed()).flatMap((name) => [
      { project: projects[name], name, load, gives: "times" },
      { sql: `use ${name}` },
      { sql: overTables("count(*)"), name, load, gives: "counts" },
    ]),
  ]);
  return [...emptied, ...loaded];
}

function runSteps(folder, steps) {
  const python = venvProgram("python", engineVenv("spark"));
  capture(python, [join(ROOT, "bench/lib/spark_steps.py"), folder], { input: JSON.stringify(steps), env: DBT_ENV });
  const results = JSON.parse(readFileSync(join(folder, "results.json"), "utf8"));
  return steps.map((step, index) => ({ ...step, result: results[index] }));
}

export function onSpark(bench) {
  installEngine("spark");
  const output = (schema) => ({ type: "spark", method: "session", host: "localhost", schema });
  const projects = Object.fromEntries(
    NAMES.map((name) => [name, createProject(bench, name, output(name), copyPackages)]),
  );
  const done = runSteps(bench.folder(), [
    ...["public", ...NAMES].map((schema) => ({ sql: `create schema ${schema}` })),
    ...stepsFor(WARM_UP, projects),
    ...stepsFor(LOADS, projects),
    ...NAMES.flatMap((name) => [{ sql: `use ${name}` }, { sql: overTables("sum(hash(*))"), gives: "checksum" }]),
  ]);
  const giving = (what) => done.filter(({ gives }) => gives === what);
  for (const { load, result } of giving("counts")) equal(result, load.counts);
  equal(new Set(giving("checksum").map(({ result }) => result)).size, 1);
  const timesOf = (name, load) => giving("times").filter((step) => step.name === name && step.load === load);
  const measured = (clock) =>
    Object.fromEntries(
      NAMES.map((name) => [name, LOADS.map((load) => timesOf(name, load).map(({ result }) => result[clock]))]),
    );
  report(bench, "Spark", LOADS, measured("seconds"));
  // One round is all that there is time for, and other work on the machine changes CPU time less.
  report(bench, "Spark's CPU time", LOADS, measured("cpu"));
}
