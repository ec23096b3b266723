import { expect, test } from "vitest";
import { whereIs } from "../../../src/base/diagnostics/diagnostic.ts";
import { project } from "../../support/cli.ts";
import {
  dateCell,
  errorCell,
  raw,
  rowsOf,
  struckCell,
  UNCALCULATED,
  workbook,
  workbookParts,
  zip,
} from "../../support/workbook.ts";
import { outline, read } from "./support.ts";

const ROWS = rowsOf(`
  TABLE_NAME | COLUMN_NAME | DATA_TYPE | DATA_LENGTH | IS_PRIMARY_KEY | FK_TABLE | COMMENTS
  PORTS      | CODE        | VARCHAR2  | 5           | 1              |          | {{ x }}: it's text
  PORTS      | OPENED      | DATE      |             | 0
  SHIPS      | ID          | INTEGER   |             | 1
  SHIPS      | HOME        | CHAR      | 5           | 0              | PORTS
  SHIPS      | BUILT       | DATE      |             | 0`);
const [HEADER, ...BODY] = ROWS;
const CSV = ROWS.map((row) => row.join()).join("\n");

const ofTable = (name) => [HEADER, ...BODY.filter(([table]) => table === name)].map((row) => row.slice(1));
const withCell = (row, column, cell) => ROWS.with(row, Object.assign([...ROWS[row]], { [column]: cell }));
const said = ({ diagnostics }) => diagnostics.map((found) => `${whereIs(found)} ${found.severity}: ${found.message}`);
const readSheets = (sheets, from = "d.xlsx") => read({ "d.xlsx": workbook(sheets) }, [from]);

test.each([
  ["one sheet", { Columns: ROWS }],
  [
    "a title, and a table that starts further right",
    { S: [["Columns of our tables"], [], ...ROWS.map((row) => [null, ...row])] },
  ],
  [
    "other spellings in the header",
    { S: [HEADER.map((text) => ` ${text.toLowerCase().replaceAll("_", " ")}`), ...BODY] },
  ],
  [
    "numbers as text, and flags",
    { S: ROWS.map((row) => row.map((cell, i) => (i === 4 && cell < 2 ? cell === 1 : String(cell)))) },
  ],
  [
    "merged table names",
    {
      S: { rows: ROWS.map((row, i) => ([2, 4, 5].includes(i) ? row.with(0, null) : row)), merged: ["A2:A3", "A4:A6"] },
    },
  ],
  [
    "a header merged over two rows",
    { S: { rows: [HEADER.slice(0, 2), [null, null, ...HEADER.slice(2)], ...BODY], merged: ["A1:A2", "B1:B2"] } },
  ],
  ["an error in a column that is not read", { S: withCell(1, 8, errorCell("#REF!")) }],
  ["a sheet for each table", { PORTS: ofTable("PORTS"), SHIPS: ofTable("SHIPS") }],
  [
    "the table's name above the header",
    { a: [["Table: PORTS"], ...ofTable("PORTS")], b: [["Table name", "SHIPS"], ...ofTable("SHIPS")] },
  ],
  ["the rows split over sheets", { a: [HEADER, ...BODY.slice(0, 2)], b: [HEADER, ...BODY.slice(2)] }],
  ["a copy of the sheet", { a: ROWS, b: ROWS }],
  [
    "a sheet of keys",
    {
      Keys: [
        ["TABLE_NAME", "COLUMN_NAME", "REFERENCED_TABLE_NAME"],
        ["SHIPS", "HOME", "PORTS"],
      ],
      Columns: withCell(4, 5, null),
    },
  ],
])("a workbook with %s gives the tables of its CSV", async (_, sheets) => {
  const files = { "d.xlsx": workbook(sheets), "d.csv": CSV };
  const expected = await outline(files, ["d.csv"]);
  expect(expected.SHIPS.references).toEqual(["HOME > PORTS.CODE"]);
  expect(await outline(files, ["d.xlsx"])).toEqual(expected);
  expect((await read(files, ["d.xlsx"])).value.map(({ vendor }) => vendor)).toEqual(["oracle", "oracle"]);
});

test.each([["init"], ["render", "ddl", "--output", "out"]])(
  "%s writes the same files as from the CSV",
  async (...command) => {
    const filesFrom = async (name, content) => {
      const folder = project({ [name]: content });
      expect((await folder.run(...command, "--from", name)).code).toBe(0);
      const texts = Object.entries(folder.write({ [name]: null }).files());
      return texts.map(([path, text]) => [path, text.replace(/^.*d\.(csv|xlsm).*$/gm, "")]);
    };
    expect(await filesFrom("d.xlsm", workbook({ S: ROWS }, { inline: true }))).toEqual(await filesFrom("d.csv", CSV));
  },
);

test("says what it skips, and what it reads although it is hidden", async () => {
  const result = await readSheets({
    Readme: [["About"]],
    Legend: [
      ["Field", "Type"],
      ["TABLE_NAME", "text"],
    ],
    Old: { rows: withCell(2, 1, "GONE"), hidden: true },
    Now: { rows: withCell(2, 5, errorCell("#N/A")), hiddenRows: [3] },
  });
  expect(result.value[0].columns.map(({ name }) => name)).toEqual(["CODE", "OPENED"]);
  expect(said(result)).toEqual([
    "d.xlsx note: 3 sheets are not read: Readme, Legend and Old (hidden).",
    "d.xlsx:Now!A3 note: 1 hidden row is read like the others: 3.",
    "d.xlsx:Now!F3 note: #N/A is read as an empty cell, in 1 cell of this sheet.",
  ]);
});

test("names the columns and the footer that it does not read", async () => {
  const rows = [[...HEADER, "Steward"], [...BODY[0], "Ann", "later"], ["1 column in all"]];
  expect(said(await readSheets({ S: rows }))).toEqual([
    "d.xlsx note: These columns are not read: Steward and column I.",
    "d.xlsx:S!A3 note: These rows describe no column, and are not read: 3.",
  ]);
});

test("stops at two versions of a table, until a sheet is chosen", async () => {
  const sheets = { v1: ROWS, "v 2": withCell(2, 1, "CLOSED") };
  expect(said(await readSheets(sheets))).toEqual([
    "d.xlsx:v 2!A2 error: The sheets v1 and v 2 describe PORTS differently.",
  ]);
  expect((await readSheets(sheets, "d.xlsx#V 2")).value[0].columns[1].name).toBe("CLOSED");
  expect(said(await readSheets(sheets, "d.xlsx#v3"))).toEqual(["d.xlsx error: d.xlsx has no sheet v3."]);
});

test.each([
  [{ S: withCell(2, 2, errorCell("#N/A")) }, "S!C3 error: DATA_TYPE is the error #N/A."],
  [{ S: withCell(2, 6, errorCell("#NAME?")) }, "S!G3 error: COMMENTS is the error #NAME?."],
  [{ S: withCell(2, 3, UNCALCULATED) }, "S!D3 error: DATA_LENGTH is a formula that was saved without its result."],
  [{ S: withCell(2, 1, dateCell(45352)) }, "S!B3 error: COLUMN_NAME is the date 2024-03-01."],
  [
    { S: withCell(2, 4, "maybe") },
    'S!E3 error: IS_PRIMARY_KEY of PORTS.OPENED is "maybe", which is neither yes nor no.',
  ],
  [{ S: withCell(2, 0, null) }, "S!A3 error: This row has no table name."],
  [{ S: withCell(2, 2, null) }, "S!C3 error: This row has no type."],
  [{ Sheet1: ofTable("PORTS") }, "Sheet1!A1 error: No header names the table, and the sheet's name is a default one."],
  [{ All: [...ofTable("PORTS"), ...ofTable("SHIPS")] }, "All!A4 error: The header is repeated here"],
  [{ A: [["x"]], B: [] }, "No sheet of d.xlsx has the header of a data dictionary. Searched: A and B."],
])("names the cause and the cell: %#", async (sheets, message) => {
  expect(said(await readSheets(sheets))).toEqual([expect.stringContaining(message)]);
});

const COMPOUND = Buffer.from("d0cf11e0a1b11ae10000", "hex");
const PARTS = workbookParts({ S: ROWS });

test.each([
  ["d.xls", COMPOUND, "old .xls format"],
  ["d.xlsx", Buffer.concat([COMPOUND, Buffer.from("EncryptedPackage", "utf16le")]), "locked with a password"],
  ["d.xlsb", zip({ "_rels/.rels": PARTS["_rels/.rels"].replace("workbook.xml", "workbook.bin") }), "binary .xlsb"],
  ["d.ods", zip({ mimetype: "", "content.xml": "" }), "OpenDocument"],
  ["d.zip", zip({ "d.csv": CSV }), "not an .xlsx workbook"],
  ["~$d.xlsx", Buffer.from("\x03Ann\0\0"), "owner file"],
  ["d.xls", "\ufeff<html><table><tr><td>TABLE_NAME", "HTML or XML"],
  ["d.xlsx", "", "is empty"],
])("says what %s is: %#", async (name, content, cause) => {
  expect(said(await read({ [name]: content }))).toEqual([expect.stringContaining(cause)]);
});

test("goes by a file's content, not by its name", async () => {
  const expected = await outline({ "d.csv": CSV });
  expect(await outline({ "d.xls": CSV })).toEqual(expected);
  expect(await outline({ "d.xls": zip(PARTS) })).toEqual(expected);
});

test.each([
  ["a cell", struckCell("OPENED")],
  ["a part of a cell", raw('t="inlineStr"', "<is><r><rPr><strike/></rPr><t>OPEN</t></r><r><t>ED</t></r></is>")],
])("%s that is struck through gets a warning", async (_, cell) => {
  expect(said(await readSheets({ S: withCell(2, 1, cell) }))).toEqual([
    "d.xlsx:S!B3 warning: Text that is struck through is read like any other, in 1 row: 3.",
  ]);
});

test("a zero-width space does not make a second table, in a workbook or in its CSV", async () => {
  const rows = withCell(2, 0, "PORTS\u200b");
  const csv = rows.map((row) => row.join()).join("\n");
  for (const { value } of [await readSheets({ S: rows }), await read({ "d.csv": csv }, ["d.csv"])])
    expect(value.map(({ name }) => name)).toEqual(["PORTS", "SHIPS"]);
});
