import { equal } from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { DBT_ENV, venvProgram } from "../../scripts/lib/python.mjs";
import { capture, ROOT } from "../../scripts/lib/run.mjs";
import { copyPackages } from "../../scripts/lib/warehouse-packages.mjs";
import { engineVenv, installEngine } from "../../scripts/lib/warehouses.mjs";
import { createProject, loadsOf, NEEDS, orderColumns, overTables, report, TABLES } from "./warehouse.mjs";

const LOADS = loadsOf(5_000_000);
/** Not timed: Java compiles Spark's code while these run. They are large enough for the joins that the real loads get. */
const WARM_UP = loadsOf(1_000_000);
const NAMES = Object.keys(NEEDS);
/** For each load. The first one takes minutes. */
const ROUNDS = [1, 3];

/** Both packages load a delivery into a schema of their own, and take turns to go first. Only the last round stays. */
function stepsFor(load, rounds, projects) {
  const runs = Array.from({ length: rounds }, (_, round) =>
    (round % 2 === 0 ? NAMES.toReversed() : NAMES).map((name) => ({
      project: projects[name],
      undo: round < rounds - 1,
      name,
      load,
      gives: "times",
    })),
  );
  return [
    { sql: "drop table if exists public.orders" },
    {
      sql: `create table public.orders using parquet as
        select ${orderColumns(load)} from range(${load.from}, ${load.to + 1}, 1, 8) as numbers(n)`,
    },
    ...runs.flat(),
    ...NAMES.flatMap((name) => [{ sql: `use ${name}` }, { sql: overTables("count(*)"), load, gives: "counts" }]),
  ];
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
    ...WARM_UP.flatMap((load) => stepsFor(load, 1, projects)),
    ...NAMES.flatMap((name) => TABLES.map((table) => ({ sql: `drop table ${name}.${table}` }))),
    ...LOADS.flatMap((load, index) => stepsFor(load, ROUNDS[index], projects)),
    ...NAMES.flatMap((name) => [{ sql: `use ${name}` }, { sql: overTables("sum(hash(*))"), gives: "checksum" }]),
  ]);
  const giving = (what) => done.filter(({ gives }) => gives === what);
  for (const { load, result } of giving("counts")) equal(result, load.counts);
  equal(new Set(giving("checksum").map(({ result }) => result)).size, 1);
  const total = ({ result }) => Object.values(result).reduce((sum, seconds) => sum + seconds, 0);
  const timesOf = (name, load) => giving("times").filter((step) => step.name === name && step.load === load);
  const seconds = Object.fromEntries(NAMES.map((name) => [name, LOADS.map((load) => timesOf(name, load).map(total))]));
  report(bench, "Spark", LOADS, seconds);
}
