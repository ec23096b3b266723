import { beforeAll, describe, expect, it } from "vitest";
import { OLD_DBTS } from "../../scripts/lib/python.mjs";
import {
  addDefault,
  describeWith,
  EXAMPLE,
  expectedEdges,
  expectedKeys,
  Project,
  RECORDING_PACKAGE,
  recorded,
  removeGeneratedFiles,
  turnAuditsOff,
} from "./support/index.ts";

const packages = ["automate_dv", "dbt_utils"];

async function documentedShop(dbtVersion, options) {
  const project = await Project.create({ from: EXAMPLE, ...options });
  removeGeneratedFiles(project);
  turnAuditsOff(project);
  addDefault(project, `dbt_version: "${dbtVersion}"`);
  project.write({ "target/catalog.json": recorded("catalog.json") });
  await project.gen("sql");
  await project.gen("docs");
  return project;
}

/** Each test as `kind model.column`, which is alike in every dialect. */
function testsOf(project) {
  const label = ({ test_metadata, attached_node, column_name }) =>
    `${test_metadata.name} ${attached_node.split(".").at(-1)}.${column_name}`.toLowerCase();
  return project.tests().map(label).sort();
}

describe("the shop's schema.yml", () => {
  let current: Project;
  beforeAll(async () => {
    current = await documentedShop("1.11", { files: RECORDING_PACKAGE });
    await current.dbt("--warn-error", "parse");
  });

  it("gives dbt 1.11 a not_null test for exactly the columns of each grain and surrogate key", () => {
    const expected = Object.entries(expectedKeys()).flatMap(([table, columns]) =>
      columns.map((column) => `not_null ${table}.${column}`),
    );
    expected.push("not_null dim_customer.dim_customer_key", "not_null dim_order.dim_order_key");
    expect(testsOf(current).filter((test) => test.startsWith("not_null "))).toEqual(expected.sort());
  });

  it("gives dbterd exactly the vault's relationships", async () => {
    expect(await current.edges()).toEqual(expectedEdges());
  });

  describeWith({ otherDbt: true, postgres: true }, "on older versions of dbt", () => {
    it.each(OLD_DBTS)("gives dbt $version the same tests, without a warning", async ({ version, venv }) => {
      const project = await documentedShop(version, { adapter: "postgres", files: RECORDING_PACKAGE, venv });
      await project.dbt("--warn-error", "compile", "--select", "resource_type:test");
      expect(project.readJson("target/manifest.json").metadata.dbt_version).toContain(`${version}.`);
      expect(testsOf(project)).toEqual(testsOf(current));
    });
  });

  describeWith({ otherDbt: true, postgres: true, packages }, "on older versions of dbt with AutomateDV", () => {
    it.each(OLD_DBTS)("passes all its tests on dbt $version", async ({ version, venv }) => {
      const project = await documentedShop(version, { adapter: "postgres", packages, venv });
      await project.dbt("build", "--exclude", "resource_type:test");
      await project.dbt("--warn-error", "test");
      expect(project.readJson("target/run_results.json").results).toHaveLength(current.tests().length);
    });
  });
});
