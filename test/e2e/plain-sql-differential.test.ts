// The same random loads go to AutomateDV on Postgres and to plain_sql on both adapters. SEED=N tries other loads.
import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { delivery, OTHER_VARS, projectFile, RANDOM_VAULT, SEED } from "../packages/plain-sql/random-loads.ts";
import { describeWith, Project } from "./support/index.ts";

const PACKAGES = ["automate_dv", "dbt_utils"];

function createVault(adapter, vars, packages = []) {
  return Project.create({ adapter, from: RANDOM_VAULT, files: projectFile(vars), packages });
}

async function load(project, macroPackage, statements) {
  await project.gen("sql", "--package", macroPackage);
  await project.database.execute(statements);
  await project.dbt("run");
  const models = readdirSync(project.path("models")).filter((file) => file.endsWith(".sql"));
  return project.database.tables(models.map((file) => file.replace(".sql", "")));
}

const TYPES = `select table_name, column_name, data_type, character_maximum_length, numeric_precision
  from information_schema.columns where table_schema = 'public' order by table_name, ordinal_position`;

function expectSame(actual, expected, when) {
  for (const [name, table] of Object.entries(expected)) expect.soft(actual[name], `${name} ${when}`).toEqual(table);
}

describeWith({ postgres: true, packages: PACKAGES }, "plain_sql beside AutomateDV", () => {
  test.each([
    { title: "the default vars", vars: {}, days: [1, 2, 2, 3] },
    { title: "other vars", vars: OTHER_VARS, days: [3, 4] },
  ])("loads the same rows with $title", async ({ vars, days }) => {
    const reference = await createVault("postgres", vars, PACKAGES);
    const others = { postgres: await createVault("postgres", vars), duckdb: await createVault("duckdb", vars) };
    for (const [index, day] of days.entries()) {
      const statements = delivery(SEED, day, { openEnd: vars.max_datetime });
      const expected = await load(reference, "automate_dv", statements);
      expect(Object.keys(expected).filter((name) => expected[name].rows.length === 0)).toEqual([]);
      for (const [adapter, project] of Object.entries(others)) {
        expectSame(await load(project, "plain_sql", statements), expected, `on ${adapter} after load ${index + 1}`);
      }
    }
    expect(await others.postgres.database.query(TYPES)).toEqual(await reference.database.query(TYPES));
  });

  test("takes over a loaded vault and hands it back, here with sha1 and ghost records", async () => {
    const vars = { hash: "sha1", concat_string: "", enable_ghost_records: true };
    const reference = await createVault("postgres", vars, PACKAGES);
    const switched = await createVault("postgres", vars, PACKAGES);
    for (const [index, macroPackage] of ["automate_dv", "plain_sql", "automate_dv"].entries()) {
      const statements = delivery(SEED + 1, index + 1);
      const expected = await load(reference, "automate_dv", statements);
      expectSame(await load(switched, macroPackage, statements), expected, `after load ${index + 1}`);
      expect(switched.has("macros/dbtv_plain_sql.sql")).toBe(macroPackage === "plain_sql");
    }
  });
});
