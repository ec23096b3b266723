import { expect, test } from "vitest";
import { CATALOG, CONFIG, smallVault } from "./docs/support.ts";

test("tells what was found, and why", async () => {
  const project = smallVault({ "target/manifest.json": '{"metadata": {"dbt_version": "1.9.4"}}' });
  project.edit(CATALOG, '"metadata":{', '"metadata":{"generated_at":"2020-01-01T00:00:00Z"');
  expect((await project.run("debug")).stdout).toBe(`Project       demo, in ${project.root}
Model paths   models
Configs       models/dbtvault.yml: 2 models
Package       automate_dv 0.11.5 for 2 models, installed in dbt_packages/automate_dv
dbt           1.9.4, according to target/manifest.json
schema.yml    data_tests, with a test's arguments directly under it
Catalog       target/catalog.json, made 2020-01-01T00:00:00.000Z, has 2 of 2 models
`);
});

test("an error in a config does not hide the rest", async () => {
  const project = smallVault().edit(CONFIG, "model_type: hub", "model_type: hbu");
  expect(await project.json("debug", "--target-folder", "out")).toMatchObject({
    code: 1,
    codes: ["unknown-model-type"],
    configs: [{ path: CONFIG, models: null }],
    dbt: { from: "default", testsKey: "data_tests" },
    catalog: { path: "out/catalog.json", state: "missing" },
  });
});
