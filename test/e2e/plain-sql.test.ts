import { describe, expect, test } from "vitest";
import { describeWith, EXAMPLE, expectedRows, Project } from "./support/index.ts";

async function loadsTheShop(adapter) {
  const shop = await Project.create({ adapter, from: EXAMPLE });
  await shop.gen("sql", "--package", "plain_sql");
  await shop.gen("docs", "--package", "plain_sql");
  await shop.dbt("seed");
  for (const load of [1, 2, 3, 3]) {
    await shop.dbt("run", "--vars", `{load: ${load}}`);
    const expected = expectedRows(load);
    expect(await shop.database.tables(Object.keys(expected))).toEqual(expected);
  }
}

describe("plain_sql on DuckDB", () => {
  test("loads the rows recorded from AutomateDV, and a repeated load adds none", () => loadsTheShop("duckdb"));
});

describeWith({ postgres: true }, "plain_sql on Postgres", () => {
  test("loads the rows recorded from AutomateDV, and a repeated load adds none", () => loadsTheShop("postgres"));
});
