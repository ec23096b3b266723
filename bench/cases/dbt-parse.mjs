// What users wait for before each dbt command that finds no saved parse.
import { equal } from "node:assert/strict";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { linkPackages, missingPackages } from "../../scripts/lib/dbt-packages.mjs";
import { DBT_ENV, installPythonPackages, venvProgram } from "../../scripts/lib/python.mjs";
import { capture } from "../../scripts/lib/run.mjs";
import { measure, ratioOf, summarise } from "../lib/measure.mjs";
import { NEEDS } from "../lib/warehouse.mjs";

const MODELS = 500;
const ROUNDS = 3;
/** Parsing opens no connection. */
const OUTPUT = {
  type: "postgres",
  host: "127.0.0.1",
  port: 1,
  user: "none",
  password: "",
  dbname: "none",
  schema: "none",
};

function createProject(bench, name, audit, commands) {
  const folder = bench.project(MODELS);
  rmSync(join(folder, "packages.yml"));
  linkPackages(folder, NEEDS[name]);
  writeFileSync(join(folder, "profiles.yml"), JSON.stringify({ big: { target: "bench", outputs: { bench: OUTPUT } } }));
  writeFileSync(join(folder, "dbtvault.yml"), `dbtvault: { defaults: { package: ${name}, audit: ${audit} } }`);
  for (const command of commands) measure(bench.gen(command)(folder));
  return folder;
}

function timeParse(folder) {
  const start = performance.now();
  capture(venvProgram("dbt"), ["parse", "--no-partial-parse"], { cwd: folder, env: DBT_ENV });
  const seconds = (performance.now() - start) / 1000;
  const { nodes } = JSON.parse(readFileSync(join(folder, "target/manifest.json"), "utf8"));
  equal(Object.keys(nodes).filter((id) => id.startsWith("model.big.")).length, MODELS);
  return { seconds, megabytes: Number.NaN };
}

/** The second project's time as a share of the first one's. */
function compareParses(bench, title, projects) {
  console.log(`\ndbt parse, ${MODELS} models ${title} (median of ${ROUNDS})`);
  const rounds = Array.from({ length: ROUNDS }, () => Object.values(projects).map(timeParse));
  const summaries = Object.keys(projects).map((name, index) => [name, summarise(rounds.map((round) => round[index]))]);
  const [first, second] = Object.values(bench.print(Object.fromEntries(summaries)));
  return ratioOf(second, first);
}

export default function (bench) {
  const missing = missingPackages(NEEDS.automate_dv);
  if (missing) {
    console.log(`\ndbt-parse: skipped. ${missing}.`);
    return;
  }
  installPythonPackages();
  const packages = {
    automate_dv: createProject(bench, "automate_dv", "off", ["sql"]),
    plain_sql: createProject(bench, "plain_sql", "off", ["sql"]),
  };
  bench.limit("times AutomateDV", compareParses(bench, "without tests", packages), 0.6);
  const audits = {
    "without audits": createProject(bench, "plain_sql", "off", ["sql", "docs"]),
    "with audits": createProject(bench, "plain_sql", "error", ["sql", "docs"]),
  };
  bench.limit("times the parse without", compareParses(bench, "of plain_sql with the tests of docs", audits), 1.7);
}
