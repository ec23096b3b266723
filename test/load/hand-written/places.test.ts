import { expect, test } from "vitest";
import { boats, INCREMENTAL, STAGE, sat, TECHNICAL } from "./support.ts";

/** The text from where the only finding points, to the end of that line. */
async function pointedAt(path, text) {
  const { diagnostics: all } = await boats({ [path]: text }).json("validate");
  const diagnostics = all.filter(({ code }) => code !== "lost-value");
  expect(diagnostics.map(({ file }) => file)).toEqual([path]);
  const [{ line, column }] = diagnostics;
  return text.split(/\r?\n/)[line - 1].slice(column - 1);
}

const WHOLE = "src_pk: BOAT_HK\nsrc_hashdiff: BOAT_HD\nsrc_ldts: LDTS\nsrc_source: SRC\nsource_model: stg\n";
const block = (yaml) => `{% set y %}\n${yaml}\n{% endset %}`;

// The column is named earlier in each file, where no finding may point.
test.each([
  ["the call", sat('["NAME",\n "COLOUR"]'), '"COLOUR"], src_ldts'],
  ["a set", `{% set p = ["NAME",\n "COLOUR"] -%}\n${sat("p")}`, '"COLOUR"] -%}'],
  [
    "a set that replaces another",
    `{% set p = ["COLOUR"] %}\n{% set p = ['COLOUR', 'NAME'] %}${sat("p")}`,
    "'COLOUR', 'N",
  ],
  ["a sum of lists", `{% set more = ['COLOUR'] %}\n${sat('["NAME"] + more')}`, "'COLOUR'] %}"],
  ["a dict", `{% set d = {"a": ["COLOUR"],\n "b": ["COLOUR", "NAME"]} %}${sat("d.b")}`, '"COLOUR", "NAME"]}'],
  [
    "a YAML block",
    `${block("old: [COLOUR]\np:\n  - NAME\n  - COLOUR # here")}${sat("fromyaml(y).p")}`,
    "COLOUR # here",
  ],
  ["a repeated key", `${block("p: [COLOUR]\np: [NAME, COLOUR] # last")}${sat("fromyaml(y).p")}`, "COLOUR] # last"],
  ["an anchor", `${block("a: &c [COLOUR] # anchor\np: *c")}${sat("fromyaml(y)['p']")}`, "COLOUR] # anchor"],
  [
    "YAML after Jinja",
    `${block("a: '{{ var('x',\n 1) }}' {# c\n #}\np: [COLOUR] # here")}${sat("fromyaml(y).p")}`,
    "COLOUR] # h",
  ],
  [
    "a variable inside YAML",
    `{% set c = "COLOUR" %}\n${block("p: [NAME, {{ c }}]")}${sat("fromyaml(y).p")}`,
    'COLOUR" %}',
  ],
  [
    "a spread block",
    `${block(`${WHOLE}src_payload: [COLOUR] # here`)}{{ automate_dv.sat(**fromyaml(y)) }}`,
    "COLOUR] # here",
  ],
  ["a position", `{{ automate_dv.sat("BOAT_HK", "BOAT_HD",\n ["COLOUR"], ${TECHNICAL}) }}`, '"COLOUR"], src_ldts'],
])("a finding points into %s", async (_, sql, wanted) => {
  const found = await pointedAt("models/sat.sql", `-- COLOUR\n${INCREMENTAL}\n${sql}`);
  expect(found.slice(0, wanted.length)).toBe(wanted);
});

test("a byte order mark and CRLF move no finding", async () => {
  const text = `\ufeff${STAGE.replace("- LENGTH", "- LENGTH\n      - LDTS").replaceAll("\n", "\r\n")}`;
  expect(await pointedAt("models/stg.sql", text)).toBe("LDTS");
});

test("a finding about the config points at the call that counts", async () => {
  const text = `${INCREMENTAL}\n${sat()}{{ config(tags="a",\n materialized='table') }}`;
  expect(await pointedAt("models/sat.sql", text)).toBe("'table') }}");
});

test("a value that doubles sixty times is no obstacle", async () => {
  const text = `${INCREMENTAL}${"{% set a = a ~ nothing ~ a %}".repeat(60)}\n${sat('["COLOUR"]')}`;
  expect(await pointedAt("models/sat.sql", text)).toMatch(/^"COLOUR"/);
});
