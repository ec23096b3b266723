import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { encode } from "../../../src/base/encoding.ts";
import { docs, isSubsequence, SCHEMA, smallVault, testsIn } from "./support.ts";

const HUB_TESTS = ["customer_hk not_null", "customer_hk unique"];

/** Runs docs on the hub over a person's file, and checks what must always hold. */
async function over(schema: string, ...flags: string[]) {
  const project = smallVault({ [SCHEMA]: schema });
  const { warnings } = await docs(project, "--select", "hub_customer", ...flags);
  const text = project.read(SCHEMA);
  await docs(project, "--select", "hub_customer", ...flags);
  expect(project.read(SCHEMA)).toBe(text);
  return { project, text, warnings };
}

const hub = (rest: string) => `version: 2\nmodels:\n  - name: hub_customer\n${rest}`;

const LAYOUTS = {
  "an empty file": "",
  "a comment": "# to do",
  "a document start": "---\n",
  "a document end": "---\nversion: 2\n...\n",
  "a file of sources": "sources:\n- name: raw\n  tables: [{name: t}]\n",
  "models without a value": "models:\nseeds: []\n",
  "an empty list": "models: []  # none yet\n",
  "an entry without a final line break": "models:\n- name: hub_customer",
  "wide dashes": "models:\n    -   name: hub_customer\n        columns:\n            -   name: customer_hk\n",
  "a name on the line below its dash": "models:\n  -\n    name: 'hub_customer'\n",
  "a block scalar": hub("    description: |+\n      # no comment\n      - name: x\n\n"),
  "a quoted text that is not indented": hub('    description: "one\ntwo"\n'),
  "empty columns and tests": hub("    columns:\n      - name: customer_hk\n        tests: []\n"),
  "columns: null": hub("    columns: null\n"),
  "a flow list": hub("    columns:\n      - name: customer_hk\n        tests: [unique]  # mine\n"),
  "a bracket under its key": hub(
    "    columns:\n      - name: customer_hk\n        tests: [\n          unique # a, b\n        ]\n",
  ),
  "brackets at their key's indentation below a block scalar": hub(
    "    description: |\n      it's [open\n    columns: [\n      {name: customer_hk}  # it's mine\n    ]\n",
  ),
  "a flow mapping": hub("    columns:\n      - {name: customer_hk}\n"),
  JSON: '{"version": 2, "models": [{"name": "hub_customer", "columns": []}]}',
  "a merged entry": "anchors:\n  - &base {description: Mine}\nmodels:\n  - <<: *base\n    name: hub_customer\n",
  "an anchor that nothing repeats": hub("    columns: &unused\n      - name: customer_hk\n"),
};

test.each(Object.entries(LAYOUTS))("adds to %s", async (_, schema) => {
  const { text, warnings } = await over(schema);
  expect(warnings).toEqual([]);
  expect(testsIn(text, "hub_customer")).toEqual(HUB_TESTS);
  expect(isSubsequence(schema.replace(/ (\[\]|null)(?=\s)/, ""), text)).toBe(true);
});

test("follows the file's indentation, and leaves comments with what they speak of", async () => {
  const { text } = await over(`models:
- name: hub_customer  # mine
  columns:
  - name: customer_hk
    description: '{{ doc("key") }}'
    tests:
    - unique
    # - accepted_values
  # - name: retired

# the end
`);
  expect(text).toBe(`models:
- name: hub_customer  # mine
  description: A customer.  # dbtv-gen
  columns:
  - name: customer_hk
    data_type: bytea  # dbtv-gen
    description: '{{ doc("key") }}'
    tests:
    - unique
    - not_null  # dbtv-gen
    # - accepted_values
  - name: CUSTOMER_ID  # dbtv-gen
    data_type: text  # dbtv-gen
  - name: LDTS  # dbtv-gen
    data_type: text  # dbtv-gen
  - name: SOURCE  # dbtv-gen
    data_type: text  # dbtv-gen
  # - name: retired

# the end
`);
});

test.each(["utf-8-bom", "utf-16le", "utf-16be", "windows-1252"] as const)("keeps %s and CRLF", async (encoding) => {
  const schema = hub("    description: Größe in €\n");
  const { text } = await over(schema);
  const project = smallVault({ [SCHEMA]: encode(schema.replaceAll("\n", "\r\n"), encoding) });
  await docs(project, "--select", "hub_customer");
  expect(readFileSync(join(project.root, SCHEMA))).toEqual(encode(text.replaceAll("\n", "\r\n"), encoding));
});

describe("does not repeat", () => {
  const sat = (rest: string) => `models:\n  - name: sat_customer\n${rest}\n`;
  const onKey = (written: string) =>
    sat(`    columns:\n      - name: Customer_HK\n        tests:\n          - ${written}`);
  test.each([
    ["not_null", onKey("not_null: {config: {severity: warn}}")],
    ["not_null", onKey("{test_name: not_null, name: mine}")],
    ["not_null", sat("    tests:\n      - dbt.not_null: {arguments: {column_name: customer_hk}}")],
    ["not_null", `${onKey("not_null")}      - name: CUSTOMER_HK\n`],
    ["not_null", `anchors: [&t not_null]\n${onKey("*t")}`],
    [
      "relationships",
      onKey('relationships: {to: ref( "demo", "hub_customer" ), field: customer_hk}'.replace(/ref.*\)/, "'$&'")),
    ],
    ["relationships", onKey(`relationships: {arguments: {to: "{{ ref('hub_customer') }}", field: CUSTOMER_HK}}`)],
    [
      "combination",
      sat("    tests:\n      - dbt_utils.unique_combination_of_columns: {combination_of_columns: [ldts, customer_hk]}"),
    ],
  ])("%s in %j", async (name, schema) => {
    const project = smallVault({ [SCHEMA]: schema });
    await docs(project, "--select", "sat_customer");
    const added = project.read(SCHEMA).match(/(?<=- )\w+(?=:? +# dbtv-gen)/g) ?? [];
    const all = ["dbtv_gen_unique_combination", "not_null", "not_null", "relationships"];
    expect(added.sort()).toEqual(
      all.toSpliced(
        all.findIndex((test) => test.includes(name)),
        1,
      ),
    );
  });
});

describe("leaves, with a warning,", () => {
  const columns = "[{name: customer_hk}]";
  test.each([
    ["an alias", `anchors:\n  - &c ${columns}\n${hub("    description: x\n    columns: *c\n")}`],
    [
      "what an alias repeats",
      hub(`    description: x\n    columns: &c ${columns}\n  - name: other\n    columns: *c\n`),
    ],
    ["merged columns", `anchors:\n  - &m {description: x, columns: ${columns}}\n${hub("    <<: *m\n")}`],
    ["a list of models that is an alias", "anchors: &all []\nmodels: *all\n"],
    ["columns that are no list", hub("    description: x\n    columns: {customer_hk: {}}\n")],
    ["a model with versions", hub("    versions: [{v: 1}, {v: 2}]\n")],
    ["a version of another model", "models:\n  - name: hub\n    versions: [{v: 1, defined_in: hub_customer}]\n"],
  ])("%s", async (_, schema) => {
    const { text, warnings } = await over(schema);
    expect(text).toBe(schema);
    expect(new Set(warnings)).toEqual(new Set(["entry-not-updated"]));
  });
});

test("--overwrite replaces a person's description and type, and nothing else", async () => {
  const schema = hub(`    description: >  # why
      Mine.

    columns:
      - name: customer_hk
        data_type: binary  # roughly
        description: The key.
`);
  expect((await over(schema)).text).toContain("Mine.\n");
  const { text } = await over(schema, "--overwrite");
  expect(text).toContain("    description: A customer.  # why\n\n");
  expect(text).toContain("        data_type: bytea  # roughly\n        description: The key.\n");
});

test("a model that another file describes is updated there", async () => {
  const project = smallVault({ "macros/all.yaml": hub("") });
  await docs(project);
  expect(testsIn(project.read("macros/all.yaml"), "hub_customer")).toEqual(HUB_TESTS);
  expect(project.read(SCHEMA)).not.toContain("name: hub_customer");
});

test.each([
  ["models:\n  - name: hub_customer\n   columns: []\n", "yaml-syntax", 3],
  ["models:\n  hub_customer: {}\n", "invalid-properties", 2],
  ['models:\n  - name: hub_customer\n    description: "open\n  - name: a\n  - name: b\n', "yaml-syntax", 3],
  ["- name: hub_customer\n", "invalid-properties", 1],
  ["models: []\n---\nmodels: []\n", "invalid-properties", 2],
])("%j is a %s error at line %i, and nothing is written", async (schema, error, line) => {
  const project = smallVault({ [SCHEMA]: schema });
  const { code, diagnostics, files } = await docs(project);
  expect({ code, diagnostics, files }).toMatchObject({
    code: 1,
    diagnostics: [{ code: error, file: SCHEMA, line }],
    files: [],
  });
  expect(project.read(SCHEMA)).toBe(schema);
});
