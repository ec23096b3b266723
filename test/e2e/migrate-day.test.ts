import { expect, test } from "vitest";
import { NEW_DBTS, OLD_DBTS } from "../../scripts/lib/python.mjs";
import { bikes, loadDay, NEEDS_DATAVAULT4DBT, vaultRows } from "./support/bikes.ts";
import { addDefault, describeWith, EXAMPLE, expectedRows, loadFromEnv, Project } from "./support/index.ts";
import { CONFIG, commitAll, expectSameTables, migrate, runSteps } from "./support/migrating.ts";

const IGNORED = { ".gitignore": "target\nlogs\n*.duckdb*\n.user.yml\n" };

const VAULT = `dbtvault:
  defaults:
    package: plain_sql
    audit: error
    arguments: { src_pk: hk, src_ldts: loaded_at, src_source: rsrc, source_model: stage }
  models:
    - name: stage
      model_type: stage
      dbtvault_arguments:
        source_model: customers
        derived_columns: { rsrc: "!crm" }
        hashed_columns:
          hk: id
          hashdiff: { is_hashdiff: true, columns: [name, phone, fax] }
    - name: hub
      model_type: hub
      dbtvault_arguments: { src_nk: id }
    - name: sat # the customer's details
      model_type: sat
      dbtvault_arguments: { src_hashdiff: hashdiff, src_payload: [name, phone, fax] }
    - name: pit
      model_type: pit
      dbtvault_arguments:
        source_model: hub
        as_of_dates_table: dates
        satellites: { sat: { pk: { PK: hk }, ldts: { LDTS: loaded_at } } }
        stage_tables_ldts: { stage: loaded_at }
`;

const DAYS = [
  "id,name,phone,fax,loaded_at\n1,Ann,p1,f1,2024-01-01 00:00:00\n2,Bob,p2,f2,2024-01-01 00:00:00\n",
  "id,name,phone,fax,loaded_at\n1,Ann,p1,f9,2024-01-02 00:00:00\n2,Bob,p7,f2,2024-01-02 00:00:00\n",
  "id,name,contact,email,loaded_at\n1,Ann,p1,,2024-01-03 00:00:00\n2,Bob,p7,e2,2024-01-03 00:00:00\n",
];

async function sourceChangesThreeColumns(dbt = {}) {
  const dates = { "models/dates.sql": "select timestamp '2024-02-01' as as_of_date" };
  const project = await Project.create({ ...dbt, files: { ...IGNORED, ...dates, [CONFIG]: VAULT } });
  const deliver = (day) => {
    project.write({ "seeds/customers.csv": DAYS[day - 1] });
    return project.dbt("seed", "--full-refresh");
  };
  for (const day of [1, 2]) {
    await deliver(day);
    await project.gen("sql");
    await project.dbt("run");
  }
  commitAll(project);
  await deliver(3);
  project.write({ [CONFIG]: VAULT.replaceAll("phone, fax", "contact, email") });
  project.edit(CONFIG, "details\n", "details\n      columns:\n        contact: { renamed_from: phone }\n");
  const steps = await migrate(project);
  const { stdout, stderr } = await project.tryDbt("run");
  expect(stdout + stderr).toContain("0001_sat is pending");
  await runSteps(project, steps);
  expect(await project.database.query("select count(*) from pit")).toEqual([["2"]]);
  await project.dbt("build", "--exclude", "customers");
  expect(await project.database.query("select name, contact, fax, email from sat order by name, loaded_at")).toEqual([
    ["Ann", "p1", "f1", null],
    ["Ann", "p1", "f9", null],
    ["Bob", "p2", "f2", null],
    ["Bob", "p7", "f2", null],
    ["Bob", "p7", null, "e2"],
  ]);
}

test("a column is added, one dropped and one renamed, and the guards and audits pass", () =>
  sourceChangesThreeColumns());

for (const { version, venv, adapter } of [{ ...OLD_DBTS[0], adapter: "postgres" }, NEW_DBTS.at(-1)]) {
  describeWith({ otherDbt: true, adapter }, `dbt ${version}`, () => {
    test("migrates the same", () => sourceChangesThreeColumns({ venv, adapter }));
  });
}

test("the example, loaded with another hash, gets the recorded rows and passes its guards and audits", async () => {
  const project = await Project.create({ from: EXAMPLE, files: IGNORED });
  addDefault(project, "package: plain_sql");
  loadFromEnv(project);
  project.edit("dbt_project.yml", "vars:\n", "vars:\n  hash: sha\n");
  await project.gen("sql");
  await project.dbt("seed");
  for (const load of ["1", "2"]) {
    project.env.LOAD = load;
    await project.dbt("run");
  }
  commitAll(project);
  project.edit("dbt_project.yml", "  hash: sha\n", "");
  await runSteps(project, await migrate(project));
  const expected = expectedRows(2);
  expectSameTables(await project.database.tables(Object.keys(expected)), expected);
  await project.dbt("test", "--select", "tag:dbtv_guard", "tag:dbtv_audit");
});

describeWith(NEEDS_DATAVAULT4DBT, "every model type of datavault4dbt", () => {
  test("passes the steps on a fresh target, and later gets other hashes", async () => {
    const project = await bikes();
    const changeSeparator = async (from, to) => {
      commitAll(project);
      project.edit("dbt_project.yml", from, to);
      await runSteps(project, await migrate(project));
    };
    project.write({ ".gitignore": "target\nlogs\ndbt_packages\n.user.yml\n" });
    await project.gen("sql");
    await project.dbt("seed");
    await changeSeparator("vars:\n", "vars:\n  datavault4dbt.concat_string: '~'\n");
    expect(Object.keys(await vaultRows(project))).toEqual(["dbtv_migrations"]);
    await loadDay(project, 1);
    const loaded = await vaultRows(project);
    await changeSeparator("'~'", "'#'");
    const migrated = await vaultRows(project);
    expect(migrated.lnk_home).not.toEqual(loaded.lnk_home);
    expect(migrated.pit_member.rows).toHaveLength(loaded.pit_member.rows.length);
    expect(migrated.dbtv_migrations.rows.map(([, , , state]) => state)).toEqual(["not needed", "applied"]);
    await loadDay(project, 1);
    expect(await vaultRows(project)).toEqual(migrated);
  });
});
