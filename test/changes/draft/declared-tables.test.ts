import { load } from "js-yaml";
import { expect, test } from "vitest";
import { argumentsOf, exportOf, SHOP, shop } from "./support.ts";

const declaring = (source, schema) => ({
  "models/mine.yml": `sources: [{ name: ${source}, schema: "${schema}", tables: [{ name: customers }] }]`,
});
const withoutSchema = (tables) => exportOf(tables).replace(/^\w+,/gm, "");
const sourcesOf = (subject, folder = "shop") => load(subject.read(`models/${folder}/sources.yml`)).sources;

test.each([
  ["shop", "archive", { shop_2: "customers" }, ["unsure-source"]],
  ["mine", "SHOP", { mine: "customers" }, []],
  ["shop", "{{ var('landing') }}", { shop: "customers" }, []],
  ["mine", "archive", { shop: "customers" }, []],
])("beside the source %s in the schema %s, the stage reads %j", async (source, schema, read, codes) => {
  const subject = shop(SHOP, declaring(source, schema));
  expect(await subject.json("init", "--from", "shop.csv")).toMatchObject({ code: 0, codes });
  expect(argumentsOf(subject, "stg_customers").source_model).toEqual(read);
  expect(sourcesOf(subject)).toMatchObject([{ schema: "shop" }]);
});

test("two tables of one system never read the same source", async () => {
  const table = (schema) => `Table ${schema}.customers { Columns { id INT PRIMARY KEY } }`;
  const dnaml = `Sources { Source erp { ${table("north")} ${table("south")} } }`;
  const subject = shop(SHOP, { "erp.dnaml": dnaml, ...declaring("erp", "{{ target.schema }}") });
  await subject.run("init", "--from", "erp.dnaml");
  expect(sourcesOf(subject, "erp").map(({ schema }) => schema)).toEqual(["north", "south"]);
});

test("a table without a schema is taken for a source with a note, but not for that of another draft", async () => {
  const web = { "web.csv": withoutSchema({ customers: "*id" }) };
  const beside = shop(SHOP, { ...web, ...declaring("mine", "archive") });
  expect((await beside.json("init", "--from", "web.csv")).codes).toEqual(["unsure-source"]);
  const second = shop(SHOP, web);
  await second.run("init", "--from", "shop.csv");
  await second.run("init", "--from", "web.csv");
  expect(sourcesOf(second, "web")).toMatchObject([{ name: "web", tables: [{ name: "customers" }] }]);
});

test("a new table joins the drafted source, wherever its owner has pointed that", async () => {
  const subject = shop();
  await subject.run("init", "--from", "shop.csv");
  subject.edit("models/shop/sources.yml", "schema: shop", "schema: landed");
  subject.write({ "shop.csv": exportOf({ ...SHOP, calls: "*id" }) });
  await subject.run("init", "--from", "shop.csv", "--update");
  expect(sourcesOf(subject)).toMatchObject([{ schema: "landed", tables: expect.arrayContaining([{ name: "calls" }]) }]);
});

test("the vault's own tables in an export are passed over in silence", async () => {
  const subject = shop({ ...SHOP, notes: "*id, Free Text:text" });
  await subject.run("init", "--from", "shop.csv");
  const built = exportOf({ hub_customers: "a", src_notes: "a", dbtv_migrations: "a", log: "a" }, "vault");
  subject.write({ "built.csv": built });
  const { left } = await subject.json("init", "--from", "shop.csv", "built.csv", "--update");
  expect(left.map(({ subject: name }) => name)).toEqual(["vault.log"]);
});
