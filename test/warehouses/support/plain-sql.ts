// What plain_sql must do on every engine. SEED=N tries other random loads.
import { expect, test } from "vitest";
import {
  describeWith,
  EXAMPLE,
  expectedRows,
  loadFromEnv,
  Project,
  removeGeneratedFiles,
} from "../../e2e/support/index.ts";
import { BOATS, loadsTheBoats } from "../../packages/plain-sql/boats.ts";
import { delivery, OTHER_VARS, projectFile, RANDOM_VAULT, SEED } from "../../packages/plain-sql/random-loads.ts";
import { PACKAGES, TwinVaults } from "./twin-vaults.ts";

const CONFIG = "models/dbtvault.yml";

const RANDOM_CASES = [
  { title: "the default vars", vars: {}, days: [1, 2] },
  // These warehouses read the escapes, and BigQuery takes an apostrophe only in this form.
  { title: "other vars", vars: { ...OTHER_VARS, concat_string: "\\'\\t" }, days: [3, 4] },
  { title: "native SHA-1", vars: { hash: "sha1", enable_native_hashes: true, enable_ghost_records: true }, days: [5] },
];

/** Takes out of the random vault what AutomateDV cannot load on these warehouses, or loads in another way. */
function adapt(project, vars) {
  project.edit(CONFIG, `"!it''s"`, `'!it\\''s \\\\'`);
  // Its incremental PITs and bridges keep old snapshots.
  project.edit(CONFIG, "materialized: pit_incremental", "materialized: table");
  project.edit(CONFIG, "model_type: bridge", "model_type: bridge\n      config: { materialized: table }");
  if (project.database.adapter !== "bigquery") return;
  // It gives every key column of a ghost record a text.
  project.edit(CONFIG, "src_pk: [CUSTOMER_HK, VIP]", "src_pk: [CUSTOMER_HK, REGION]");
  // With native hashes, its PIT does not point at the ghost record.
  if (vars.enable_native_hashes) project.edit(CONFIG, "materialized: table", "enabled: false");
}

async function prepareShop(project) {
  removeGeneratedFiles(project);
  loadFromEnv(project);
  // AutomateDV refills these from themselves, which Spark's parquet tables refuse.
  const settings = project.readYaml("dbt_project.yml");
  const models = { shop: { query: { "+materialized": "table" } } };
  project.write({ "dbt_project.yml": JSON.stringify({ ...settings, models }) });
  await project.gen("sql");
  await project.dbt("seed");
}

/** `afterShop` gets the loaded example, with the models of plain_sql compiled for its third load. */
export function describePlainSql(adapter, afterShop = async (_shop) => {}) {
  describeWith({ adapter }, `plain_sql on ${adapter}`, () => {
    test("quotes names, keeps constants, and adds only new snapshots", async () => {
      await loadsTheBoats(await Project.create({ adapter, from: BOATS }));
    });
  });

  describeWith({ adapter, packages: PACKAGES }, `plain_sql beside AutomateDV on ${adapter}`, () => {
    test("the example gives the same rows and types over three loads, handed over and back", async () => {
      const twins = await TwinVaults.create({ adapter, from: EXAMPLE }, prepareShop);
      for (const load of [1, 2, 3]) {
        const tables = await twins.load(`load ${load}`, ({ env }) => Object.assign(env, { LOAD: `${load}` }));
        // The recorded rows are those of Postgres, whose hashes have another form.
        for (const [name, { rows }] of Object.entries(expectedRows(load)))
          expect.soft(tables[name].rows.length, `${name}, load ${load}`).toBe(rows.length);
      }
      await twins.expectSameTypes();
      await afterShop(twins.projects[0]);
    });

    test.each(RANDOM_CASES)("random loads give the same rows and types with $title", async ({ vars, days }) => {
      const options = { adapter, from: RANDOM_VAULT, files: projectFile(vars) };
      const twins = await TwinVaults.create(options, (project) => adapt(project, vars));
      for (const day of days) {
        const statements = delivery(SEED, day, { openEnd: vars.max_datetime, adapter });
        const tables = await twins.load(`day ${day}`, ({ database }) => database.execute(statements));
        expect(Object.keys(tables).filter((name) => tables[name].rows.length === 0)).toEqual([]);
      }
      await twins.expectSameTypes();
    });
  });
}
