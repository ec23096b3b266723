import { beforeAll, expect, test } from "vitest";
import { describeWith } from "./support/index.ts";
import { Changing, commitAll, expectSameTables, KEPT, migrate, rowsOf, runSteps } from "./support/migrating.ts";

const SETUPS = [
  { name: "plain_sql", adapter: "duckdb", packages: [], vars: "  hash: sha\n" },
  { name: "automate_dv", adapter: "postgres", packages: ["automate_dv", "dbt_utils"], vars: "  hash: sha\n" },
  {
    name: "datavault4dbt",
    adapter: "postgres",
    packages: ["datavault4dbt"],
    vars: "  datavault4dbt.concat_string: '~'\n",
  },
];

for (const { name, vars, ...needs } of SETUPS) {
  describeWith(needs, `migrate under ${name}`, () => {
    let vault: Changing;
    let reload: Changing;
    let steps: string[][];
    let loaded: Awaited<ReturnType<Changing["tables"]>>;

    beforeAll(async () => {
      vault = await Changing.create(name, 0, needs);
      await vault.load(1, 2);
      loaded = await vault.tables(0);
      const { project } = vault;
      commitAll(project);
      vault.configure(1);
      steps = await migrate(project);
      commitAll(project);
      // The config moves on while the first migration is pending.
      project.edit("dbt_project.yml", "vars:\n", `vars:\n${vars}`);
      expect(await migrate(project)).toEqual(steps);
      reload = await Changing.create(name, 1, { ...needs, vars });
      await reload.load(1, 2);
    });

    test("a load stops while they are pending", async () => {
      const { status, stdout } = await vault.project.tryDbt("run");
      expect(status).not.toBe(0);
      expect(stdout).toContain("Migration 0001_added_sat is pending");
      expect(await vault.tables(0)).toEqual(loaded);
    });

    test("after the steps, the tables are those of a reload", async () => {
      await runSteps(vault.project, steps);
      const tables = await vault.tables();
      expectSameTables(tables, await reload.tables(), KEPT);
      expect(rowsOf(tables.dropped_sat, ["ldts", "fax"])).toEqual(rowsOf(loaded.dropped_sat, ["ldts", "fax"]));
    });

    test("and so they are after two more loads", async () => {
      for (const target of [vault, reload]) await target.load(3, 4);
      const tables = await vault.tables();
      expectSameTables(tables, await reload.tables(), KEPT);
      const kept = rowsOf(tables.dropped_sat, ["ldts", "fax"]).filter((row) => /2024-01-0[34]/.test(row));
      expect(kept.map((row) => JSON.parse(row)[1])).toEqual([null, null, null]);
    });
  });
}
