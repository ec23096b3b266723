import { expect, test } from "vitest";
import { addressOf } from "../../../src/syntax/xlsx/sheet.ts";
import { readWorkbook } from "../../../src/syntax/xlsx/workbook.ts";
import { dateCell, errorCell, raw, UNCALCULATED, workbook, workbookParts, zip } from "../../support/workbook.ts";

const SHEET = "xl/worksheets/sheet1.xml";
const read = (bytes) => readWorkbook(bytes, () => true);

/** The first sheet's cells by address. One that is not plain text has its kind in front. */
async function cellsOf(bytes) {
  const [{ rows }] = await read(bytes);
  const shown = ({ kind, text }) => (kind === "text" ? text : `${kind}:${text}`);
  const cells = rows.flatMap(({ number: row, cells }) =>
    [...cells].map(([column, cell]) => [addressOf({ row, column }), shown(cell)]),
  );
  return Object.fromEntries(cells);
}

function edited(part, change, sheets = { S: [["a", 1]] }) {
  const parts = workbookParts(sheets);
  return zip({ ...parts, [part]: change(parts[part]) });
}

test.each([
  ["a text with spaces around it", " a b\u00a0", "a b"],
  ["a number", raw("", "<v>4000.0</v>"), "4000"],
  ["a sum with a rounding error", raw("", "<v>9.999999999999998</v>"), "10"],
  ["a flag", true, "TRUE"],
  ["a date", dateCell(45322), "date:2024-01-31"],
  ["a time in a format of the workbook's own", raw('s="2"', "<v>45322.5</v>"), "date:2024-01-31 12:00:00"],
  ["a number with a colour and a unit", raw('s="3"', "<v>7</v>"), "7"],
  ["a date of the strict form", raw('t="d"', "<v>2024-01-31T00:00:00</v>"), "date:2024-01-31"],
  ["a number that is too large for its date format", dateCell(1e15), "error:#####"],
  ["a time without a date", dateCell(0.5), "date:12:00:00"],
  ["a text that looks like XML", "]]></t><c> & ]]>", "]]></t><c> & ]]>"],
  ["a shared string without an index", raw('t="s"', "<v></v>"), undefined],
  ["a flag's formula without a result", raw('t="b"', "<f>A2=1</f><v></v>"), "formula:"],
  ["an error", errorCell("#REF!"), "error:#REF!"],
  ["a formula's text", raw('t="str"', "<f>A2&amp;B2</f><v>x&amp;lt;</v>"), "x&lt;"],
  ["a formula's empty text", raw('t="str"', '<f>""</f><v></v>'), undefined],
  ["a formula's zero", raw("", "<f>1-1</f><v>0</v>"), "0"],
  ["a formula without a result", UNCALCULATED, "formula:"],
  ["a shared formula without a result", raw("", '<f t="shared" si="0"/>'), "formula:"],
  [
    "rich text",
    raw('t="inlineStr"', "<is><r><rPr><b/></rPr><t>a </t></r>\n<r><t>b</t></r><rPh><t>c</t></rPh></is>"),
    "a b",
  ],
  [
    "escapes",
    raw('t="inlineStr"', "<is><t>&#x1F600;_x000A__x005F_x0041_<![CDATA[&amp;]]></t></is>"),
    "😀\n_x0041_&amp;",
  ],
])("reads %s", async (_, cell, text) => {
  expect((await cellsOf(workbook({ S: [[cell]] }))).A1).toBe(text);
});

test.each([
  ["000", "007"],
  ["&quot;C&quot;000", "C007"],
  ["[Red]00\\-000", "00-007"],
  ["0.00", "7"],
  ["#,##0", "7"],
])("reads 7 in the format %s as %s", async (format, text) => {
  const parts = workbookParts({ S: [[raw('s="3"', "<v>7</v>")]] });
  const styles = parts["xl/styles.xml"].replace("[Red]0&quot; days&quot;", format);
  expect((await cellsOf(zip({ ...parts, "xl/styles.xml": styles }))).A1).toBe(text);
});

test("follows the workbook's settings for dates and for formulas that nobody calculated", async () => {
  const settings = '<workbookPr date1904="1"/><calcPr fullCalcOnLoad="1"/>';
  const bytes = workbook({ S: [[dateCell(366), raw("", "<f>1+1</f><v>0</v>")]] }, { settings });
  expect(await cellsOf(bytes)).toEqual({ A1: "date:1905-01-01", B1: "formula:" });
});

test.each([
  ["namespace prefixes", (xml) => xml.replace(/<(\/?)/g, "<$1x:").replace("xmlns", "xmlns:x")],
  ["no addresses", (xml) => xml.replace(/ r="\w+"/g, "")],
  ["UTF-16", (xml) => Buffer.from(`\ufeff${xml}`, "utf16le")],
  ["a byte-order mark and a declaration", (xml) => `\ufeff<?xml version="1.0"?>\r\n${xml}\n`],
])("reads a sheet with %s", async (_, change) => {
  expect(await cellsOf(edited(SHEET, change))).toEqual({ A1: "a", B1: "1" });
});

test("copies a merged value down to the filled rows, however large the range is", async () => {
  const rows = [["title"], ["t", "a"], [null, "b"], [], ["stale", "c"]];
  const moreRows = '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>';
  const cells = await cellsOf(workbook({ S: { rows, moreRows, merged: ["A1:B1", "A2:A1048575", "C9:XFD1048576"] } }));
  expect(cells).toEqual({ A1: "title", A2: "t", B2: "a", A3: "t", B3: "b", A5: "t", B5: "c", XFD1048576: "1" });
});

test("keeps the address of each cell, in a sheet with thousands that lie far apart", async () => {
  const addresses = Array.from({ length: 2500 }, (_, i) => addressOf({ row: 1 + i * 400, column: 16_384 - i }));
  const moreRows = addresses.map((address, i) => `<row><c r="A1" s="1"/><c r="${address}"><v>${i}</v></c></row>`);
  const cells = await cellsOf(workbook({ S: { rows: [], moreRows: moreRows.join("") } }));
  expect(cells).toEqual(Object.fromEntries(addresses.map((address, i) => [address, String(i)])));
});

test("ignores links and column formats that cover the whole sheet", async () => {
  const ranges = '<cols><col min="1" max="16384"/></cols><hyperlinks><hyperlink ref="A1:XFD1048576"/></hyperlinks>';
  const bytes = edited(SHEET, (xml) => xml.replace("<mergeCells>", `${ranges}<mergeCells>`));
  expect(await cellsOf(bytes)).toEqual({ A1: "a", B1: "1" });
});

test("lists a chart sheet and an unwanted sheet without rows", async () => {
  const sheets = { Chart: [["a"]], Unwanted: [["b"]], 'R&D "1"': [["c"]] };
  const bytes = edited("xl/_rels/workbook.xml.rels", (xml) => xml.replace("/worksheet", "/chartsheet"), sheets);
  const found = await readWorkbook(bytes, (name) => name !== "Unwanted");
  expect(found.map(({ name, rows }) => `${name}: ${rows.length}`)).toEqual(["Chart: 0", "Unwanted: 0", 'R&D "1": 1']);
});

const LONG = "x".repeat(30_000);
const manyRows = (amount, cell) => `<row><c ${cell}</c></row>`.repeat(amount);

test.each([
  ["a stated size above the limit", () => edited(SHEET, (content) => ({ content, size: 2 ** 31 })), "more than 256 MB"],
  [
    "a size that is understated",
    () => edited(SHEET, () => ({ content: " ".repeat(500_000), size: 99 })),
    "to the size",
  ],
  ["one endless text", () => edited(SHEET, () => `<a>${" ".repeat(2_000_000)}</a>`), "more than 1 MB"],
  ["endless nesting", () => edited(SHEET, () => "<a>".repeat(200)), "nests more than 100"],
  ["entities", () => edited(SHEET, (xml) => `<!DOCTYPE a [<!ENTITY b "c">]>${xml}`), "DOCTYPE"],
  [
    "a long shared string in many cells",
    () => workbook({ S: { rows: [[LONG]], moreRows: manyRows(3000, 't="s"><v>0</v>') } }),
    "64 million characters",
  ],
  [
    "a long text merged over many rows",
    () => workbook({ S: { rows: [[null, LONG]], moreRows: manyRows(3000, "><v>0</v>"), merged: ["B1:B9999"] } }),
    "64 million characters",
  ],
  ["a cell beyond the grid", () => edited(SHEET, (xml) => xml.replace("B1", "XFE1")), "outside the grid"],
  [
    "one part that is listed as many sheets",
    () => edited("xl/workbook.xml", (xml) => xml.replace(/<sheet .*?>/, (sheet) => sheet.repeat(20_000))),
    "20,000 parts and sheets",
  ],
  ["shared strings of another form", () => edited("xl/sharedStrings.xml", () => "<other/>"), "cannot be read"],
  ["a wrong checksum", () => edited(SHEET, (content) => ({ content, checksum: 1 })), "wrong checksum"],
  ["a sheet that is cut short", () => edited(SHEET, (xml) => xml.slice(0, -30)), "not valid XML"],
  [
    "a missing shared string",
    () => edited("xl/sharedStrings.xml", () => "<sst/>"),
    "cell A1 in its sheet S is missing",
  ],
  ["a file that is cut short", () => workbook({ S: [] }).subarray(0, 900), "zip directory"],
])("refuses %s", async (_, make, message) => {
  await expect(read(make())).rejects.toThrow(message);
});
