import { describe, expect, test } from "vitest";
import { readAsset } from "../../../src/base/assets.ts";
import { outline, read, sample } from "./support.ts";

const CLUB = {
  "club.members": {
    columns: [
      "member_id INT !",
      "full_name VARCHAR(4000) ! (As on the card, with é and ü)",
      "fee DECIMAL(8,2)",
      "sponsor_id INT",
    ],
    key: ["member_id"],
    references: ["sponsor_id > club.members.member_id"],
  },
  "club.visits": {
    columns: ["member_id INT !", "visited_on DATE !", "guests SMALLINT"],
    key: ["member_id", "visited_on"],
    references: ["member_id > club.members.member_id"],
  },
};

const TESTS = `sources:
  - name: club
    tables:
      - name: members
        columns:
          - { name: member_id, data_tests: [unique, not_null] }
          - { name: full_name, tests: [not_null, unique: { config: { where: fee > 0 } }] }
          - { name: sponsor_id, tests: [relationships: { to: "source('club', 'members')", field: member_id }] }
      - name: visits
        data_tests:
          - dbt_utils.unique_combination_of_columns: { arguments: { combination_of_columns: [member_id, visited_on] } }
        columns:
          - name: member_id
            data_tests: [relationships: { arguments: { to: "source('club', 'members')", field: member_id } }]
`;

const csv = sample("club.csv");
const cells = csv
  .replace("card, with", "card~ with")
  .trim()
  .split("\n")
  .map((line) => line.split(",").map((cell) => cell.replace("~", ",").replaceAll('"', "")));
const [header, ...rows] = cells;
const joined = (table, separator) => table.map((row) => row.join(separator)).join("\r\n");
const padded = (row, separator) => row.map((cell) => cell.padEnd(30)).join(separator);
const dashes = header.map(() => "-".repeat(30));
const objects = rows.map((row) =>
  Object.fromEntries(row.flatMap((cell, i) => (cell ? [[header[i].toLowerCase(), Number(cell) || cell]] : []))),
);

describe("the four formats give the same tables", () => {
  test.each(["club.csv", "club.dnaml"])("%s", async (name) => {
    expect(await outline({ "any.txt": sample(name) })).toEqual(CLUB);
  });

  test("Analytixus JSON, which has no references", async () => {
    const expected = Object.entries(CLUB).map(([name, table]) => [name, { ...table, references: [] }]);
    expect(await outline({ a: sample("club.json") })).toEqual(Object.fromEntries(expected));
  });

  test("a catalog with its project's tests", async () => {
    const files = { "dbt_project.yml": "name: demo", "models/s.yml": TESTS, "target/c.json": sample("catalog.json") };
    expect(await outline(files, ["target/c.json"])).toEqual(CLUB);
  });

  test("all of them at once", async () => {
    const files = Object.fromEntries(
      ["catalog.json", "club.json", "club.csv", "club.dnaml"].map((n) => [n, sample(n)]),
    );
    expect(await outline(files)).toEqual(CLUB);
    expect((await read(files)).diagnostics).toEqual([]);
  });
});

const SAVED = {
  "UTF-16 with tabs": Buffer.from(`\ufeff${joined(cells, "\t")}`, "utf16le"),
  "Windows-1252 with a sep line, a title and empty rows": Buffer.from(
    `sep=;\nTables and columns;;\n;;\n${joined(cells, ";")}\n;;;\n`,
    "latin1",
  ),
  "columns and rows in another order": joined(
    [header.map((cell) => cell.toLowerCase().replaceAll("_", " ")), ...rows.toReversed()].map((row) =>
      row.toReversed(),
    ),
    ";",
  ),
  "NULL and 10.0": joined(
    cells.map((row) => row.map((cell) => (cell === "" ? "NULL" : cell.replace(/^\d+$/, "$&.0")))),
    "|",
  ),
  "a repeated header and a footer": `SQL> @query\n\n${csv}${header}\n\n8 rows selected.\n\nSQL> spool off\n`,
  "psql's aligned table": [padded(header, "|"), dashes.join("+"), ...rows.map((r) => padded(r, "|")), "(8 rows)"].join(
    "\n",
  ),
  "SQL*Plus's columns": [header, dashes, ...rows].map((row) => padded(row, " ")).join("\n"),
  "JSON rows": JSON.stringify(objects),
  "JSON with NaN": JSON.stringify(objects.map((row) => ({ numeric_scale: null, ...row }))).replaceAll(":null", ":NaN"),
  "JSON lines": objects.map((row) => JSON.stringify(row)).join("\n"),
  "JSON items": JSON.stringify({ items: objects, hasMore: false }),
  "SQL Developer's JSON": JSON.stringify({ results: [{ columns: header.map((name) => ({ name })), items: objects }] }),
  "JSON lists": JSON.stringify({ columns: header, rows }),
};

test.each(Object.keys(SAVED))("a dictionary saved as %s", async (form) => {
  expect(await outline({ export: SAVED[form] })).toEqual(CLUB);
});

const ORACLE = `TABLE_NAME,COLUMN_NAME,DATA_TYPE,DATA_LENGTH,DATA_PRECISION,DATA_SCALE,NULLABLE,IS_PRIMARY_KEY
BINS,AISLE,NUMBER,22,,0,N,P
BINS,SHELF,VARCHAR2,3,,,N,P
MOVES,ID,NUMBER,22,9,0,N,P
MOVES,A1,NUMBER,22,,,Y,
MOVES,S1,VARCHAR2,3,,,Y,
MOVES,A2,NUMBER,22,,,Y,
MOVES,S2,VARCHAR2,3,,,Y,
MOVES,MOVED,TIMESTAMP(6) WITH TIME ZONE,13,,6,Y,
`;

test("Oracle's sizes go only to the types that have them", async () => {
  const { BINS, MOVES } = await outline({ a: ORACLE });
  expect(BINS).toMatchObject({ columns: ["AISLE NUMBER(*,0) !", "SHELF VARCHAR2(3) !"], key: ["AISLE", "SHELF"] });
  expect(MOVES.columns.slice(0, 2)).toEqual(["ID NUMBER(9,0) !", "A1 NUMBER"]);
  expect(MOVES.columns.at(-1)).toBe("MOVED TIMESTAMP WITH TIME ZONE");
});

test.each([
  "fk_name,fktable_name,fkcolumn_name,pktable_name,pkcolumn_name,key_seq\nx,moves,s1,bins,shelf,2\nx,moves,a1,bins,aisle,1\ny,moves,a2,bins,aisle,1\ny,moves,s2,bins,shelf,2",
  "CONSTRAINT_NAME,TABLE_NAME,COLUMN_NAME,POSITION,R_TABLE_NAME\nx,MOVES,S1,2,BINS\ny,MOVES,S2,2,BINS\nx,MOVES,A1,1,BINS\ny,MOVES,A2,1,BINS",
  "table_name,column_name,fk_target_table,fk_target_col\nMOVES,A1,BINS,AISLE\nMOVES,S1,BINS,SHELF\nMOVES,A2,BINS,AISLE\nMOVES,S2,BINS,SHELF",
  "child_table,child_column,parent_table,parent_column\nMOVES,A1,BINS,AISLE\nMOVES,S1,BINS,SHELF\nMOVES,A2,BINS,AISLE\nMOVES,S2,BINS,SHELF",
  "CONSTRAINT_NAME,CONSTRAINT_TYPE,TABLE_NAME,COLUMN_NAME,POSITION,R_CONSTRAINT_NAME\nk,P,BINS,AISLE,1,\nk,P,BINS,SHELF,2,\nx,R,MOVES,A1,1,k\nx,R,MOVES,S1,2,k\ny,R,MOVES,A2,1,k\ny,R,MOVES,S2,2,k",
])("composite foreign keys in a file of their own: %#", async (keys) => {
  const { MOVES } = await outline({ keys, columns: ORACLE });
  expect(MOVES.references).toEqual(["A1,S1 > BINS.AISLE,SHELF", "A2,S2 > BINS.AISLE,SHELF"]);
});

test("a reference stays in its own schema where two have the table", async () => {
  const text = "owner,table_name,column_name,data_type,is_pk,ref_table\na,t,id,int,Y,\nb,t,id,int,Y,\nb,u,t_id,int,N,t";
  expect((await outline({ text }))["b.u"].references).toEqual(["t_id > b.t.id"]);
});

test.each([
  ["", "unknown-format", undefined, "is empty"],
  ["name,age\nx,1", "unknown-format", undefined, "none of the formats"],
  [ORACLE.split("\n")[0], "no-source-tables", undefined, "no table"],
  [`${ORACLE}MOVES,ID,DATE,7,,,N,`, "ambiguous-source-file", 10, "an earlier one"],
  [`${ORACLE}MOVES,X,NUMBER(8,2),22,8,2,N,P`, "ambiguous-source-file", 10, "has 9 values"],
  [`${ORACLE}MOVES,X,CHAR,4.000,,,N,`, "ambiguous-source-file", 10, "4 or 4000"],
  [`${ORACLE}MOVES,X,CHAR,1,,,maybe,`, "invalid-source-file", 10, "NULLABLE of MOVES.X"],
  [`${ORACLE},X,CHAR,1,,,N,`, "invalid-source-file", 10, "no table name"],
  [`${ORACLE}MOVES,"X,CHAR,1,,,N,\n`, "invalid-source-file", 10, "never closed"],
  [`${ORACLE}MOV`, "invalid-source-file", 10, "no column name"],
  ['[\n{"TABLE_NAME": "a"', "invalid-source-file", 2, "ends in the middle"],
  [
    '[\n\n{"TABLE_NAME": "a long name", "B": oops, "COLUMN_NAME": "c"}\n]',
    "invalid-source-file",
    3,
    "Unexpected token",
  ],
  ['{"ObjectName": "t", "Column": [{"ColumnName": "c"}]}', "invalid-source-file", 1, "no DataType"],
])("bad input is refused with its cause: %#", async (text, code, line, words) => {
  const { value, diagnostics } = await read({ text });
  expect([value, diagnostics.length, diagnostics[0].code, diagnostics[0].line]).toEqual([undefined, 1, code, line]);
  expect(diagnostics[0].message).toContain(words);
});

test("columns that cannot be paired are refused, not guessed", async () => {
  const pairs = ["A1,BINS,AISLE", "A1,BINS,SHELF", "S1,BINS,AISLE", "S1,BINS,SHELF"].map((pair) => `x,MOVES,${pair}`);
  const keys = ["constraint_name,table_name,column_name,foreign_table_name,foreign_column_name", ...pairs].join("\n");
  expect((await read({ ORACLE, keys })).diagnostics).toMatchObject([{ code: "ambiguous-source-file", file: "keys" }]);
});

test("files that disagree get a warning, and the first is followed", async () => {
  const files = { a: csv, b: csv.replace(",8,2,", ",9,3,") };
  expect((await read(files)).diagnostics).toMatchObject([{ code: "conflicting-sources", file: "b" }]);
  expect(await outline(files)).toEqual(CLUB);
});

test("a catalog's keys come from the manifest beside it, else from names", async () => {
  const unique = (name) => ({
    test_metadata: { name, kwargs: { model: "source('club', 'visits')" } },
    column_name: "guests",
  });
  const manifest = { nodes: { "test.demo.a": unique("unique"), "test.demo.b": unique("not_null") } };
  const files = { "catalog.json": sample("catalog.json"), "manifest.json": JSON.stringify(manifest) };
  const [members, visits] = (await read(files, ["catalog.json"])).value;
  expect(members).toMatchObject({ primaryKey: ["member_id"], keyGuessed: true });
  expect(visits).toMatchObject({ primaryKey: ["guests"], references: [{ columns: ["member_id"], guessed: true }] });
  expect(visits.keyGuessed).toBeUndefined();
});

test("the manual's DnAML is read", async () => {
  const [, text] = /### DnAML\s+```([^`]+)/.exec(readAsset("docs/guides/source-tables.md"));
  expect((await outline({ text })).Repairs.references).toEqual(["Part > Stock.Spare Part.PartNo"]);
});

test("a seed that fills a source is one table with it, and a tested concatenation is a key", async () => {
  const catalog = JSON.parse(sample("catalog.json"));
  catalog.nodes["seed.demo.visits"] = catalog.sources["source.demo.club.visits"];
  const seeds = `seeds: [{ name: visits, tests: [unique: { column_name: "member_id || '-' || visited_on" }] }]`;
  const files = { "dbt_project.yml": "name: demo", "seeds/s.yml": seeds, "c.json": JSON.stringify(catalog) };
  expect((await read(files, ["c.json"])).value).toMatchObject([
    { name: "members" },
    { relation: { source: "club", name: "visits" }, primaryKey: ["member_id", "visited_on"] },
  ]);
});

test("a quote that opens in the header and never closes is refused", async () => {
  const { diagnostics } = await read({ text: 'table_name,column_name,"data_type\nt,c,int' });
  expect(diagnostics).toMatchObject([{ code: "invalid-source-file", line: 1 }]);
});

test.each([
  ["", ["NUMBER", "DATE"], "oracle"],
  ["", ["number(8,2)", "DATE"], "oracle"],
  ["", ["BINARY_DOUBLE", "DATE"], "oracle"],
  [";DATA_LENGTH", ["CHAR", "DATE"], "oracle"],
  ["", ["NUMBER", "TEXT", "DATE"], undefined],
  [";TABLE_CATALOG", ["NUMBER", "DATE"], undefined],
  ["", ["INT", "DATE"], undefined],
  ["", ["bigint", "text[]"], "postgres"],
])("an export with the further header '%s' and the types %j is from %s", async (header, types, vendor) => {
  const rows = types.map((type, i) => `T;C${i};${type}\n`).join("");
  const { value } = await read({ "a.csv": `TABLE_NAME;COLUMN_NAME;DATA_TYPE${header}\n${rows}` });
  expect(value[0].vendor).toBe(vendor);
});

describe("an excerpt as it is pasted", () => {
  const row = '{ "TABLE_NAME": "T", "COLUMN_NAME": "A", "DATA_TYPE": "INT", "COMMENTS": "http://x,]" }';

  test("JSON may have // comments and a last comma", async () => {
    const tables = await outline({ "a.json": `// A "sample\n[ // rows\n  ${row},\n  // ... more\n]` });
    expect(tables.T.columns).toEqual(["A INT (http://x,])"]);
  });

  test("a mistake after a comment keeps its line", async () => {
    const { diagnostics } = await read({ "a.json": `// rows\n[\n${row}\n${row}]` });
    expect(diagnostics).toMatchObject([{ code: "invalid-source-file", line: 4 }]);
  });

  test("headers that are cut short get a note", async () => {
    const { diagnostics } = await read({ "a.csv": "TABLE_NAME,COLUMN_NAME,DATA_TYPE,N,I\nT,A,INT,N,P\n" });
    expect(diagnostics).toMatchObject([
      { code: "ignored-headers", line: 1, message: expect.stringContaining("N and I") },
    ]);
  });
});

test("tests that spell a column in two letter cases still make it the primary key", async () => {
  const tests = "tests: [unique: { column_name: GUESTS }], columns: [{ name: guests, tests: [not_null] }]";
  const sources = `sources: [{ name: club, tables: [{ name: visits, ${tests} }] }]`;
  const files = { "dbt_project.yml": "name: demo", "models/s.yml": sources, "c.json": sample("catalog.json") };
  expect((await read(files, ["c.json"])).value[1]).toMatchObject({ primaryKey: ["guests"], uniqueKeys: [] });
});
