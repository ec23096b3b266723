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
    const packages = ["automate_dv", "datavault4dbt"];
    const project = await expectStarToHold({ adapter: "postgres", packages, dbtPackages });
    // On Postgres, ref() then gives a subquery with an alias.
    await project.dbt("run", "--empty", "--select", "a_status", "a_history", "a_fact");
  });
});
