import { expect, test } from "vitest";
import { bikes, QUERY, SETTINGS, STAGES, VAULT, withModel, withVar } from "./support.ts";

const codesOf = async (edits, where) => (await bikes(edits, where).json("validate")).codes;

const many = Array.from({ length: 49 }, (_, i) => `c${i}`).join(", ");

test.each([
  ["inconsistent-key", STAGES, "hk_station: [home_region, home_no]", "hk_station: [home_no, home_region]"],
  ["business-key-not-hashed", VAULT, "hk_column: hk_referrer, bk_columns: referrer_id", "hk_column: hk_referrer"],
  ["payload-not-in-hashdiff", STAGES, "[padded_title, docks]", "[padded_title]"],
  ["payload-not-in-hashdiff", STAGES, "[label, price]", "[label]"],
  ["load-date-in-hashdiff", STAGES, "[label, price]", "[label, price, ldts]"],
  ["hashdiff-not-flagged", STAGES, "{ is_hashdiff: true, columns: [label, price] }", "[label, price]"],
  ["never-hashed", VAULT, "src_hashdiff: hd_station", "src_hashdiff: hd_statoin"],
  ["foreign-key-without-hub", VAULT, /\n.*hk_column: hk_referrer.*/, ""],
  ["sibling-column", STAGES, 'country: "!NO"', "country: initial"],
  ["unknown-model", STAGES, "ref_model: cards", "ref_model: crads"],
  ["unknown-model", VAULT, "name: stg_rides, bk", "name: rides_stg, bk"],
  ["missing-column", VAULT, "hashdiff: hashdiff, add", "hashdiff: hd_member, add"],
  ["missing-column", QUERY, "column: is_active", "column: is_activ"],
  ["missing-column", QUERY, "include: [price]", "include: [prize]"],
  ["unmatched-exclusion", QUERY, "include: [price]", "exclude: [prize]"],
  ["missing-column", VAULT, "payload: ride_no", "payload: ride_no\n        src_ldts: loaded_at"],
  ["missing-column", STAGES, "value: holder,", "value: holder, datatype: text }\n          seen: { value: loaded_at,"],
  ["repeated-column", VAULT, "[minutes, remark]", "[minutes, remark, rsrc]"],
  ["history-not-kept", VAULT, "model_type: nh_sat\n", "model_type: nh_sat\n      config: { materialized: table }\n"],
  ["appending-snapshot", VAULT, "type: sat_v1\n", "type: sat_v1\n      config: { materialized: incremental }\n"],
  ["multi-active-mismatch", STAGES, /\n.*multi_active_config.*/, ""],
  ["multi-active-mismatch", STAGES, "multi_active_key: kind", "multi_active_key: phone"],
  ["multi-active-mismatch", STAGES, "column: hk_member", "column: HK_MEMBER"],
  ["case-blind-hashdiff", SETTINGS, /\nvars:.*/s, ""],
  ["unsupported-by-adapter", STAGES, "[label, price]", `[label, price, ${many}]`],
  ["invalid-var", SETTINGS, "sensitive: true", 'sensitive: "false"'],
  ["invalid-var", ...withVar("datavault4dbt.hash_data_type: TEXT")],
  ["invalid-var", ...withVar("hashkey_input_case_sensitive: true")],
  ["invalid-var", ...withVar("datavault4dbt: { hash: SHA256 }")],
  ["unsupported-hash", ...withVar("datavault4dbt.hash: md5")],
  ["unsupported-hash", ...withVar("datavault4dbt.hash: SHA256\n  datavault4dbt.hash_datatype: TEXT")],
  ["unsupported-hash", ...withVar("datavault4dbt.hash_datatype: BYTEA")],
])("%s is found alone: %s %s", async (code, ...edit) => {
  expect(await codesOf([edit])).toEqual([code]);
});

test("a plain satellite on a multi-active stage is found", async () => {
  const args = {
    parent_hashkey: "hk_member",
    src_hashdiff: "hd_phone",
    src_payload: "phone",
    source_model: "stg_phones",
  };
  const edit = withModel({ name: "phone", model_type: "sat_v0", dbtvault_arguments: args });
  expect(await codesOf([edit])).toEqual(["multi-active-mismatch"]);
});

test("a joined payload column is not covered by the column that it is joined on", async () => {
  const args = {
    parent_hashkey: "hk_station",
    src_hashdiff: "hd",
    src_payload: ["card", "holder"],
    source_model: "stg_rides",
  };
  const hashdiff = [
    STAGES,
    "hk_member: rider_id",
    "hk_member: rider_id\n          hd: { is_hashdiff: true, columns: [card] }",
  ];
  expect(
    await codesOf([hashdiff, withModel({ name: "card", model_type: "sat_v0", dbtvault_arguments: args })]),
  ).toEqual(["payload-not-in-hashdiff"]);
});

test.each([
  ["spark__hub", []],
  ["duckdb__hub", ["unsupported-by-adapter"]],
])("on Spark, a project with the macro %s gets the warnings %j", async (macro, codes) => {
  const subject = bikes([], { adapter: "spark" }).write({ "macros/hub.sql": `{% macro ${macro}() %}{% endmacro %}` });
  const { diagnostics } = await subject.json("validate");
  // The vault is written for Postgres, whose type text Spark lacks.
  const others = diagnostics.filter(({ hint }) => hint !== "Write STRING.");
  expect(others.map(({ code }) => code)).toEqual(codes);
});

test("the warehouse and the version decide what is supported", async () => {
  expect(await codesOf([], { adapter: "duckdb" })).toEqual(["unsupported-by-adapter"]);
  expect(await codesOf([withVar("datavault4dbt.hash: SHA256")], { adapter: "snowflake" })).toEqual([
    "unsupported-hash",
  ]);
  const { diagnostics } = await bikes([], { version: "1.15.0", adapter: "snowflake" }).json("validate");
  expect(diagnostics.map(({ message }) => /has (.*), which/.exec(message)[1])).toEqual([
    "use_trim",
    "the argument additional_columns",
  ]);
});

test.each([
  ["the vault", [], {}],
  [
    "reference data that is rebuilt",
    [[VAULT, "type: ref_sat_v0\n", "type: ref_sat_v0\n      config: { materialized: table }\n"]],
    {},
  ],
  ["the vault on an unknown warehouse", [], { adapter: null }],
  ["SHA2 on Snowflake", [withVar("datavault4dbt.hash: SHA2")], { adapter: "snowflake" }],
  ["case-blind hashdiffs on purpose", [[SETTINGS, "sensitive: true", "sensitive: false"]], {}],
  ["other names for the load date", [withVar("datavault4dbt.ldts_alias: load_date")], {}],
  [
    "SHA256 with a function of one's own",
    [
      withVar("datavault4dbt.hash: SHA256\n  datavault4dbt.hash_datatype: TEXT"),
      [SETTINGS, "vars:", "on-run-start: create or replace function sha256(text) returns text as 'x'\nvars:"],
    ],
    {},
  ],
  [
    "a load date that is kept under its own name too",
    [
      withVar("datavault4dbt.copy_rsrc_ldts_input_columns: true"),
      [VAULT, "payload: ride_no", "payload: [ride_no, loaded_at]"],
    ],
    {},
  ],
  [
    "prejoins as a mapping",
    [[STAGES, "- { ref_model: cards, extract_columns: holder,", "holder: { ref_model: cards, bk: holder,"]],
    {},
  ],
  ["Jinja for a list of sources", [[VAULT, "source_models: [stg_members]", `source_models: "{{ var('s') }}"`]], {}],
])("%s is sound", async (_, edits, where) => {
  expect(await codesOf(edits, where)).toEqual([]);
});

test.each(["{ host: db }", "{ type: null }"])("the target %s leaves the warehouse unknown", async (target) => {
  const subject = bikes().write({ "profiles.yml": `bikes: { outputs: { dev: ${target} } }` });
  expect((await subject.json("validate")).codes).not.toContain("unsupported-by-adapter");
});
