// `npm run record [-- FOLDER]`: loads the example with the real AutomateDV on Postgres, and records its rows and catalog
// in test/fixtures/shop/expected/, or in FOLDER. It says of each file whether it differs from the one in the fixtures.
// keys.txt and edges.txt are not recorded: they state the design of the vault, which AutomateDV does not know.
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { linkPackages, missingPackages } from "./lib/dbt-packages.mjs";
import { copyExample } from "./lib/example.mjs";
import { installNodePackages } from "./lib/node-packages.mjs";
import { findPostgres, startPostgres } from "./lib/postgres.mjs";
import { DBT_ENV, installPythonPackages, venvProgram } from "./lib/python.mjs";
import { capture, main, node, ROOT, StepError } from "./lib/run.mjs";

const FIXTURES = join(ROOT, "test/fixtures/shop/expected");
const TARGET = resolve(process.argv[2] ?? FIXTURES);
const PACKAGES = ["automate_dv", "dbt_utils"];

/** The catalog holds these names, so other names would change every entry. */
const LOCATION = { dbname: "ceo", schema: "shop" };

function execute(output, statements) {
  const input = JSON.stringify({ output, statements });
  return JSON.parse(capture(venvProgram("python"), ["test/e2e/support/query.py"], { input, env: DBT_ENV }));
}

function createProject(project, port) {
  const output = { type: "postgres", host: "127.0.0.1", port, user: "postgres", password: "", ...LOCATION };
  execute({ ...output, dbname: "postgres" }, [`create database ${output.dbname}`]);
  copyExample(project);
  // AutomateDV has no part in the star.
  for (const folder of ["models/star", "analyses"]) rmSync(join(project, folder), { recursive: true });
  linkPackages(project, PACKAGES);
  writeFileSync(join(project, "profiles.yml"), JSON.stringify({ shop: { target: "pg", outputs: { pg: output } } }));
  node(["dist/cli.js", "sql", "--strict", "--project-path", project], { stdio: "pipe" });
  return output;
}

/** The stages and vault tables. The example's hand-written models are all in models/raw. */
function generatedModels(project) {
  const { nodes } = JSON.parse(readFileSync(join(project, "target/manifest.json"), "utf8"));
  const models = Object.values(nodes).filter(({ resource_type, fqn }) => resource_type === "model" && fqn[1] !== "raw");
  return models.map(({ name }) => name).sort();
}

const formatList = (values) => `[${values.map((value) => JSON.stringify(value)).join(", ")}]`;

/** A line for each row, so that a diff shows which rows changed. */
function formatTable(name, { columns, rows }) {
  const lines = rows.map(formatList).sort();
  return `"${name}": {"columns": ${formatList(columns)}, "rows": [\n  ${lines.join(",\n  ")}\n]}`;
}

function readRows(output, models) {
  const queries = models.map((name) => `select * from ${output.schema}.${name}`);
  const tables = execute(output, queries).map((table, index) => formatTable(models[index], table));
  return `{\n${tables.join(",\n")}\n}\n`;
}

/** `metadata` holds the time and id of dbt's run. */
const withoutMetadata = (catalog) => ({ ...JSON.parse(catalog), metadata: undefined });

function save(name, text, comparable = String) {
  const fixture = join(FIXTURES, name);
  const same = existsSync(fixture) && isDeepStrictEqual(comparable(readFileSync(fixture, "utf8")), comparable(text));
  if (!same || TARGET !== FIXTURES) writeFileSync(join(TARGET, name), text);
  console.log(`${same ? "same   " : "DIFFERS"} ${name}`);
}

function record(project, port) {
  const output = createProject(project, port);
  const dbt = (load, ...args) =>
    capture(venvProgram("dbt"), [...args, "--vars", `{load: ${load}}`], { cwd: project, env: DBT_ENV });
  mkdirSync(TARGET, { recursive: true });
  dbt(1, "seed");
  for (const load of [1, 2, 3]) {
    dbt(load, "run");
    save(`rows-after-load-${load}.json`, readRows(output, generatedModels(project)));
  }
  dbt(3, "docs", "generate", "--no-compile");
  save("catalog.json", readFileSync(join(project, "target/catalog.json"), "utf8"), withoutMetadata);
}

await main(async () => {
  const missing = missingPackages(PACKAGES);
  if (missing) throw new StepError(missing);
  const programs = findPostgres();
  if (!programs) throw new StepError("Postgres is not installed: initdb is not on the PATH.");
  installNodePackages();
  installPythonPackages();
  node(["scripts/build.mjs"]);

  const { port, stop } = await startPostgres(programs);
  const project = mkdtempSync(join(tmpdir(), "dbtv-gen-record-"));
  try {
    record(project, port);
  } finally {
    await stop();
    rmSync(project, { recursive: true, force: true });
  }
});
