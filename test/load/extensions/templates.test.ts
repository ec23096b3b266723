import { expect, test, vi } from "vitest";
import { main } from "../../../src/cli/main.ts";
import { blocks, FILE, library, places } from "../metadv/support.ts";

const body = (text) => text.slice(text.indexOf("\n") + 1);
const pack = (name, yaml, template) => ({
  [`packs/${name}/templates.yml`]: yaml,
  [`packs/${name}/keys.sql`]: template,
});
const KEYS = blocks("guides/extending.md", "yaml")[0];

test.each([
  ["mine", "package: mine"],
  ["datavault-uk/automate_dv", ""],
])("the pack %s takes the place of the built-in output", async (name, setting) => {
  const folder = library(
    `templates-dir: packs\n  ${setting}`,
    pack(name, KEYS, "$source_model $key_column $attributes"),
  );
  const { codes, actions } = await folder.json("sql");
  expect([codes, Object.keys(actions)]).toEqual([
    [],
    ["book__raw_loans", "reader__raw_readers"].map((file) => `models/metadv/keys/${file}.sql`),
  ]);
  expect(body(folder.read("models/metadv/keys/reader__raw_readers.sql"))).toBe(
    'stg_raw_readers card_no [{"column": "nm", "target_attribute": "full_name", "multiactive_key": null}]',
  );
});

test("a pack's files can be selected and referred to, and stale ones of any kind go", async () => {
  const yaml = `${KEYS}model:\n  page: { template: page.mjs, filename: "{model_name}.md", condition: is_link }\n`;
  const folder = library("templates-dir: packs\n  package: mine", {
    ...pack("mine", yaml, "select 1"),
    "packs/mine/page.mjs": "export const generate = (md) => md.relationships.map((edge) => edge.parent).join();",
    "models/dbtvault.yml":
      "dbtvault: { models: [{ name: s, model_type: stage, dbtvault_arguments: { source_model: book__raw_loans } }] }",
  });
  expect(Object.keys((await folder.json("sql", "--select", "book*")).actions)).toEqual([
    "models/metadv/keys/book__raw_loans.sql",
  ]);
  expect((await folder.json("sql")).codes).toEqual([]);
  expect(body(folder.read("models/metadv/link_loan.md"))).toBe("hub_reader,hub_book");
  folder.write({ "packs/mine/templates.yml": KEYS });
  expect((await folder.json("sql")).actions["models/metadv/link_loan.md"]).toBe("removed");
});

test("a pack cannot replace the config, even under --overwrite", async () => {
  const folder = library(
    "templates-dir: packs",
    pack("mine", "relation: { a: { template: keys.sql, filename: metadv.yml } }", "x"),
  );
  expect((await folder.json("sql", "--package", "mine", "--overwrite")).codes).toEqual(["duplicate-file"]);
});

test("a template replaces the body of its model type, and a pack beside it adds files", async () => {
  const folder = library("", {
    "dbtvault.yml": "dbtvault: { defaults: { templates: own } }",
    "own/hub.mustache": blocks("guides/extending.md", "mustache")[0],
    "own/automate_dv/link.mustache": "{{ my_link(<% args.src_fk %>, <% args.src_extra_columns %>) }}",
    "own/templates.yml":
      'model: { view: { template: view.mustache, filename: "v_{model_name}.sql", condition: is_hub } }',
    "own/view.mustache": "select <%# columns %><% name %><%^ last %>, <%/ last %><%/ columns %>",
  });
  expect((await folder.json("sql")).codes).toEqual([]);
  expect(folder.read("models/metadv/hub/hub_book.sql")).toContain(
    '-- hub_book has the key "book_hk".\n{{ automate_dv.hub(',
  );
  expect(folder.read("models/metadv/link/link_loan.sql")).toContain(
    '{{ my_link(["loan_reader_hk", "loan_book_hk"], none) }}',
  );
  expect(body(folder.read("models/metadv/hub/v_hub_book.sql"))).toBe("select book_hk, book_id, load_dt, record_source");
});

test.each([
  ["templates: own", { "own/hub.mustache": "\n<% args.src_pkk %>" }, "unknown-variable own/hub.mustache:2"],
  ["templates: own", { "own/hubs.mustache": "" }, "unused-template own/hubs.mustache"],
  ["templates: own", {}, `folder-not-found ${FILE}:2`],
  ["templates-dir: own", {}, `folder-not-found ${FILE}:2`],
  ["validations-dir: own", {}, `folder-not-found ${FILE}:2`],
  ["package: mine", {}, `unknown-package ${FILE}:2`],
])("%s with %j is reported", async (setting, files, problem) => {
  expect(places(await library(setting, files).json("validate"))).toEqual([problem]);
});

test("--watch follows metadv.yml and a pack's template", async () => {
  const folder = library("templates-dir: packs\n  package: mine", pack("mine", KEYS, "one $source_name"));
  const [stop, quiet] = [new AbortController(), { write() {} }];
  const running = main(["sql", "--watch"], {
    cwd: folder.root,
    env: {},
    stdout: quiet,
    stderr: quiet,
    signal: stop.signal,
  });
  const until = (text) =>
    vi.waitFor(() => expect(folder.read("models/metadv/keys/book__raw_loans.sql")).toContain(text), 20_000);
  try {
    await until("one raw_loans");
    folder.write({ "packs/mine/keys.sql": "two $key_column" });
    await until("two barcode");
    folder.edit(FILE, "barcode", "isbn");
    await until("two isbn");
  } finally {
    stop.abort();
    await running;
  }
});
