// Each kind of mistake in its variants, under every package, beside the sound vaults that are nearest to it.
import { describe, expect, test } from "vitest";
import { hashdiff, using } from "./support.ts";

describe.each(["automate_dv", "plain_sql", "datavault4dbt"])("%s", (name) => {
  const { stage, hub, hubs, link, sat, codes, projectOf } = using(name);

  test.each([
    ["GETDATE()", true],
    ["SYSDATE", true],
    ["CAST(NOW() AS text)", true],
    ["COALESCE(CHANGED_AT, CURRENT_TIMESTAMP)", true],
    ["'{{ run_started_at }}'", true],
    ["GEN_RANDOM_UUID()", true],
    ["CAST(LOADED_AT AS date)", true],
    ["LOADED_AT", true],
    ["DATEDIFF(year, BORN_ON, CURRENT_DATE)", false],
    ["CASE WHEN ENDS_ON < CURRENT_DATE THEN 'N' ELSE 'Y' END", false],
    ["CONCAT(CITY, 'now()')", false],
  ])("%s in a hashdiff, from an earlier stage", async (sql, isWrong) => {
    const first = stage({ name: "first", derived: { EXTRA: sql } });
    const second = stage({ from: "first", ldts: "LDTS", hashes: { HD: hashdiff("CITY", "EXTRA") } });
    const found = await codes([first, second, ...hubs(), sat({ payload: ["CITY", "EXTRA"] })]);
    expect(found).toEqual(isWrong ? ["load-date-in-hashdiff"] : []);
  });

  test.each([
    ["the load date", { hashes: { L_HK: ["ID", "ORDER_ID", "LDTS"] } }, ["unstable-key"]],
    [
      "a row number",
      { derived: { N: "ROW_NUMBER() OVER (ORDER BY ID)" }, hashes: { L_HK: ["ID", "ORDER_ID", "N"] } },
      ["unstable-key"],
    ],
    [
      "a line number",
      {
        derived: { N: "ROW_NUMBER() OVER (PARTITION BY ORDER_ID ORDER BY SKU)" },
        hashes: { L_HK: ["ID", "ORDER_ID", "N"] },
      },
      [],
    ],
    ["the clock", { derived: { AT: "NOW()" }, hashes: { L_HK: ["ID", "ORDER_ID", "AT"] } }, ["unstable-key"]],
    ["a business date that is the load date", { ldts: "SOLD_AT", hashes: { L_HK: ["ID", "ORDER_ID", "SOLD_AT"] } }, []],
  ])("%s in a link's key", async (_, options, expected) => {
    expect(await codes([stage(options), ...hubs(), link()])).toEqual(expected);
  });

  test.each([
    ["C_HK", ["ID", "CITY"], "CITY", ["payload-in-key"]],
    ["C_HK", ["ID", "TOWN"], "CITY", ["payload-in-key"]],
    ["C_HK", ["ID", "TENANT"], "TENANT", []],
    ["C_HK", ["ID", "REGION"], "CITY", []],
    ["L_HK", ["ID", "ORDER_ID", "QUANTITY"], "QUANTITY", ["payload-in-key"]],
    ["L_HK", ["ID", "ORDER_ID", "LINE_NO"], "LINE_NO", []],
  ])("%s from %j, with the payload %s", async (key, parts, column, expected) => {
    const staged = stage({ derived: { TOWN: "CITY" }, hashes: { [key]: parts, HD: hashdiff(column) } });
    const parents = key === "L_HK" ? [...hubs(), link()] : hubs();
    expect(await codes([staged, ...parents, sat({ key, payload: [column] })])).toEqual(expected);
  });

  test.each([
    [["ID", "ORDER_ID"], "TXN_NO", ["event-key-without-id"]],
    [["ID", "ORDER_ID", "TXN_NO"], "TXN_NO", []],
    [["ID", "ORDER_ID"], "CURRENCY_ID", []],
  ])("events keyed by %j, with the payload %s", async (parts, column, expected) => {
    expect(await codes([stage({ hashes: { L_HK: parts } }), ...hubs(), link({ payload: [column] })])).toEqual(expected);
  });

  test.each([
    ["CURRENT_DATE", ["stalled-load-date"]],
    ["CAST(GETDATE() AS date)", ["stalled-load-date"]],
    ["DATE_TRUNC('day', NOW())", ["stalled-load-date"]],
    ["TRUNC(SYSDATE)", ["stalled-load-date"]],
    ["LOADED_AT::date", ["stalled-load-date"]],
    [`'{{ run_started_at.strftime("%Y-%m-%d") }}'`, ["stalled-load-date"]],
    ["CAST('2024-01-01' AS timestamp with time zone)", ["stalled-load-date"]],
    ["!CRM", ["stalled-load-date"]],
    ["CREATED_AT", ["creation-date-as-load-date"]],
    ["CURRENT_TIMESTAMP", []],
    ["DATE_TRUNC('second', NOW())", []],
    [`'{{ run_started_at.strftime("%Y-%m-%d %H:%M:%S") }}'`, []],
    [`TO_DATE('{{ var("load_date") }}')`, []],
    ["COALESCE(LOADED_AT, '1900-01-01')", []],
    ["UPDATED_AT", []],
  ])("the load date %s", async (ldts, expected) => {
    expect(await codes([stage({ ldts }), ...hubs(), sat()])).toEqual(expected);
  });

  test.each([
    ["other SQL", { derived: { K: "LPAD(ID, 5, '0')" }, hashes: { C_HK: "K" } }, ["inconsistent-key"]],
    ["a cast to text", { derived: { K: "CAST(ID AS varchar)" }, hashes: { C_HK: "K" } }, []],
    ["another letter case", { derived: { K: "LOWER(TRIM(ID))" }, hashes: { C_HK: "K" } }, []],
    ["SQL that gives the business key too", { derived: { ID: "LPAD(REF, 5, '0')" } }, []],
  ])("a hub's second source hashes through %s", async (_, options, expected) => {
    const second = stage({ name: "stg2", from: "raw2", ...options });
    expect(await codes([stage(), second, hub("hub", "C_HK", "ID", ["stg", "stg2"])])).toEqual(expected);
  });

  test.each([
    ["raw", ["inconsistent-key"]],
    ["raw2", []],
  ])("a satellite's stage pads the key of %s", async (from, expected) => {
    const second = stage({ name: "stg2", from, derived: { K: "LPAD(ID, 5, '0')" }, hashes: { C_HK: "K" } });
    expect(await codes([stage(), second, ...hubs(), sat({ from: "stg2" })])).toEqual(expected);
  });

  test.each([
    ["!WEB", ["inconsistent-key"]],
    ["!crm", []],
  ])("a satellite's stage hashes the code %s", async (code, expected) => {
    const coded = (stageName, CODE) => stage({ name: stageName, derived: { CODE }, hashes: { C_HK: ["CODE", "ID"] } });
    expect(await codes([coded("stg", "!CRM"), coded("stg2", code), ...hubs(), sat({ from: "stg2" })])).toEqual(
      expected,
    );
  });

  test.each([
    ["ROW_NUMBER() OVER ()", ["CITY", "N"], ["CITY"], ["load-date-in-hashdiff"]],
    ["ROW_NUMBER() OVER (ORDER BY SCORE)", ["CITY", "N"], ["CITY", "N"], []],
    ["LEFT(CITY, 1)", ["N"], ["CITY"], ["payload-not-in-hashdiff"]],
    ["SUBSTRING(CITY, 1, 3)", ["N"], ["CITY"], ["payload-not-in-hashdiff"]],
    ["LEFT(CITY, 4000)", ["N"], ["CITY"], []],
    ["LEFT(CITY, 1)", ["N"], ["N"], []],
    ["LEFT(CITY, 1)", ["N", "CITY"], ["CITY"], []],
  ])("%s in the hashdiff %j, with the payload %j", async (N, hashed, payload, expected) => {
    const staged = stage({ derived: { N }, hashes: { HD: hashdiff(...hashed) } });
    expect(await codes([staged, ...hubs(), sat({ payload })])).toEqual(expected);
  });

  test("a key that one source hashes as a hashdiff", async () => {
    const second = stage({ name: "stg2", from: "raw2", hashes: { C_HK: hashdiff("ID") } });
    const models = [stage(), second, hub("hub", "C_HK", "ID", ["stg", "stg2"])];
    expect(await codes(models)).toEqual(name === "datavault4dbt" ? ["inconsistent-key"] : []);
    expect(await codes(models, { vars: "datavault4dbt.hashkey_input_case_sensitive: true" })).toEqual([]);
  });

  test("a record source in a hub's key is to be removed there", async () => {
    const staged = stage({ rsrc: "FILE_NAME", hashes: { C_HK: ["ID", "FILE_NAME"] } });
    const { diagnostics } = await projectOf([staged, ...hubs(), link()]).json("validate");
    expect(diagnostics.find(({ code }) => code === "incomplete-link-key").hint).toMatch(/^Remove FILE_NAME from C_HK/);
  });

  test("a unique_key for tables of several grains gets no key as a hint", async () => {
    const settings = "models: { demo: { +unique_key: C_HK } }";
    const hintFor = async (...models) => {
      const { diagnostics } = await projectOf([stage(), ...models], { settings }).json("validate");
      return diagnostics.filter(({ code }) => code === "rows-replaced").map(({ hint }) => hint);
    };
    expect(await hintFor(...hubs())).toEqual([expect.stringContaining("[O_HK]")]);
    expect(await hintFor(...hubs(), link())).toEqual([expect.not.stringContaining("[")]);
  });

  test("a source of another package", async () => {
    const otherName = name === "datavault4dbt" ? "automate_dv" : "datavault4dbt";
    const second = using(otherName).stage({ name: "stg2", from: "raw2", options: { package: otherName } });
    expect(await codes([stage(), second, hub("hub", "C_HK", "ID", ["stg", "stg2"])])).toEqual(["inconsistent-key"]);
  });

  test.each([
    [{ unique_key: "C_HK" }, ["rows-replaced"]],
    [{ unique_key: ["C_HK", "HD"] }, ["rows-replaced"]],
    [{ incremental_strategy: "insert_overwrite" }, ["rows-replaced"]],
    [{ unique_key: ["c_hk", "ldts"] }, []],
    [{ unique_key: "C_HK || LDTS" }, []],
    [{ unique_key: "C_HK", incremental_strategy: "append" }, []],
    [{ post_hook: "delete from {{ this }} where LDTS < now() - interval '1 year'" }, ["destructive-hook"]],
    [{ pre_hook: [{ sql: "truncate table {{ this.schema }}.{{ this.name }}" }] }, ["destructive-hook"]],
    [{ post_hook: "{{ purge(this) }}" }, ["destructive-hook"]],
    [{ post_hook: "delete from {{ ref('hub') }}" }, ["destructive-hook"]],
    [{ post_hook: "alter table {{ this }} drop column if exists CITY" }, ["destructive-hook"]],
    [{ post_hook: "alter table {{ this }} drop column if exists FAX" }, []],
    [{ post_hook: "drop table if exists backup.sat; create table backup.sat as select * from {{ this }}" }, []],
    [{ post_hook: "truncate table {{ this.schema }}_backup.sat" }, []],
    [{ hours_to_expiration: 24 }, ["history-not-kept"]],
    [{ partition_expiration_days: 7, partition_by: { field: "LDTS" } }, ["history-not-kept"]],
    [{ partition_expiration_days: 7 }, []],
    [{ post_hook: "grant select, update on {{ this }} to etl" }, []],
    [{ post_hook: "delete from audit.runs where model = '{{ this }}'" }, []],
    [{ post_hook: "drop table if exists {{ this }}_old" }, []],
  ])("a satellite with %j", async (config, expected) => {
    const files = { "macros/purge.sql": "{% macro purge(table) %}delete from {{ table }}{% endmacro %}" };
    expect(await codes([stage(), ...hubs(), sat({ config })], { files })).toEqual(expected);
  });

  test.each([
    [{ settings: "models: { demo: { +unique_key: C_HK } }" }, "rows-replaced"],
    [{ settings: "on-run-end: ['delete from vault.sat']" }, "destructive-hook"],
    [{ files: { "models/schema.yml": "models: [{ name: sat, config: { unique_key: C_HK } }]" } }, "rows-replaced"],
    [{ files: { "models/schema.yml": "models: [{ name: sat, config: { full_refresh: true } }]" } }, "history-not-kept"],
  ])("config from %j", async (options, code) => {
    expect(await codes([stage(), hub("hub", "C_HK", "ID"), sat()], options)).toEqual([code]);
  });

  test.each([
    ["truncate table sat", ["destructive-hook"]],
    ["delete from {{ this }} where ID is null", []],
  ])("the hook %s on seeds", async (hook, expected) => {
    const options = { settings: `seeds: { demo: { +post-hook: "${hook}" } }`, files: { "seeds/codes.csv": "ID\n1\n" } };
    expect(await codes([stage(), ...hubs(), sat()], options)).toEqual(expected);
  });

  test.each([
    ["drop schema if exists {{ target.schema }} cascade", undefined, true],
    ["drop schema if exists {{ target.schema }}_raw cascade", "raw", true],
    ["drop schema vault cascade", undefined, true],
    ["truncate table db.vault_raw.sat", "raw", true],
    ["drop schema if exists {{ target.schema }}_tmp cascade", undefined, false],
    ["{% if target.name == 'ci' %}drop schema {{ target.schema }} cascade{% endif %}", undefined, false],
    ["truncate table backup.sat", undefined, false],
    ["truncate table vault.sat", "raw", false],
  ])("the hook %s, with the custom schema %s", async (hook, schema, isWrong) => {
    const settings = `profile: demo\non-run-start: ${JSON.stringify(hook)}`;
    const files = { "profiles.yml": "demo: { outputs: { dev: { type: postgres, schema: vault } } }" };
    const found = await codes([stage(), ...hubs(), sat({ config: { schema } })], { settings, files });
    expect(found).toEqual(isWrong ? ["destructive-hook"] : []);
  });

  test.each([
    ["select * from ({{ call }}) s where ID is not null", ["payload-not-in-hashdiff"]],
    ["with s as ({{ call }}) select * from s where ID > 0", ["payload-not-in-hashdiff"]],
    ["select *, 1 as NAME from ({{ call }}) s", []],
  ])("the wrapper %s", async (wrapper, expected) => {
    expect(await codes([stage({ wrapper }), ...hubs(), sat({ payload: ["CITY", "NAME"] })])).toEqual(expected);
  });

  test.each([
    ["the same raw column", "raw", "ID", []],
    ["a column of the hub's name", "raw2", "ORDER_ID", []],
    ["a column that any table may have", "raw2", "ID", ["satellite-without-parent"]],
  ])("a key of another name, hashed from %s", async (_, from, column, expected) => {
    const second = stage({ name: "stg2", from, hashes: { OTHER_HK: column } });
    expect(await codes([stage(), second, ...hubs(), sat({ key: "OTHER_HK", from: "stg2" })])).toEqual(expected);
  });

  describe("with an error in one model", () => {
    const broken = (entry) => ({ ...entry, dbtvault_arguments: { ...entry.dbtvault_arguments, nonsense: 1 } });
    const replacing = sat({ config: { unique_key: "C_HK" } });
    const [customers, orders] = hubs();

    test.each([
      ["a hub", [stage(), broken(customers), orders, link(), replacing]],
      ["a stage", [broken(stage()), customers, orders, link(), replacing]],
      [
        "a stage below another",
        [broken(stage({ name: "first" })), stage({ from: "first", hashes: { C_HK: undefined } }), customers, replacing],
      ],
    ])("%s, the others are checked and nothing is written", async (_, models) => {
      const subject = projectOf(models);
      const before = subject.files();
      expect(await subject.json("sql")).toMatchObject({ code: 1, codes: ["unknown-key", "rows-replaced"] });
      expect(subject.files()).toEqual(before);
    });

    test("a model that exists nowhere is still found", async () => {
      const found = await codes([stage(), broken(orders), customers, sat({ from: "typo" })]);
      expect(found).toEqual(["unknown-key", "unknown-model"]);
    });

    test("a file that cannot be read may hold any model", async () => {
      const files = { "models/more/dbtvault.yml": "dbtvault: [" };
      expect((await codes([replacing], { files })).sort()).toEqual(["rows-replaced", "yaml-syntax"]);
    });
  });
});
