import { expect, test } from "vitest";
import { FILE, library, places, role, withColumns } from "./support.ts";

const [KEY_A, KEY_B, OF_A] = ["{ target_name: a }", "{ target_name: b }", "{ attribute_of: a }"];

test.each([
  ["source_missing_relation_entities", 11, { x: role("ab", "a") }],
  ["source_missing_relation_entities", 11, { x: `${KEY_A}, ${role("aa", "a", 0)}` }],
  ["unknown-target", 11, { x: "{ target_name: aaa }" }],
  ["attribute-without-key", 12, { x: KEY_B, y: OF_A }],
  ["attribute-without-key", 13, { x: role("aa", "a", 0), y: role("aa", "a", 1), z: OF_A }],
  ["uneven-key", 13, { x: KEY_A, y: KEY_A, z: `${role("ab", "a")}, ${role("ab", "b")}` }],
  ["invalid-connection", 11, { x: role("aa", "a") }],
  ["invalid-connection", 11, { x: role("aa", "b", 0) }],
  ["invalid-connection", 11, { x: "{ target_name: ab }" }],
  ["invalid-connection", 11, { x: "{ entity_name: a }" }],
  ["unknown-key", 12, { x: KEY_A, y: "{ attribute_of: a, multiactive: true }" }],
  ["column-clash", 13, { x: KEY_A, y: OF_A, z: "{ attribute_of: a, target_attribute: Y }" }],
  ["column-clash", 12, { x: KEY_A, load_dt: OF_A }],
  ["column-clash", 12, { x: KEY_A, y: "{ attribute_of: a, target_attribute: x }" }],
])("%s stops sql and docs, at line %i", async (code, line, columns) => {
  const folder = withColumns(columns);
  for (const command of ["sql", "docs"]) {
    const result = await folder.json(command);
    expect([result.code, places(result), result.files]).toEqual([1, [`${code} ${FILE}:${line}`], []]);
  }
});

test("metadv's warnings have its codes, and rules sets their levels", async () => {
  const folder = library("rules: { column_no_connection: error }")
    .edit(
      FILE,
      "  targets:\n",
      "  targets:\n    - name: shelf\n    - { name: stack, type: relation, entities: [book, book] }\n",
    )
    .edit(FILE, "columns:\n", "columns:\n        - name: unused\n");
  const { diagnostics } = await folder.json("validate");
  expect(diagnostics.map(({ code, severity, line }) => `${line} ${severity} ${code}`)).toEqual([
    "4 warning entity_no_source",
    "4 warning entity_no_description",
    "5 warning relation_no_sources",
    "12 error column_no_connection",
  ]);
});

test("a message about a derived model points into metadv.yml", async () => {
  const folder = library("", { "models/raw_loans.sql": null, "models/hub_book.sql": "select 1" });
  for (const [name, expected] of [
    ["automate_dv", [`name-taken ${FILE}:5`, `unknown-model ${FILE}:12`]],
    ["dimensional", [`unknown-model ${FILE}:12`]],
  ])
    expect([...new Set(places(await folder.json("validate", "--package", name)))]).toEqual(expected);
});

test.each([
  [[], { x: role("ab", "a"), y: role("ab", "b") }],
  [["ab_hk from [x, y], where metadv hashed [y, x]"], { y: role("ab", "b"), x: role("ab", "a") }],
  [[], { y: KEY_B, x: role("ab", "a") }],
  [
    [
      "aa_hk from [y, x], where metadv hashed [x, y]",
      "aa_a_1_hk from [y], where metadv hashed [x]",
      "aa_a_2_hk from [x], where metadv hashed [y]",
    ],
    { x: role("aa", "a", 1), y: role("aa", "a", 0) },
  ],
  [["a_hk from [a_id, x], where metadv hashed [x, x]"], { a_id: KEY_A, x: KEY_A }],
  [
    ["a_hashdiff from [q, x, p], where metadv hashed [p, q, x]"],
    { k: KEY_A, x: "{ attribute_of: a, target_attribute: p }", p: "{ attribute_of: a, target_attribute: z }", q: OF_A },
  ],
  [[], { x: KEY_A, y: "{ attribute_of: a, target_attribute: z, multiactive_key: true }" }],
])("the hashes that differ from metadv's are %j", async (expected, columns) => {
  const { diagnostics } = await withColumns(columns).json("validate");
  expect(diagnostics.map(({ message }) => /hashes (.*\])\. New/.exec(message)?.[1] ?? message)).toEqual(expected);
});

test("a column that needs quotes gets them, and a plain name", async () => {
  const folder = withColumns({ "Card No": KEY_A, order: OF_A });
  expect((await folder.json("sql", "--package", "plain_sql")).codes).toEqual([]);
  expect(folder.read("models/metadv/stage/stg_raw.sql")).toContain('{{ dbtv_quote("order") }} as order_');
  expect((await folder.json("sql", "--package", "dimensional")).codes).toEqual([]);
  expect(folder.read("models/metadv/dim/dim_a.sql")).toContain('src.{{ dbtv_quote("Card No") }} as a_id');
});
