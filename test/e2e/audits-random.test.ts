// SEED=N tries other vaults and loads.
import { expect, it } from "vitest";
import { findingsOf, statuses } from "./support/audits/findings.ts";
import { LOADS, RandomVault } from "./support/audits/random-vaults.ts";
import { describeWith, Project } from "./support/index.ts";

const SEED = Number(process.env.SEED ?? 1);
const packages = ["automate_dv", "dbt_utils", "datavault4dbt"];
const VARS = "vars: { enable_ghost_records: true, datavault4dbt.hashdiff_input_case_sensitive: true }\n";

describeWith({ postgres: true, packages }, "random sound vaults", () => {
  it("pass their audits and guards after each load", async () => {
    const vaults = ["automate_dv", "datavault4dbt", "plain_sql"].map(
      (macroPackage, index) => new RandomVault(`v${index}`, macroPackage, SEED * 10 + index),
    );
    const files = Object.assign({}, ...vaults.map((vault) => vault.files));
    const project = await Project.create({ adapter: "postgres", packages, files });
    project.write({ "dbt_project.yml": project.read("dbt_project.yml") + VARS });
    await project.gen("sql");
    for (let load = 0; load < LOADS; load++) {
      await project.database.execute(vaults.flatMap((vault) => vault.deliver(load)));
      const findings = await findingsOf(project, "build");
      const unexpected = findings.filter(({ check_name }) => check_name !== "empty-snapshot");
      expect(unexpected, `load ${load + 1}`).toEqual([]);
    }
    for (const { name } of vaults) {
      expect(statuses(project)[`dbtv_audit_${name}_pit`]).toBe("pass");
      const [[versions]] = await project.database.query(`select count(*) from ${name}_sat`);
      expect(Number(versions)).toBeGreaterThan(6);
    }
  });
});
