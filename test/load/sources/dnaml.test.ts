import fc from "fast-check";
import { expect, test } from "vitest";
import { SourceText } from "../../../src/base/diagnostics/place.ts";
import { readDnaml } from "../../../src/load/sources/dnaml/read.ts";
import { Unreadable } from "../../../src/load/sources/unreadable.ts";
import { outline, read } from "./support.ts";

const MODEL = `sources { SOURCE Yard [Owner:'Ops'] {
  table Stock."Spare Part" [SchemaName:dbo, Hot] { columns {
    PartNo BIGINT IDENTITY(100, -5) NOT NULL PRIMARY KEY [Ordinal:2],
    Code NVARCHAR(MAX) null unique [Ordinal:1, IsBK:1, Weight:-1.5],
    Price DECIMAL(9,2) DEFAULT (Cost + 1) * -2 NOT NULL,
    Live BIT DEFAULT NOT (Code NOT IN ('a', 'it''s') OR Code NOT LIKE N'x%') /* why not */,
    Made DATETIME DEFAULT getdate(),
  }; };
}}
Folder Gold { Folder Sales {
  View rpt.Use { Columns { Part BIGINT, Day DATE },
    Origins UNION [by:name] { Object "Source.Yard.Stock.Spare Part" AS p [x:y.z] { p.PartNo = rpt.Use.Part }, Object other }
  }
}}
References [strict:true] {
  Reference FK_Use FOREIGNOBJECT:rpt.Use PRIMARYOBJECT:Stock."Spare Part" [cascade:false] {
    Part = PartNo, Day BETWEEN Made AND Made + 9, 'A' = Code [weight:2], Part = PartNo EXPRESSION: 'The same part'
  }
}`;

test("every construct is read", async () => {
  const { value, diagnostics } = await read({ model: MODEL });
  const [part, use] = value;
  expect(diagnostics).toEqual([]);
  expect(part).toMatchObject({
    id: "Source.Yard.Stock.Spare Part",
    system: "Yard",
    schema: "dbo",
    options: { Owner: "Ops", Hot: "1" },
    primaryKey: ["PartNo"],
    uniqueKeys: [["Code"]],
    columns: [
      { name: "Code", type: { name: "NVARCHAR" }, nullable: true, isBusinessKey: true, options: { Weight: "-1.5" } },
      { name: "PartNo", identity: { seed: "100", increment: "-5" } },
      { type: { precision: 9, scale: 2 }, default: "(Cost + 1) * -2", nullable: false },
      { default: "NOT (Code NOT IN ('a', 'it''s') OR Code NOT LIKE N'x%')" },
      { default: "getdate()" },
    ],
  });
  expect(use).toMatchObject({ id: "Gold.Sales.rpt.Use", kind: "view" });
  expect(use.lineage).toMatchObject({
    composition: "UNION",
    options: { by: "name" },
    origins: [
      { alias: "p", options: { x: "y.z" }, mappings: [{ from: "p.PartNo", to: "rpt.Use.Part" }] },
      { object: "other" },
    ],
  });
  expect(use.references).toMatchObject([
    {
      table: part,
      columns: ["Part"],
      targetColumns: ["PartNo"],
      conditions: ["Day BETWEEN Made AND Made + 9", "'A' = Code"],
      remarks: ["The same part"],
      options: { strict: "true", cascade: "false", "'A' = Code: weight": "2" },
    },
  ]);
});

test.each([
  ["Table t {\n Columns { a INT NOT 1 } }", 2, 22, "Expected NULL, but found 1."],
  ["Table t { Columns { a, b INT } }", 1, 22, "Expected the type of a, but found ,."],
  ["Table t { Columns { a INT }", 1, 28, 'Expected "}", but the input ends.'],
  ["Table t [a:'x] {}", 1, 12, "Expected ' to close this text, but the input ends."],
  ["/* open", 1, 1, "Expected */ to close this comment, but the input ends."],
])("a syntax error has its place: %s", async (text, line, column, message) => {
  expect((await read({ text })).diagnostics).toMatchObject([{ code: "dnaml-syntax", line, column, message }]);
});

test.each(["Folder a {".repeat(1e5), `Table t { Columns { a INT DEFAULT ${"(".repeat(1e5)}`])(
  "nesting has a limit: %#",
  async (text) => expect((await read({ text })).diagnostics).toMatchObject([{ code: "limit-exceeded", line: 1 }]),
);

test("a damaged model is read, or refused with a place in it", () => {
  const pieces = MODEL.split(/(\W)/).filter(Boolean);
  const edit = fc.tuple(
    fc.nat(pieces.length),
    fc.nat(3),
    fc.oneof(fc.constantFrom(...pieces), fc.string({ unit: "binary" })),
  );
  const survives = (edits) => {
    const text = edits.reduce((all, [at, dropped, added]) => all.toSpliced(at, dropped, added), pieces).join("");
    try {
      readDnaml(new SourceText("model", text));
    } catch (error) {
      expect(error).toBeInstanceOf(Unreadable);
      expect(error.diagnostic.line).toBeGreaterThan(0);
    }
  };
  fc.assert(fc.property(fc.array(edit, { minLength: 1, maxLength: 4 }), survives), { seed: 9, numRuns: 500 });
});

test("a lone ... in an excerpt is passed over", async () => {
  const tables = await outline({ "a.dnaml": "Folder F { Table T { Columns { A INT, ..., B INT,\n ...\n } } … }" });
  expect(tables.T.columns).toEqual(["A INT", "B INT"]);
});
