import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readAsset } from "../../src/base/assets.ts";
import { describeWith, Project } from "./support/index.ts";

const SCHEMA = readFileSync(new URL("../fixtures/sources/schema.sql", import.meta.url), "utf8");

const COUNTS = {
  hub_harbours: 3,
  sat_harbours: 3,
  hub_sailors: 4,
  sat_sailors: 4,
  hub_voyages: 2,
  sat_voyages: 2,
  hub_licences: 1,
  sat_licences: 1,
  lnk_crews: 3,
  sat_crews: 3,
  lnk_licences_sailor: 1,
  lnk_sailors_mentor: 3,
  // Bo's harbour has a country and no code.
  lnk_sailors_harbour: 2,
  lnk_voyages_from: 2,
  lnk_voyages_to: 2,
  lnk_voyages_sailor: 1,
};

const ROUTES = `select a.code, b.code from lnk_voyages_from f join lnk_voyages_to t using (voyage_hk)
  join hub_harbours a on a.harbour_hk = f.from_harbour_hk join hub_harbours b on b.harbour_hk = t.to_harbour_hk
  where a.country in ('NO', 'DK') order by 1`;
const CAPTAINS = "select full_name from lnk_voyages_sailor join sat_sailors using (sailor_hk) where order_value = 2";

/** From the source schema, by the shipped query, to a loaded vault whose relationships are tested for real. */
async function draftAndBuild(name, packages = []) {
  const files = { "dbtvault.yml": "dbtvault: { defaults: { relationships: enforced } }" };
  const project = await Project.create({ adapter: "postgres", packages, files });
  const [, { columns, rows }] = await project.database.execute([SCHEMA, readAsset("templates/queries/postgres.sql")]);
  const csv = [columns, ...rows].map((row) => row.map((cell) => `"${(cell ?? "").replaceAll('"', '""')}"`).join());
  project.write({ "port.csv": csv.join("\n") });
  const { stderr } = await project.gen("init", "--from", "port.csv", "--package", name);
  expect(stderr).toContain("port.logbook is skipped: it has no key.");
  await project.gen("sql", "--strict");
  await project.dbt("build");
  await project.gen("docs");
  await project.dbt("test");
  expect(project.tests().filter((found) => found.test_metadata?.name === "relationships")).toHaveLength(19);
  expect(await project.database.query(ROUTES)).toEqual([
    ["AAR", "CPH"],
    ["BGO", "AAR"],
  ]);
  expect(await project.database.query(CAPTAINS)).toEqual([["Bo"]]);
  const { nodes } = project.readJson("target/manifest.json");
  expect(nodes["model.demo.hub_harbours"].description).toBe('Where ships call; {{ doc("x") }} is only text.');
  return project;
}

async function counts({ database }) {
  const tables = await database.tables(Object.keys(COUNTS));
  return Object.fromEntries(Object.entries(tables).map(([name, { rows }]) => [name, rows.length]));
}

describeWith({ postgres: true }, "a draft for plain_sql", () => {
  test("loads a Postgres schema", async () => expect(await counts(await draftAndBuild("plain_sql"))).toEqual(COUNTS));
});

describeWith({ postgres: true, packages: ["automate_dv", "dbt_utils"] }, "a draft for AutomateDV", () => {
  test("loads a Postgres schema", async () => {
    expect(await counts(await draftAndBuild("automate_dv", ["automate_dv", "dbt_utils"]))).toEqual(COUNTS);
  });
});

describeWith({ postgres: true, packages: ["datavault4dbt", "dbt_utils"] }, "a draft for datavault4dbt", () => {
  test("loads a Postgres schema, with ghost records and links to the unknown key", async () => {
    const everyRow = { ...COUNTS, lnk_sailors_mentor: 4, lnk_sailors_harbour: 4, lnk_voyages_sailor: 2 };
    const expected = Object.fromEntries(Object.entries(everyRow).map(([name, rows]) => [name, rows + 2]));
    expect(await counts(await draftAndBuild("datavault4dbt", ["datavault4dbt", "dbt_utils"]))).toEqual(expected);
  });
});
