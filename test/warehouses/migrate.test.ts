import { expect, test } from "vitest";
import { describeWith } from "../e2e/support/index.ts";
import { Changing, commitAll, expectSameTables, KEPT, migrate, runSteps } from "../e2e/support/migrating.ts";

const SETUPS = [
  { adapter: "snowflake", only: ["added", "named", "rekeyed", "split"] },
  { adapter: "spark-delta", only: ["split"] },
] as const;

for (const setup of SETUPS) {
  describeWith(setup, `migrate on ${setup.adapter}`, () => {
    test("gives the tables of a reload, and loads go on", async () => {
      const vault = await Changing.create("plain_sql", 0, setup);
      const { project } = vault;
      await vault.load(1, 2);
      commitAll(project);
      vault.configure(1);
      project.edit("dbt_project.yml", "vars:\n", "vars:\n  hash: sha\n");
      const [stages, operation, rebuilds] = await migrate(project);
      await project.dbt(...stages);
      const { stdout } = await project.dbt(...operation);
      expect(stdout.includes("not been tested on a real")).toBe(setup.adapter === "snowflake");
      await runSteps(project, [rebuilds]);
      await vault.load(4);

      const reload = await Changing.create("plain_sql", 1, { ...setup, vars: "  hash: sha\n" });
      await reload.load(1, 2, 4);
      expectSameTables(await vault.tables(), await reload.tables(), KEPT);
    });
  });
}
