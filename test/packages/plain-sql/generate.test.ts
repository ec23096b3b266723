import { dump } from "js-yaml";
import { expect, test } from "vitest";
import { project, shop } from "../../support/cli.ts";

const MACROS = "macros/dbtv_plain_sql.sql";
const PIT = "models/query/pit_customer.sql";
const HUB = { src_pk: "HK", src_nk: "ID", src_ldts: "AT", src_source: "SRC", source_model: "stg" };

async function sqlOf(type, args, rest = {}) {
  const models = [{ name: "it", model_type: type, dbtvault_arguments: args, ...rest }];
  const subject = project({ "models/dbtvault.yml": dump({ dbtvault: { models } }) });
  expect((await subject.run("sql", "--package", "plain_sql")).code).toBe(0);
  return subject.read("models/it.sql");
}

test("the example needs no change and no package, and switching back leaves it as it was", async () => {
  const subject = shop();
  const before = subject.files();
  const { codes, actions } = await subject.json("sql", "--package", "plain_sql");
  expect(codes).toEqual([]);
  expect(actions[MACROS]).toBe("created");
  for (const path of Object.keys(actions)) expect(subject.read(path)).not.toMatch(/automate_dv\./);
  await subject.run("sql");
  expect(subject.files()).toEqual(before);
});

test("docs writes what it writes for AutomateDV", async () => {
  expect((await shop().run("docs", "--check", "--package", "plain_sql")).code).toBe(0);
});

test("the macros go into the project's first macro path", async () => {
  const subject = shop().edit("dbt_project.yml", "profile: shop", "profile: shop\nmacro-paths: [jinja, macros]");
  await subject.write({ "models/star": null }).edit("dbtvault.yml", "audit: error", "audit: off").run("sql");
  const { actions } = await subject.json("sql", "--package", "plain_sql", "--select", "hub_order");
  expect(Object.keys(actions)).toEqual([
    "jinja/dbtv_dialect.sql",
    "jinja/dbtv_plain_sql.sql",
    "models/vault/sales/hub_order.sql",
  ]);
});

test.each(["pit_incremental", "incremental"])("a PIT in a folder of %s is a table", async (materialized) => {
  const models = `models: { shop: { query: { +materialized: ${materialized} } } }`;
  const subject = shop().edit("dbt_project.yml", "seeds:", `${models}\nseeds:`);
  await subject.run("sql", "--package", "plain_sql");
  expect(subject.read(PIT)).toContain('config(materialized="table")');
});

test("a PIT whose own config says pit_incremental is a table", async () => {
  const subject = shop().edit(
    "models/query/dbtvault.yml",
    "model_type: pit",
    "model_type: pit\n      config: { materialized: pit_incremental }",
  );
  await subject.run("sql", "--package", "plain_sql");
  expect(subject.read(PIT)).toContain('config(materialized="table")');
});

test("vault_insert_by_rank in dbt_project.yml is refused there", async () => {
  const models = "models: { shop: { vault: { legacy: { +materialized: vault_insert_by_rank } } } }";
  const subject = shop().edit("dbt_project.yml", "seeds:", `${models}\nseeds:`);
  const { diagnostics } = await subject.json("sql", "--package", "plain_sql");
  expect(diagnostics).toMatchObject([{ code: "unsupported-by-plain-sql", file: "dbt_project.yml" }]);
});

test.each([
  ["!ERP", "'ERP'"],
  ["!it's", `{{ dbtv_derive("!it's") }}`],
  ["!C:\\temp", '{{ dbtv_derive("!C:\\\\temp") }}'],
  ['"Due Date"', '{{ dbtv_quote("Due Date") }}'],
  ["`Due Date`", '{{ dbtv_quote("Due Date") }}'],
  ['upper("Due Date")', 'upper("Due Date")'],
  [{ source_column: 'say "hi"', escape: true }, '{{ dbtv_quote("say \\"hi\\"") }}'],
])("the derived column %j is %s", async (value, sql) => {
  expect(await sqlOf("stage", { source_model: "raw", derived_columns: { X: value } })).toContain(` ${sql} as X\n`);
});

test("a custom macro is called as it is for AutomateDV", async () => {
  const sql = await sqlOf("hub", HUB, { options: { custom_macros: { hub: "my_hub" } } });
  expect(sql).toContain('{{ my_hub(\n    src_pk="HK",');
});

test.each([
  [{}, true],
  [{ unique_key: "HK" }, false],
  [{ incremental_strategy: "merge" }, false],
  [{ materialized: "table" }, false],
])("a hub with the config %j is set to append: %s", async (config, appends) => {
  expect((await sqlOf("hub", HUB, { config })).includes("incremental_strategy=dbtv_append_strategy()")).toBe(appends);
});

const withNewSnapshots = (value) =>
  shop().edit(
    "models/query/dbtvault.yml",
    "model_type: pit",
    `model_type: pit\n      config: { only_new_snapshots: ${value} }`,
  );

test("only_new_snapshots makes a PIT incremental without a warning, and AutomateDV ignores it", async () => {
  const subject = withNewSnapshots(true);
  expect((await subject.json("sql", "--package", "plain_sql")).codes).toEqual([]);
  expect(subject.read(PIT)).toContain('materialized="incremental"');
  expect((await subject.json("sql")).codes).toEqual([]);
  expect(subject.read(PIT)).toContain('materialized="pit_incremental"');
});

test("only_new_snapshots takes no Jinja, which would pass for false", async () => {
  const subject = withNewSnapshots(`"{{ var('daily') }}"`);
  expect((await subject.json("sql", "--package", "plain_sql")).code).toBe(1);
});

test.each([
  [["NOTE"], true],
  ["upper(note)", true],
  [["ID"], false],
])("a constant with a backslash is read as AutomateDV's hash of %j needs it: %s", async (columns, isHashed) => {
  const args = { source_model: "raw", derived_columns: { NOTE: "!a\\tb" }, hashed_columns: { HK: columns } };
  expect((await sqlOf("stage", args)).includes("is_hashed=true")).toBe(isHashed);
});
