import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { loadPack } from "../../src/templating/pack.ts";
import { renderPack } from "../../src/templating/render.ts";

const item = (name, holds = []) => ({
  label: `table ${name}`,
  variables: { name, columns: [{ id: "é" }, { id: "b" }], flag: true, nothing: null },
  holds,
  source: "tables.csv",
});

async function run(entry, files, items = [item("a")]) {
  const root = mkdtempSync(join(tmpdir(), "pack-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  mkdirSync(join(root, "pack"));
  const spec = { template: Object.keys(files)[0], filename: "{name}.sql", ...entry };
  const lines = Object.entries(spec).map(([key, value]) => `    ${key}: ${JSON.stringify(value)}\n`);
  for (const [name, text] of Object.entries({ ...files, "templates.yml": `table:\n  one:\n${lines.join("")}` }))
    writeFileSync(join(root, "pack", name), text);
  const pack = loadPack(root, "pack");
  const { value, diagnostics } = pack.value
    ? await renderPack(pack.value, { table: { scopes: { table: () => items }, conditions: ["keyed"] } })
    : pack;
  return value
    ? Object.fromEntries(value.map(({ path, text }) => [path, text]))
    : diagnostics.map(({ code, file, line }) => `${code} ${file}${line ? `:${line}` : ""}`);
}

const braced = (name) => `$\{${name}}`;

test.each([
  [
    { "t.sql": `${braced("name")} $name $$ $1 ${braced("columns")} $flag` },
    'a a $ $1 [{"id": "\\u00e9"}, {"id": "b"}] True',
  ],
  [{ "t.mustache": "{{ x }}<%# columns %><% name %>.<% id %> <%/ columns %><% nothing %>" }, "{{ x }}a.é a.b "],
  [{ "t.mustache": "(\r\n  <%> part %>\r\n)", "part.mustache": "<% name %>\nz\n" }, "(\n  a\n  z\n)"],
  [{ "t.mjs": "export const generate = (md) => md.name + md.columns.length;" }, "a2"],
])("renders %j", async (files, text) => {
  expect(await run({}, files)).toEqual({ "a.sql": text });
});

test("makes a file only where its condition holds", async () => {
  expect(await run({ condition: "keyed" }, { t: "x" }, [item("a"), item("b", ["keyed"])])).toEqual({ "b.sql": "x" });
});

test.each([
  [{}, { "t.sql": `\n${braced("nme")}` }, "unknown-variable pack/t.sql:2"],
  [{}, { "t.sql": "$nme" }, "unknown-variable pack/t.sql:1"],
  [{}, { "t.sql": braced("columns.id") }, "unknown-variable pack/t.sql:1"],
  [{}, { "t.mustache": "<%# columns %>\n<% idd %><%/ columns %>" }, "unknown-variable pack/t.mustache:2"],
  [{}, { "t.mustache": "<%> p %>", "p.mustache": "\n<%^ flg %><%/ flg %>" }, "unknown-variable pack/p.mustache:2"],
  [{}, { "t.mustache": "<%# flag %>" }, "template-syntax pack/t.mustache:1"],
  [{}, { "t.mustache": "<%> t %><%> t %>" }, "limit-exceeded pack/t.mustache:1"],
  [{}, { "t.mustache": "<%> gone %>" }, "template-not-found pack/t.mustache:1"],
  [{}, { "t.mjs": "export const generate = () => 1;" }, "template-failed pack/t.mjs"],
  [{}, { "t.mjs": "export const other = 1;" }, "template-failed pack/t.mjs"],
  [{ template: "gone" }, { t: "" }, "template-not-found pack/templates.yml:3"],
  [{ filename: "{nme}.sql" }, { t: "" }, "unknown-variable pack/templates.yml:4"],
  [{ filename: "x/../../{name}.sql" }, { t: "" }, "invalid-file-name pack/templates.yml:4"],
  [{ filename: "/{name}.sql" }, { t: "" }, "invalid-file-name pack/templates.yml:4"],
  [{ condition: "keyd" }, { t: "" }, "unknown-condition pack/templates.yml:5"],
  [{ scope: "column" }, { t: "" }, "unknown-scope pack/templates.yml:5"],
  [{ conditon: "keyed" }, { t: "" }, "unknown-key pack/templates.yml:5"],
])("refuses %j with %j", async (entry, files, problem) => {
  expect([...new Set(await run(entry, files))]).toEqual([problem]);
});

test("refuses two texts for one file, and a name that climbs out", async () => {
  expect(await run({}, { t: "$name" }, [item("a"), item("A")])).toEqual(["duplicate-file pack/templates.yml:4"]);
  expect(await run({}, { t: "" }, [item("..\\a")])).toEqual(["invalid-file-name pack/templates.yml:4"]);
});
