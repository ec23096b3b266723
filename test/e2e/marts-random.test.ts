// Random snapshots go through a vault into dimensions and facts. SEED=N tries other snapshots.
import { test } from "vitest";
import { describeWith } from "./support/index.ts";
import { expectStarToHold } from "./support/star.ts";

test("marts over plain_sql on DuckDB hold what the snapshots say after each run", async () => {
  await expectStarToHold({ adapter: "duckdb" });
});

const dbtPackages = ["automate_dv", "dbt_utils", "datavault4dbt"];

describeWith({ postgres: true, packages: dbtPackages }, "marts over the real packages on Postgres", () => {
  test("hold what the snapshots say after each run", async () => {
    await expectStarToHold({ adapter: "postgres", packages: ["automate_dv", "datavault4dbt"], dbtPackages });
  });
});
