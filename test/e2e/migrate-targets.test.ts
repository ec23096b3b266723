import { copyFileSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { Changing, commitAll, expectSameTables, migrate, runSteps } from "./support/migrating.ts";

const ENGINE = "macros/dbtv_migrate.sql";
const FIRST = "macros/dbtv_migrations/0001_added_sat.sql";

describe("two migrations on DuckDB", () => {
  let vault: Changing;
  let steps: string[][];
  let migrated: Awaited<ReturnType<Changing["tables"]>>;

  const restore = () => copyFileSync(vault.project.path("loaded.duckdb"), vault.project.path("warehouse.duckdb"));
  const ledger = () => vault.project.database.query("select migration, state from dbtv_migrations order by 1, 2");
  const relations = async () =>
    (await vault.project.database.query("select table_name from information_schema.tables order by 1")).flat();

  beforeAll(async () => {
    vault = await Changing.create("plain_sql", 0, { only: ["added", "named", "rekeyed", "split"] });
    const { project } = vault;
    await vault.load(1, 2);
    copyFileSync(project.path("warehouse.duckdb"), project.path("loaded.duckdb"));
    commitAll(project);
    vault.configure(1);
    steps = await migrate(project);
    await runSteps(project, steps);
    commitAll(project);
    project.edit("dbt_project.yml", "vars:\n", "vars:\n  concat_string: '~'\n");
    await migrate(project);
    await runSteps(project, steps);
    migrated = await vault.tables();
  });

  test("are recorded, and running the steps again changes nothing", async () => {
    await runSteps(vault.project, steps);
    expect(await vault.tables()).toEqual(migrated);
    expect(await ledger()).toEqual([
      ["0001_added_sat", "applied"],
      ["0002_added_sat", "applied"],
    ]);
  });

  test("stop once one has changed, or two have one number", async () => {
    const { project } = vault;
    const text = project.read(FIRST);
    project.edit(FIRST, '"email"', '"mail"');
    expect((await project.tryDbt(...steps[1])).stdout).toContain(
      "0001_added_sat has changed since this target applied",
    );
    project.write({
      [FIRST]: text,
      "macros/dbtv_migrations/0001_theirs.sql": text.replace("0001_added_sat", "0001_theirs"),
    });
    expect((await project.tryDbt("run")).stdout).toContain("0001_added_sat and 0001_theirs have one number");
    project.remove("macros/dbtv_migrations/0001_theirs.sql");
  });

  test("end in the same tables when both are pending, after a dry run and runs that end early at several points", async () => {
    const { project } = vault;
    const engine = project.read(ENGINE);
    const stop = `{% if env_var("STOP_AT") in sql %}{% do exceptions.raise_compiler_error("Killed.") %}{% endif %}`;
    project.edit(ENGINE, "{% macro dbtv_migration_execute(sql) %}", `{% macro dbtv_migration_execute(sql) %}${stop}`);
    const atomic = '"transactions": env_var("ATOMIC") == "yes"';
    project.write({
      [ENGINE]: project.read(ENGINE).replaceAll('"transactions": dbt_version.startswith("1.")', atomic),
    });
    const stopAt = async (text, isAtomic = "no") => {
      Object.assign(project.env, { STOP_AT: text, ATOMIC: isAtomic });
      expect((await project.tryDbt(...steps[1])).stdout).toContain("Killed.");
    };
    restore();
    Object.assign(project.env, { STOP_AT: "never", ATOMIC: "yes" });
    await project.dbt(...steps[0]);
    const before = [await relations(), await vault.tables(0)];
    const dry = await project.dbt(...steps[1], "--args", "{dry_run: true}");
    expect(dry.stdout).toMatch(/-- 6 row\(s\)\s+create table.*Dry run of 0002/s);
    await stopAt("'applied'", "yes");
    expect([await relations(), await vault.tables(0)]).toEqual(before);
    for (const text of ["'checked'", 'table_2" rename', "'applied'", 'dbtv_work_2_table_3" rename']) await stopAt(text);
    project.write({ [ENGINE]: engine });
    await runSteps(project, steps.slice(1));
    expectSameTables(await vault.tables(), migrated);
    expect((await relations()).filter((name) => name.startsWith("dbtv_"))).toEqual(["dbtv_migrations"]);
  });

  test("change nothing where a check fails", async () => {
    const { project } = vault;
    restore();
    await project.database.execute(["delete from rekeyed_hub where id = 2"]);
    const before = await vault.tables(0);
    const { stdout } = await project.tryDbt(...steps[1]);
    expect(stdout).toContain("2 row(s) of rekeyed_link have a hk that rekeyed_hub lacks");
    expect(await vault.tables(0)).toEqual(before);
  });

  test("are not needed in a fresh target, where the steps build nothing but the stages", async () => {
    const { project } = vault;
    project.remove("warehouse.duckdb");
    await vault.deliver(1);
    await runSteps(project, steps);
    const built = (await relations()).filter((name) => !name.endsWith("_stage"));
    expect(built).toEqual(["contacts", "dates", "dbtv_migrations", "raw"]);
    await vault.load(1, 2);
    expect((await project.dbt(...steps[1])).stdout).toContain("No migration is pending");
    expect((await ledger()).map(([, state]) => state)).toEqual(["not needed", "not needed"]);
    expectSameTables(migrated, await vault.tables(), { split_sat: ["fax"] });
  });
});
