import { expect, test } from "vitest";
import { CATALOG, CONFIG, docs, SCHEMA, smallVault, testsIn } from "./support.ts";

async function notesAfter(change) {
  const project = smallVault();
  await project.run("sql");
  project.write({ [CATALOG]: project.read(CATALOG) });
  change(project);
  const { diagnostics } = await docs(project);
  return { project, notes: diagnostics.map(({ code }) => code) };
}

test.each([
  ["fresh", () => {}, []],
  ["missing", (project) => project.write({ [CATALOG]: null }), ["no-catalog"]],
  [
    "without a model",
    (project) => project.edit(CATALOG, "demo.sat_customer", "other.sat_customer"),
    ["incomplete-catalog"],
  ],
  [
    "old",
    (project) => project.edit(CATALOG, '"metadata":{', '"metadata":{"generated_at":"2020-01-01T00:00:00Z"'),
    ["stale-catalog"],
  ],
])("a catalog that is %s", async (_, change, expected) => {
  const { project, notes } = await notesAfter(change);
  expect(notes).toEqual(expected);
  expect(testsIn(project.read(SCHEMA), "sat_customer")).toHaveLength(4);
});

test("a column that the table lacks gets no entry and no test", async () => {
  const { project, notes } = await notesAfter((project) => project.edit(CONFIG, "src_ldts: LDTS", "src_ldts: LOADED"));
  expect(notes).toEqual(["stale-catalog"]);
  expect(project.read(SCHEMA)).not.toContain("LOADED");
});

test.each([
  ['{"metadata": {}, "nodes": {"model.demo.hub', "is truncated"],
  ['{"metadata": {}, "nodes": ', "is truncated"],
  ["", "is empty"],
  ["<html>", "is not valid JSON"],
  ["[]", "is not a dbt catalog"],
])("the catalog %j %s", async (text, why) => {
  const project = smallVault({ [CATALOG]: text });
  const { code, diagnostics } = await docs(project);
  expect(code).toBe(1);
  expect(diagnostics).toMatchObject([
    { code: "invalid-catalog", file: CATALOG, message: expect.stringContaining(why) },
  ]);
  expect(project.has(SCHEMA)).toBe(false);
});

const artifact = (version: string) => ({ "target/manifest.json": `{"metadata": {"dbt_version": "${version}"}}` });
const settings = (line: string) => ({ "dbt_project.yml": `name: demo\n${line}\n` });
const option = (version: string) => ({ "dbtvault.yml": `dbtvault: {defaults: {dbt_version: "${version}"}}` });
const flag = (value: string) => settings(`flags: {require_generic_test_arguments_property: ${value}}`);

test.each([
  [{}, "data_tests", true],
  [option("1.10"), "data_tests", true],
  [{ ...option("1.7"), ...artifact("1.11.0") }, "tests", false],
  [{ ...artifact("1.8.0b1"), ...settings('require-dbt-version: "<1.8"') }, "data_tests", false],
  [artifact("1.10.7"), "data_tests", false],
  [{ ...artifact("1.10.5"), ...flag("true") }, "data_tests", true],
  [{ ...artifact("1.9.0"), ...flag("true") }, "data_tests", false],
  [flag("false"), "data_tests", false],
  [{ ...artifact("2.0.0-preview.212"), ...flag("false") }, "data_tests", true],
  [settings('require-dbt-version: [">=1.5.0", "<1.8.0"]'), "tests", false],
  [settings('require-dbt-version: ">=1.0.0, <1.10.0"'), "data_tests", false],
  [settings('require-dbt-version: ">=1.0.0,<2.0.0"'), "data_tests", true],
])("%j gives the key %s, with arguments nested: %s", async (files, key, nested) => {
  const project = smallVault(files);
  await docs(project);
  expect(project.read(SCHEMA)).toContain(` ${key}:\n`);
  expect(project.read(SCHEMA).includes("arguments:")).toBe(nested);
});
