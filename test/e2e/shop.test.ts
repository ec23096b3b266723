import { beforeAll, expect, it } from "vitest";
import {
  addDefault,
  describeWith,
  EXAMPLE,
  expectedEdges,
  expectedKeys,
  expectedRows,
  Project,
  removeGeneratedFiles,
} from "./support/index.ts";

const packages = ["automate_dv", "dbt_utils"];
const LAST_LOAD = ["--vars", "{load: 3}"];
const VAULT_TABLES = Object.keys(expectedKeys()).sort();

async function seededShop() {
  const project = await Project.create({ adapter: "postgres", from: EXAMPLE, packages });
  removeGeneratedFiles(project);
  await project.gen("sql", "--strict");
  await project.dbt("seed", "--vars", "{load: 1}");
  return project;
}

// The tests of a group are steps of one story, each on what the last one left.
describeWith({ postgres: true, packages }, "the shop vault with AutomateDV", () => {
  let project: Project;
  beforeAll(async () => {
    project = await seededShop();
  });

  it.each([1, 2, 3])("holds the recorded rows after load %i", async (load) => {
    await project.dbt("run", "--vars", `{load: ${load}}`);
    const expected = expectedRows(load);
    expect(await project.database.tables(Object.keys(expected))).toEqual(expected);
  });

  it("passes the tests that docs writes, without a warning", async () => {
    await project.dbt("docs", "generate", "--no-compile", ...LAST_LOAD);
    await project.gen("docs", "--strict");
    await project.dbt("test", "--warn-error", ...LAST_LOAD);
    expect(project.readJson("target/run_results.json").results.length).toBeGreaterThan(VAULT_TABLES.length);
  });

  it("is drawn by dbterd with exactly its relationships", async () => {
    expect(await project.edges()).toEqual(expectedEdges());
  });

  it("passes with relationships enforced", async () => {
    addDefault(project, "relationships: enforced");
    await project.gen("docs", "--strict");
    await project.dbt("test", "--warn-error", ...LAST_LOAD);
  });

  it("fails a test in each table that has a duplicated row", async () => {
    await project.database.execute(VAULT_TABLES.map((table) => `insert into ${table} select * from ${table} limit 1`));
    await project.tryDbt("test", ...LAST_LOAD);
    expect(project.modelsWithFailures()).toEqual(VAULT_TABLES);
  });
});

describeWith({ postgres: true, packages }, "the shop vault with ghost records and enforced relationships", () => {
  let project: Project;
  beforeAll(async () => {
    project = await seededShop();
    project.edit("dbt_project.yml", "vars:\n", "vars:\n  enable_ghost_records: true\n");
    addDefault(project, "relationships: enforced");
    for (const load of [1, 2, 3]) await project.dbt("run", "--vars", `{load: ${load}}`);
    await project.gen("docs");
  });

  it("passes its tests", async () => {
    const ghosts = "select count(*) from sat_customer_crm where record_source = 'AUTOMATE_DV_SYSTEM'";
    expect(await project.database.query(ghosts)).toEqual([["1"]]);
    await project.dbt("test", "--warn-error", ...LAST_LOAD);
  });

  it("fails a test in each table whose parents are lost", async () => {
    const edges = expectedEdges().map((edge) => edge.split(" > ").map((column) => column.split(".")[0]));
    await project.database.execute([...new Set(edges.map(([, parent]) => `delete from ${parent}`))]);
    await project.tryDbt("test", "--select", "test_name:relationships", ...LAST_LOAD);
    const parents = new Set(edges.map(([, parent]) => parent));
    const orphaned = new Set(edges.map(([child]) => child).filter((child) => !parents.has(child)));
    expect(project.modelsWithFailures()).toEqual([...orphaned]);
  });
});
