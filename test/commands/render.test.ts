import { expect, test } from "vitest";
import { AWKWARD, sample } from "../load/sources/support.ts";
import { Folder } from "../support/cli.ts";

const club = (files = {}) => new Folder({ "club.csv": sample("club.csv"), ...files });
const render = (folder, pack, ...flags) =>
  folder.json("render", pack, "--from", "club.csv", "--output", "out", ...flags);
const body = (folder, path) => folder.read(path).replace(/^.*\n/, "");

test("ddl puts the technical columns first, and keeps types and nullability", async () => {
  const folder = club();
  expect(await render(folder, "ddl")).toMatchObject({ code: 0, codes: [] });
  expect(body(folder, "out/Store_members.sql").replaceAll("`", "")).toBe(`CREATE SCHEMA IF NOT EXISTS club;

CREATE TABLE IF NOT EXISTS club.Store_members (
    DWH_DEF_DATE TIMESTAMP NOT NULL /*IsTechnical*/,
    DWH_LOAD_ID INT NOT NULL /*IsTechnical*/,
    DWH_RECORD_ID BIGINT GENERATED ALWAYS AS IDENTITY NOT NULL /*IsTechnical*/,
    DWH_SOURCE_ID INT NOT NULL /*IsTechnical*/,
    DWH_SOURCETABLE STRING /*IsTechnical*/,
    member_id INT NOT NULL,
    full_name STRING NOT NULL COMMENT 'As on the card, with é and ü',
    fee DECIMAL(8,2),
    sponsor_id INT,
    CONSTRAINT PK_Store_members PRIMARY KEY (DWH_RECORD_ID)
);
`);
});

test("the technical columns can be chosen, and without a key among them the source's is used", async () => {
  const folder = club();
  await render(folder, "ddl", "--dialect", "postgres", "--technical-columns", "loaded TIMESTAMP NOT NULL");
  expect(folder.read("out/Store_visits.sql")).toMatch(/\(\n {4}"loaded" TIMESTAMP NOT NULL.*\n {4}"member_id"/);
  expect(folder.read("out/Store_visits.sql")).toContain('PRIMARY KEY ("member_id", "visited_on")');
  expect((await render(folder, "ddl", "--technical-columns", "a")).code).toBe(2);
});

test("an unknown type and a clashing name get a warning, and only from ddl", async () => {
  const folder = club({ "club.csv": "table_name,column_name,data_type\nT,DWH_LOAD_ID,VARCHAR2\nT,X,BLURB\nT,D,DATE" });
  expect((await render(folder, "ddl")).codes).toEqual(["renamed-in-ddl", "unknown-type"]);
  expect(folder.read("out/Store_T.sql")).toContain("`DWH_LOAD_ID_2` STRING,\n    `X` STRING,\n    `D` TIMESTAMP,");
  expect((await render(folder, "typescript")).codes).toEqual([]);
  expect(folder.read("out/t.ts")).toContain("  dwh_load_id: string | null;");
});

test("a comment stays inside its doc block", async () => {
  const folder = club({ "club.csv": AWKWARD });
  await render(folder, "typescript");
  expect(folder.read("out/order_items.ts")).toContain(" * *\\/ export const x = 1; /*\n   * \\@deprecated");
  expect(folder.read("out/order_items.ts")).toContain('  "Line No": number;');
});

test("a dropped table's file goes, but not another pack's, another folder's or a person's", async () => {
  const folder = club({ "out/mine.ts": "" });
  await render(folder, "pinia");
  await render(folder, "typescript");
  await render(folder, "typescript", "--output", "out/older");
  folder.write({ "club.csv": sample("club.csv").replace(/club,visits.*\n/g, "") });
  expect((await render(folder, "typescript", "--select", "club.m*")).actions).toEqual({
    "out/members.ts": "unchanged",
  });
  expect(await render(folder, "typescript", "--check")).toMatchObject({ code: 1, codes: ["out-of-date"] });
  expect((await render(folder, "typescript")).actions).toEqual({
    "out/members.ts": "unchanged",
    "out/visits.ts": "removed",
  });
});

test("tables of one name are told apart by their schemas, under --select too", async () => {
  const folder = club({ "club.csv": "owner,table_name,column_name,data_type\nA,T,X,INT\nB,T,X,INT" });
  expect((await render(folder, "pinia", "--select", "b.t")).actions).toEqual({ "out/b_t.store.ts": "created" });
  expect(folder.read("out/b_t.store.ts")).toContain("export const useBTStore");
});

test("a user's pack gets the table in Analytixus's shape, and as variables", async () => {
  const folder = club({
    "pack/templates.yml": `table:
  a: { template: a.mjs, filename: "{ObjectName}.json" }
  b: { template: b.mustache, filename: "{file_name}.txt", condition: has_primary_key }`,
    "pack/a.mjs": "export const generate = (md) => JSON.stringify(md);",
    "pack/b.mustache":
      "<%# columns %><% name %><%^ last %>,<%/ last %><%/ columns %> <%# Column %>[<% Scale %>]<%/ Column %>",
  });
  expect((await render(folder, "pack")).code).toBe(0);
  const md = JSON.parse(folder.read("out/members.json"));
  expect(md).toMatchObject({
    SchemaName: "club",
    ObjectName: "members",
    TableName: "club.members",
    ObjectType: "Table",
  });
  expect(md.Column[2]).toMatchObject({ ColumnName: "fee", Ordinal: "3", Precision: "8", IsNullable: "1", IsPK: "0" });
  expect(body(folder, "out/members.txt")).toBe("member_id,full_name,fee,sponsor_id [][][2][]");
  expect((await render(folder, "pina")).diagnostics).toMatchObject([{ hint: "Did you mean pinia?" }]);
});

test("a column that only has the name of the key's column stays nullable", async () => {
  const folder = club({ "club.csv": "table_name,column_name,data_type,nullable\nT,DWH_RECORD_ID,INT,Y" });
  await render(folder, "ddl");
  expect(folder.read("out/Store_T.sql")).toContain("`DWH_RECORD_ID_2` INT,\n");
});
