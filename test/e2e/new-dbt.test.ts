import { expect, test } from "vitest";
import { NEW_DBTS } from "../../scripts/lib/python.mjs";
import { loadProject } from "../../src/dbt/load-project.ts";
import { hashSettings } from "../../src/packages/datavault4dbt/vars.ts";
import { CASE_SENSITIVE } from "../support/boats.ts";
import { addDefault, describeWith, EXAMPLE, expectedRows, Project, removeGeneratedFiles } from "./support/index.ts";

const PROBE = `select
  '{{ var("word") }}' as word,
  '{{ var("scoped") }}' as scoped,
  '{{ env_var("HARBOUR") }}' as harbour,
  '{{ "true" if TRUE else "false" }}' as case_sensitive`;

for (const { version, adapter, venv } of NEW_DBTS) {
  describeWith({ otherDbt: true, adapter }, `dbt ${version}`, () => {
    test("loads the shop with plain_sql, and passes its generated tests", async () => {
      const shop = await Project.create({ adapter, from: EXAMPLE, venv });
      removeGeneratedFiles(shop);
      addDefault(shop, `dbt_version: "${version}"`);
      await shop.gen("sql", "--package", "plain_sql");
      await shop.gen("docs", "--package", "plain_sql");
      await shop.dbt("build", "--vars", "{load: 1}");
      const { metadata, results } = shop.readJson("target/run_results.json");
      expect(metadata.dbt_version).toContain(`${version}.`);
      expect(results.filter(({ unique_id }) => unique_id.startsWith("test.")).length).toBeGreaterThan(50);
      const expected = expectedRows(1);
      expect(await shop.database.tables(Object.keys(expected))).toEqual(expected);
    });

    test("reads vars.yml, .env and TRUE as dbtv-gen does", async () => {
      const files = {
        "vars.yml": "vars: { word: no, demo: { scoped: a } }",
        ".env": "HARBOUR=Oban",
        "models/probe.sql": PROBE,
      };
      const project = await Project.create({ adapter, files, venv });
      await project.dbt("run");
      const read = loadProject({ cwd: project.root, env: {} }).value;
      const word = read.vars.word === false ? "False" : read.vars.word;
      expect(await project.database.query("select * from probe")).toEqual([
        [word, read.vars.scoped, read.env.HARBOUR, hashSettings(read)[CASE_SENSITIVE]],
      ]);
    });
  });
}
