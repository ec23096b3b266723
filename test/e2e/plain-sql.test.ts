import { describe, expect, test } from "vitest";
import { BOATS, loadsTheBoats } from "../packages/plain-sql/boats.ts";
import { describeWith, EXAMPLE, expectedRows, Project, removeGeneratedFiles } from "./support/index.ts";

async function loadsTheShop(adapter) {
  const shop = await Project.create({ adapter, from: EXAMPLE });
  // Without the schema.yml files, dbt has half as much to parse for each load.
  removeGeneratedFiles(shop);
  await shop.gen("sql", "--package", "plain_sql");
  await shop.dbt("seed", "--vars", "{load: 1}");
  for (const load of [1, 2, 3, 3]) {
    await shop.dbt("run", "--vars", `{load: ${load}}`);
    const expected = expectedRows(load);
    expect(await shop.database.tables(Object.keys(expected))).toEqual(expected);
  }
  await shop.dbt("compile", "--select", "paid_by_city", "--vars", "{load: 3}");
  // C1 had moved to York when the second payment was loaded. C6 is known to the web shop alone.
  expect(await shop.database.query(shop.read("target/compiled/shop/analyses/paid_by_city.sql"))).toEqual([
    ["Leeds", "100.00"],
    ["York", "20.50"],
    [null, "8.24"],
  ]);
}

const createBoats = (adapter) => Project.create({ adapter, from: BOATS });

describe("plain_sql on DuckDB", () => {
  test("loads the rows recorded from AutomateDV, and a repeated load adds none", () => loadsTheShop("duckdb"));
  test("quotes names, keeps constants, and adds only new snapshots", async () =>
    loadsTheBoats(await createBoats("duckdb")));
});

describeWith({ postgres: true }, "plain_sql on Postgres", () => {
  test("loads the rows recorded from AutomateDV, and a repeated load adds none", () => loadsTheShop("postgres"));
  test("quotes names, keeps constants, and adds only new snapshots", async () =>
    loadsTheBoats(await createBoats("postgres")));
});
