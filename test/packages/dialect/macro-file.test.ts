import { dump } from "js-yaml";
import { expect, test } from "vitest";
import { withHeader } from "../../../src/syntax/header.ts";
import { commit, diff, hub } from "../../commands/diff/support.ts";
import { project } from "../../support/cli.ts";

const DIALECT = "macros/dbtv_dialect.sql";
const PLAIN_SQL = "macros/dbtv_plain_sql.sql";

const STAGE = {
  name: "stg",
  model_type: "stage",
  dbtvault_arguments: { source_model: "raw", hashed_columns: { HK: "ID" } },
};

const vault = (macroPackage, files = {}, models = [STAGE]) =>
  project({
    "models/dbtvault.yml": dump({ dbtvault: { defaults: { package: macroPackage }, models } }),
    "models/raw.sql": "select 1 as id",
    ...files,
  });

/** The macro file of plain_sql from when it held the quoting too. */
const EARLIER = withHeader({
  text: '{% macro dbtv_hash(columns) %}{% endmacro %}\n{% macro dbtv_quote(name) %}"{{ name }}"{% endmacro %}\n',
  source: "dbtvault.yml",
  command: "sql",
  comment: "jinja",
});

test("the file is there for as long as a file of the project calls it", async () => {
  const subject = vault("automate_dv");
  expect((await subject.json("sql")).actions[DIALECT]).toBeUndefined();
  subject.write({ "tests/named.sql": 'select {{ dbtv_quote("Due Date") }} from {{ ref("raw") }}' });
  expect((await subject.json("sql")).actions[DIALECT]).toBe("created");
  expect((await subject.json("sql")).actions[DIALECT]).toBe("unchanged");
  subject.write({ "tests/named.sql": null });
  expect((await subject.json("sql")).actions[DIALECT]).toBe("removed");
});

test("a call in a file with a Jinja ending counts too", async () => {
  const subject = vault("automate_dv", {
    "dbt_project.yml": "name: shop\nflags: {allow_jinja_file_extensions: true}\n",
    "models/named.sql.j2": 'select {{ dbtv_quote("Due Date") }} from {{ ref("raw") }}',
  });
  expect((await subject.json("sql")).actions[DIALECT]).toBe("created");
});

test("a file that was moved is updated where it is", async () => {
  const subject = vault("plain_sql", { "macros/generated/dbtv_plain_sql.sql": EARLIER });
  const { actions, codes } = await subject.json("sql", "--select", "stg");
  expect(codes).toEqual([]);
  expect(actions).toEqual({
    [DIALECT]: "created",
    "macros/generated/dbtv_plain_sql.sql": "updated",
    "models/stg.sql": "created",
  });
});

test.each([
  ["an edited", `${EARLIER}{# mine #}`, 3],
  ["a headerless", EARLIER.replace(/.*\n/, ""), 2],
])("%s macro file of an earlier version stops the run until --overwrite", async (_, text, line) => {
  const subject = vault("plain_sql", { [PLAIN_SQL]: text });
  const before = subject.files();
  const { code, diagnostics } = await subject.json("sql");
  expect(diagnostics).toMatchObject([{ code: "duplicate-macro", file: PLAIN_SQL, line }]);
  expect(code).toBe(1);
  expect(subject.files()).toEqual(before);
  expect(await subject.json("sql", "--overwrite")).toMatchObject({ codes: [], actions: { [PLAIN_SQL]: "updated" } });
});

test("an edited macro file of this version is only kept", async () => {
  const subject = vault("plain_sql");
  await subject.run("sql");
  subject.edit(PLAIN_SQL, '"^^"', '"~"');
  expect(await subject.json("sql")).toMatchObject({ code: 0, codes: ["edited-file"] });
});

test("a person's own macro with a name of the layer is an error, --overwrite or not", async () => {
  const subject = vault("plain_sql", { "macros/mine.sql": "{% macro dbtv_same(a, b) %}{% endmacro %}" });
  const { diagnostics } = await subject.json("sql", "--overwrite");
  expect(diagnostics).toMatchObject([{ code: "duplicate-macro", file: "macros/mine.sql" }]);
});

test.each([
  ["snowflake", {}, []],
  ["databricks", {}, []],
  ["redshift", {}, ["unsupported-by-adapter"]],
  ["redshift", { "macros/redshift.sql": "{% macro redshift__dbtv_dialect() %}{% endmacro %}" }, []],
])("on %s with the files %j, sql reports %j", async (type, files, codes) => {
  const profiles = dump({ demo: { target: "dev", outputs: { dev: { type } } } });
  expect((await vault("plain_sql", { "profiles.yml": profiles, ...files }).json("sql")).codes).toEqual(codes);
});

test("to diff, new generated macros are safe, and a person's change to a hash macro is not", async () => {
  const subject = commit(vault("plain_sql", { [PLAIN_SQL]: EARLIER }, [STAGE, hub("stg")]));
  await subject.run("sql");
  expect((await diff(subject)).verdicts).toEqual({});
  subject.write({ "macros/mine.sql": "{% macro postgres__dbtv_text(value, for_concat) %}1{% endmacro %}" });
  expect((await diff(subject)).verdicts).toEqual({ hub: "breaking" });
  subject.write({ "macros/mine.sql": null }).edit(PLAIN_SQL, '"^^"', '"~"');
  expect((await diff(subject)).verdicts).toEqual({ hub: "breaking" });
});

test.each([
  ["spark", { hub: "breaking" }],
  ["snowflake", {}],
])("to diff, enable_native_hashes on %s is %j", async (type, verdicts) => {
  const profiles = dump({ demo: { target: "dev", outputs: { dev: { type } } } });
  const subject = commit(vault("plain_sql", { "profiles.yml": profiles }, [STAGE, hub("stg")]));
  subject.edit("dbt_project.yml", "profile: demo", "profile: demo\nvars: { enable_native_hashes: true }");
  expect((await diff(subject)).verdicts).toEqual(verdicts);
});
