import { beforeAll, expect, it } from "vitest";
import { type Rows, sorted } from "../../e2e/support/database.ts";
import {
  type Adapter,
  addDefault,
  describeWith,
  EXAMPLE,
  expectedEdges,
  expectedKeys,
  expectedRows,
  loadFromEnv,
  Project,
  removeGeneratedFiles,
  turnAuditsOff,
} from "../../e2e/support/index.ts";
import { isDrawnByDbterd } from "./dbterd.ts";

const packages = ["automate_dv", "dbt_utils"];

/** Postgres stores a hash as bytes and the ghost key as the bytes of 32 zeros. Others store hex text, in upper case. */
function sameHash(value: string | null) {
  if (value === "30".repeat(32)) return "0".repeat(32);
  return value?.match(/^[0-9A-F]{32}$/) ? value.toLowerCase() : value;
}

/** BigQuery writes 120.50 as 120.5, so the hashdiffs of amounts differ too. */
function withoutScale(value: string | null, column: string) {
  if (["order_hashdiff", "product_hashdiff"].includes(column)) return null;
  return value?.match(/^\d+\.\d+$/) ? String(Number(value)) : value;
}

function comparable(tables: Record<string, Rows>, adapter: Adapter) {
  const cell = (value, column) => sameHash(adapter === "bigquery" ? withoutScale(value, column) : value);
  const table = ({ columns, rows }: Rows) =>
    sorted({ columns, rows: rows.map((row) => row.map((value, index) => cell(value, columns[index]))) });
  return Object.fromEntries(Object.entries(tables).map(([name, rows]) => [name, table(rows)]));
}

/** `hubColumns` is hub_customer as schema.yml describes it from the catalog, where the engine gives one. */
export function describeShop(adapter: Adapter, hubColumns?: string[]) {
  // The tests are steps of one story, each on what the last one left.
  describeWith({ adapter, packages }, `the shop vault with AutomateDV on ${adapter}`, () => {
    let project: Project;
    beforeAll(async () => {
      // A PIT or bridge overwrites the table that it reads, which parquet does not allow.
      project = await Project.create({ adapter, deltaFolder: "query", from: EXAMPLE, packages });
      removeGeneratedFiles(project);
      turnAuditsOff(project);
      loadFromEnv(project);
      addDefault(project, "relationships: enforced");
      await project.gen("sql", "--strict");
      await project.dbt("seed");
    });

    it.each([1, 2, 3])("holds the rows recorded on Postgres after load %i", async (load) => {
      project.env.LOAD = String(load);
      await project.dbt("run");
      const expected = expectedRows(load);
      const actual = await project.database.tables(Object.keys(expected));
      expect(comparable(actual, adapter)).toEqual(comparable(expected, adapter));
    });

    it("passes the tests that docs writes, with relationships enforced", async () => {
      if (hubColumns) await project.dbt("docs", "generate", "--no-compile");
      const { stderr } = await project.gen("docs", "--strict");
      expect(stderr).not.toContain("incomplete-catalog");
      await project.dbt("test", "--warn-error");
      expect(project.readJson("target/run_results.json").results.length).toBeGreaterThan(80);
    });

    if (hubColumns) {
      it("is described with the catalog's types", () => {
        const { models } = project.readYaml("models/vault/customer/schema.yml");
        const { columns } = models.find(({ name }) => name === "hub_customer");
        expect(columns.map(({ name, data_type }) => `${name} ${data_type}`)).toEqual(hubColumns);
      });
    }

    if (isDrawnByDbterd(adapter)) {
      it("is drawn by dbterd with exactly its relationships", async () => {
        expect((await project.edges()).map((edge) => edge.toLowerCase()).sort()).toEqual(expectedEdges());
      });
    }

    it("fails a test in each table that has a duplicated row", async () => {
      const tables = Object.keys(expectedKeys()).sort();
      await project.database.execute(tables.map((table) => `insert into ${table} select * from ${table} limit 1`));
      await project.tryDbt("test", "--select", "test_name:unique", "test_name:dbtv_gen_unique_combination");
      expect(project.modelsWithFailures()).toEqual(tables);
    });
  });
}
