// The mistakes that only one package's macros allow, beside the sound vaults that are nearest to them.
import { describe, expect, test } from "vitest";
import { shop } from "../../support/cli.ts";
import { hashdiff, model, using } from "./support.ts";

const incremental = { materialized: "incremental" };

describe.each(["automate_dv", "plain_sql"])("%s", (name) => {
  const { stage, hub, hubs, link, sat, codes } = using(name);
  const effSat = (isAuto, args = {}, satellite = "eff") =>
    model(
      satellite,
      "eff_sat",
      {
        src_pk: "L_HK",
        src_dfk: "O_HK",
        src_sfk: "C_HK",
        src_start_date: "STARTS",
        src_end_date: "ENDS",
        src_eff: "EFF",
        src_ldts: "LDTS",
        src_source: "RSRC",
        source_model: "stg",
        ...args,
      },
      { config: { is_auto_end_dating: isAuto } },
    );
  const endingOn = (ENDS) => [stage({ derived: { ENDS } }), ...hubs(), link()];

  test.each([
    ["TO_DATE('2999-12-31')", true, ["never-closes"]],
    ["DATE(2999, 12, 31)", true, ["never-closes"]],
    ["CAST(NULL AS timestamp)", true, ["never-closes"]],
    ["COALESCE(ENDED_AT, '8888-12-31')", false, ["never-closes"]],
    ["CURRENT_TIMESTAMP", true, ["never-closes"]],
    ["LOADED_AT", true, ["never-closes"]],
    ["CAST('{{ var('max_datetime') }}' AS timestamp)", false, ["no-end-dating"]],
    ["TO_TIMESTAMP('9999-12-31 23:59:59.999999')", true, []],
    ["TO_DATE('31.12.9999', 'DD.MM.YYYY')", true, []],
    ["COALESCE(ENDED_AT, '9999-12-31')", false, []],
    ["ENDED_AT", false, []],
    ["CASE WHEN STATUS = 'D' THEN LOADED_AT ELSE NULL END", true, ["never-closes"]],
    ["CAST(CASE STATUS WHEN 'D' THEN LOADED_AT WHEN 'X' THEN LOADED_AT END AS date)", true, ["never-closes"]],
    ["IFF(STATUS = 'D', LOADED_AT, NULL)", true, ["never-closes"]],
    ["NULLIF(ENDED_AT, '9999-12-31')", true, ["never-closes"]],
    ["CASE WHEN STATUS = 'D' THEN LOADED_AT ELSE '9999-12-31' END", true, []],
    ["CASE WHEN STATUS = 'D' THEN LOADED_AT WHEN STATUS <> 'D' THEN ENDED_AT END", true, []],
    ["COALESCE(CASE WHEN STATUS = 'D' THEN LOADED_AT END, ENDED_AT)", true, []],
  ])("the end date %s, with end-dating %s", async (end, isAuto, expected) => {
    expect(await codes([...endingOn(end), effSat(isAuto)])).toEqual(expected);
  });

  test.each([
    ["2999-12-31", []],
    ["9999-12-31", ["never-closes"]],
  ])("the end date %s, with another max_datetime", async (day, expected) => {
    const vars = "max_datetime: '2999-12-31 23:59:59'";
    expect(await codes([...endingOn(`TO_DATE('${day}')`), effSat(true)], { vars })).toEqual(expected);
  });

  test("a driving key that holds the secondary key", async () => {
    expect(await codes([...endingOn("ENDED_AT"), effSat(true, { src_dfk: ["O_HK", "C_HK"] })])).toEqual([
      "never-closes",
    ]);
  });

  test("two satellites without end-dating get one note", async () => {
    const models = [...endingOn("TO_DATE('9999-12-31')"), effSat(false), effSat(false, {}, "eff2")];
    expect(await codes(models)).toEqual(["no-end-dating"]);
  });

  test.each([
    [incremental, {}, ["replayed-loads"]],
    [{ ...incremental, unique_key: ["ID", "LOADED_AT"] }, {}, ["replayed-loads"]],
    [incremental, { config: { apply_source_filter: true } }, []],
    [incremental, { wrapper: "select * from ({{ call }}) s where LDTS > '{{ var('since') }}'" }, []],
    [{ ...incremental, unique_key: "ID" }, {}, []],
    [{ ...incremental, pre_hook: "truncate {{ this }}" }, {}, []],
  ])("an earlier stage with %j, and a satellite with %j", async (config, options, expected) => {
    const stages = [stage({ name: "first", config }), stage({ from: "first" })];
    expect(await codes([...stages, ...hubs(), sat(options)])).toEqual(expected);
  });

  test.each([
    [["ID", "NO"], { args: { null_columns: { optional: "ID" } } }, ["inconsistent-key"]],
    [["ID", "NO"], { args: { null_columns: { required: "ID" } } }, []],
    [["ID", "NO"], { derived: { ID: "COALESCE(REF, '-1')" } }, []],
    ["ID", {}, []],
  ])("the key %j, with nulls replaced in one source and %j in the other", async (key, options, expected) => {
    const hashes = { C_HK: key };
    const first = stage({ hashes, args: { null_columns: { required: "ID" } } });
    const second = stage({ name: "stg2", from: "raw2", hashes, ...options });
    expect(await codes([first, second, hub("hub", "C_HK", key, ["stg", "stg2"])])).toEqual(expected);
  });
});

test("a bridge that leaves a link by the key that it came by", async () => {
  const subject = shop().edit("models/query/dbtvault.yml", "link_fk2: ORDER_HK", "link_fk2: CUSTOMER_HK");
  expect((await subject.json("validate")).codes).toEqual(["misordered-list"]);
});

test.each([
  [[{ LDTS: "DESC" }], ["invalid-load-config"]],
  ["LOADED_AT desc", ["invalid-load-config"]],
  [["LDTS", { CITY: "DESC" }], []],
])("a satellite that loads by a rank in the order %j", async (order_by, expected) => {
  const { stage, hubs, sat, codes } = using("automate_dv");
  const ranked = stage({ args: { ranked_columns: { RN: { partition_by: "ID", order_by } } } });
  const config = { materialized: "vault_insert_by_rank", rank_column: "RN", rank_source_models: "stg" };
  expect(await codes([ranked, ...hubs(), sat({ config })])).toEqual(expected);
});

describe("datavault4dbt", () => {
  const { stage, hub, hubs, link, sat, codes } = using("datavault4dbt");
  const on = (...types) => ({
    settings: "profile: demo",
    files: { "profiles.yml": JSON.stringify({ demo: { outputs: { ...types.map((type) => ({ type })) } } }) },
  });

  test.each([
    ["postgres", ["unmatched-rsrc-static"]],
    ["sqlserver", []],
  ])("an rsrc_static in another letter case on %s", async (adapter, expected) => {
    const marked = hub("hub", "C_HK", "ID", [{ name: "stg", rsrc_static: "crm" }]);
    expect(await codes([stage(), marked], on(adapter))).toEqual(expected);
  });

  test.each([
    ["hub", ["wrong-type-for-parent"]],
    ["sat", []],
  ])("a sat_v1 of the %s", async (sat_v0, expected) => {
    const view = model("current", "sat_v1", { sat_v0, hashkey: "C_HK" });
    expect(await codes([stage(), ...hubs(), sat(), view])).toEqual(expected);
  });

  test("what Spark and Databricks both refuse is reported once", async () => {
    const options = { ...on("spark", "databricks"), vars: "datavault4dbt.hash: CRC" };
    const found = await codes([stage({ derived: { TOWN: "CITY" } })], options);
    expect(found.sort()).toEqual(["unsupported-by-adapter", "unsupported-hash"]);
  });

  test.each([
    ["SAP/%", "SAP/US", {}, ["shared-high-water-mark"]],
    ["SAP/US", "SAP/EU", {}, ["shared-high-water-mark"]],
    ["SAP/%", "SAP/%", { rsrc: "FILE_NAME" }, ["shared-high-water-mark"]],
    ["SAP/*", "SAP/US", {}, ["unmatched-rsrc-static"]],
    ["SAP/E_", "%US", {}, []],
    ["SAP/%", "SAP/%", { ldts: "NOW()" }, []],
    ["SAP/%", undefined, {}, []],
  ])("rsrc_static %s and %s, with %j", async (first, second, options, expected) => {
    const stages = [
      stage({ rsrc: "!SAP/EU", ...options }),
      stage({ name: "stg2", from: "raw2", rsrc: "!SAP/US", ...options }),
    ];
    const sources = [
      { name: "stg", rsrc_static: first },
      { name: "stg2", rsrc_static: second },
    ];
    expect(await codes([...stages, hub("hub", "C_HK", "ID", sources)])).toEqual(expected);
  });

  test.each([
    [["SALE_HK", "BUYER_HK"], ["misordered-list"]],
    [["BUYER_HK", "SALE_HK"], []],
  ])("fk_columns %j", async (fk_columns, expected) => {
    const second = stage({ name: "stg2", from: "raw2", hashes: { BUYER_HK: "ID", SALE_HK: "ORDER_ID" } });
    const from = ["stg", { name: "stg2", fk_columns }];
    expect(await codes([stage(), second, ...hubs(["stg", "stg2"]), link({ from })])).toEqual(expected);
  });

  test.each([
    [["NO", "REGION"], ["REGION", "NO"], ["misordered-list"]],
    [["NR", "AREA"], ["AREA", "NR"], ["inconsistent-key"]],
    [["AREA", "NR"], ["AREA", "NR"], []],
  ])("bk_columns %j for a key hashed from %j", async (bk_columns, parts, expected) => {
    const stages = [
      stage({ hashes: { C_HK: ["REGION", "NO"] } }),
      stage({ name: "stg2", from: "raw2", hashes: { C_HK: parts } }),
    ];
    const sources = ["stg", { name: "stg2", bk_columns }];
    expect(await codes([...stages, hub("hub", "C_HK", ["REGION", "NO"], sources)])).toEqual(expected);
  });

  test("two roles of one hub may change places", async () => {
    const staged = stage({ hashes: { O_HK: "OTHER_ID", L_HK: ["ID", "OTHER_ID"], BACK_HK: ["OTHER_ID", "ID"] } });
    const from = ["stg", { name: "stg", link_hk: "BACK_HK", fk_columns: ["O_HK", "C_HK"] }];
    const both = { ...link({ from }), columns: { O_HK: { references: "hub" } } };
    expect(await codes([staged, hub("hub", "C_HK", "ID"), both])).toEqual([]);
  });

  test.each([
    [["NO", "REGION"], ["misordered-list"]],
    [["REGION", "NO"], []],
  ])("a join on %j", async (ref_column_name, expected) => {
    const join = { ref_model: "raw2", extract_columns: "STORE", this_column_name: ["REGION", "NO"], ref_column_name };
    expect(await codes([stage({ args: { prejoined_columns: [join] } })])).toEqual(expected);
  });

  test.each([
    [true, ["replayed-loads"]],
    [false, []],
  ])("an incremental stage, with disable_hwm %s", async (disable_hwm, expected) => {
    expect(await codes([stage({ config: incremental }), ...hubs(), sat({ args: { disable_hwm } })])).toEqual(expected);
  });

  test.each([
    ["C_HK", ["wrong-type-for-parent"]],
    ["L_HK", []],
  ])("an nh_sat of %s", async (parent_hashkey, expected) => {
    const satellite = model("sat", "nh_sat", { parent_hashkey, src_payload: ["CITY"], source_model: "stg" });
    expect(await codes([stage(), ...hubs(), link({ payload: ["SUM"] }), satellite])).toEqual(expected);
  });

  test.each([
    ["C_HK", []],
    ["CITY", ["wrong-type-for-parent"]],
  ])("a sat_v1 by %s", async (hashkey, expected) => {
    const view = model("v1", "sat_v1", { sat_v0: "sat", hashkey, hashdiff: "HD" });
    expect(await codes([stage({ hashes: { HD: hashdiff("CITY") } }), ...hubs(), sat(), view])).toEqual(expected);
  });

  test.each([
    [true, ["pit-without-ghosts"]],
    [false, []],
  ])("a PIT over a stage without ghosts, with refer_to_ghost_records %s", async (refer_to_ghost_records, expected) => {
    const args = {
      tracked_entity: "hub",
      hashkey: "C_HK",
      sat_names: ["sat"],
      snapshot_relation: "raw",
      dimension_key: "DK",
    };
    const second = stage({ name: "stg2", args: { enable_ghost_records: false } });
    const pit = model("pit", "pit", { ...args, refer_to_ghost_records });
    expect(await codes([stage(), second, ...hubs(), sat({ from: "stg2" }), pit])).toEqual(expected);
  });

  test("a reference satellite needs no hub", async () => {
    const args = { parent_ref_keys: "CODE", src_hashdiff: "HD", src_payload: ["CITY"], source_model: "stg" };
    expect(await codes([stage(), model("ref", "ref_sat_v0", args)])).toEqual([]);
  });
});
