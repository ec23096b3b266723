// What a warehouse would refuse in a landing table.
import { expect, test } from "vitest";
import { project } from "../support/cli.ts";

async function ddl(dialect, types, ...args) {
  const rows = types.map((type, index) => `port-east,boat,c${index},${type}\n`);
  const folder = project({ "tables.csv": `table_schema,table_name,column_name,data_type\n${rows.join("")}` });
  const { codes } = await folder.json(
    "render",
    "ddl",
    "--from",
    "tables.csv",
    "--dialect",
    dialect,
    "--output",
    "out",
    ...args,
  );
  return { codes, sql: folder.read("out/Store_boat.sql") };
}

test("a BigQuery dataset has no hyphen", async () => {
  const { sql, codes } = await ddl("bigquery", ["int"]);
  expect(sql).toContain("EXISTS `port_east`.`Store_boat`");
  expect(codes).toEqual(["renamed-in-ddl"]);
});

test("on Databricks an identity is BIGINT, and a default has its table property", async () => {
  const { sql } = await ddl("databricks", ["int"], "--technical-columns", "ID INT IDENTITY, BATCH INT DEFAULT 0");
  expect(sql).toContain("`ID` BIGINT GENERATED ALWAYS AS IDENTITY");
  expect(sql).toContain("TBLPROPERTIES ('delta.feature.allowColumnDefaults' = 'supported')");
});

test.each([
  [["datetime2"], "BYTEA"],
  [["nvarchar", "bit"], "BYTEA"],
  [["varchar", "datetime"], "TIMESTAMP"],
])("beside %s, a timestamp becomes %s", async (others, expected) => {
  expect((await ddl("postgres", ["timestamp", ...others])).sql).toContain(`"c0" ${expected},`);
});
