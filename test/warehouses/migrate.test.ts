import { expect, test } from "vitest";
import { describeWith } from "../e2e/support/index.ts";
import { Changing, commitAll, migrate, rowsOf } from "../e2e/support/migrating.ts";

const SETUPS = [{ adapter: "snowflake", only: ["added", "named", "split"] }] as const;

const versionsOf = (table, column) =>
  rowsOf(table, ["ldts", column])
    .map((row) => JSON.parse(row))
    .map(([loaded, value]) => `${loaded.slice(0, 10)} ${value}`);

for (const setup of SETUPS) {
  describeWith(setup, `migrate on ${setup.adapter}`, () => {
    test("splits a satellite and gives longer hashes, after which the same load adds nothing", async () => {
      const vault = await Changing.create("plain_sql", 0, setup);
      const { project } = vault;
      await vault.load(1, 2);
      const loaded = await vault.tables(0);
      commitAll(project);
      vault.configure(1);
      project.edit("dbt_project.yml", "vars:\n", "vars:\n  hash: sha\n");
      const [stages, operation] = await migrate(project);
      await project.dbt(...stages);
      const { stdout } = await project.dbt(...operation);
      expect(stdout).toContain(`not been tested on a real ${project.database.output.type}`);
      await project.dbt("run");

      const { split_hub: hub, split_sat: old, split_faxes: faxes } = await vault.tables();
      expect(hub.rows.map(([key]) => key.length)).toEqual([64, 64, 64, 64]);
      expect(versionsOf(old, "fax")).toEqual(versionsOf(loaded.split_sat, "fax"));
      expect(versionsOf(faxes, "fax")).toEqual([
        "1900-01-01 null",
        "2024-01-01 f1",
        "2024-01-01 f2",
        "2024-01-01 null",
        "2024-01-02 f4",
        "2024-01-02 f9",
      ]);
    });
  });
}
