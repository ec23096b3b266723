// Shapes that fail, or load wrong rows, on some warehouse or version. Each comes with a sound one that looks like it.
import { describe, expect, test } from "vitest";
import {
  automateDv,
  boats,
  catalog,
  datavault4dbt,
  installed,
  modelOf,
  reported,
  settings,
} from "../../support/boats.ts";
import { project } from "../../support/cli.ts";

/** `expected` is a text of the one finding with this code, or null where there must be none. */
function finds(macros, code, cases) {
  test.each(cases)(`${code}: %s`, async (_, options, expected) => {
    const found = await reported(boats(macros, options), code);
    expect(found).toEqual(expected === null ? [] : [expect.stringContaining(expected)]);
  });
}

describe("AutomateDV", () => {
  const { stage, hub, sat } = automateDv;
  const derived = (columns, rest) => stage({ derived_columns: { origin: "!PORT", ...columns }, ...rest });
  const GHOSTS = settings("vars: { enable_ghost_records: true }");

  const keyed = (boat_key) => ({
    stage: derived(
      { boat_key },
      { null_columns: { required: "slot" }, hashed_columns: { hk_boat: ["boat_no", "slot"] } },
    ),
    hub: hub({ src_nk: "boat_key" }),
    sat: null,
  });
  finds(automateDv, "nulls-replaced-too-late", [
    ["a derived business key", keyed(["boat_no", "slot"]), "business key boat_key of hub_boat"],
    ["one that handles the nulls", keyed(["boat_no", "coalesce(slot, -1)"]), null],
  ]);

  const contract = { contract: { enforced: true } };
  finds(automateDv, "contract-without-on-schema-change", [
    [
      "in dbt_project.yml",
      { files: settings("models: { demo: { hub_boat: { +contract: { enforced: true } } } }") },
      "hub_boat",
    ],
    [
      "in a schema.yml",
      { files: { "models/schema.yml": JSON.stringify({ models: [{ name: "sat_boat", config: contract }] }) } },
      "sat_boat",
    ],
    [
      "sync_all_columns",
      { hub: hub({}, { config: { ...contract, on_schema_change: "sync_all_columns" } }) },
      "is sync_all_columns",
    ],
    ["on a view", { stage: stage({}, { config: contract }) }, null],
  ]);

  const ephemeral = stage({}, { config: { materialized: "ephemeral" } });
  const excluding = sat({ src_payload: { exclude_columns: true, columns: ["slot"] } });
  const folderWide = settings("models: { demo: { raw_boats: { +materialized: ephemeral } } }");
  finds(automateDv, "ephemeral-input", [
    ["an excluding payload", { stage: ephemeral, sat: excluding }, "no payload at all"],
    ["ghost records", { stage: ephemeral, files: GHOSTS }, "ghost record"],
    ["a listed payload", { stage: ephemeral }, null],
    [
      "a raw model, by dbt_project.yml",
      { files: { ...folderWide, "models/raw_boats.sql": "select 1" } },
      "columns of raw_boats",
    ],
    ["a raw model that says otherwise", { files: folderWide }, null],
  ]);

  const byPeriod = (period, adapter) => ({
    adapter,
    sat: sat(
      {},
      {
        config: {
          materialized: "vault_insert_by_period",
          timestamp_field: "loaded_at",
          start_date: "2024-01-01",
          period,
        },
      },
    ),
  });
  finds(automateDv, "invalid-load-config", [
    ["HOUR on Postgres", byPeriod("HOUR"), "Write hour."],
    ["HOUR on BigQuery", byPeriod("HOUR", "bigquery"), "Write hour."],
    ["HOUR on Snowflake", byPeriod("HOUR", "snowflake"), null],
    ["daily", byPeriod("daily"), "does not know"],
    ["quarter on Postgres", byPeriod("quarter"), "no interval"],
    ["hour", byPeriod("hour"), null],
  ]);

  finds(automateDv, "missing-load-column", [
    [
      "a rank that only the stage has",
      {
        stage: stage({ ranked_columns: { rnk: { partition_by: "hk_boat", order_by: "loaded_at" } } }),
        sat: sat(
          {},
          { config: { materialized: "vault_insert_by_rank", rank_column: "rnk", rank_source_models: "raw_boats" } },
        ),
        files: catalog({ raw_boats: { boat_no: "text" } }),
      },
      "Set rank_source_models: stg_boats",
    ],
  ]);

  const composite = (version) => ({
    sat: sat({ src_pk: ["hk_boat", "slot"] }),
    files: { ...GHOSTS, ...installed("automate_dv", version) },
  });
  const pinned = {
    ...installed("automate_dv", "0.11.0"),
    "packages.yml": "packages: [{ package: Datavault-UK/automate_dv, version: 0.11.1 }]",
  };
  finds(automateDv, "unsupported-by-version", [
    ["ghosts with a composite key in 0.10.2", composite("0.10.2"), "Upgrade to 0.11.0"],
    ["the same in 0.11.0", composite("0.11.0"), null],
    ["no src_eff in 0.11.1, which calls itself 0.11.0", { files: pinned }, "Upgrade to 0.11.2"],
    ["with src_eff", { sat: sat({ src_eff: "valid_from" }), files: pinned }, null],
  ]);

  const hashing = (column, adapter) => ({
    adapter,
    stage: stage({ hashed_columns: { hk_boat: "boat_no", hd_boat: { is_hashdiff: true, columns: [column] } } }),
  });
  finds(automateDv, "unescaped-name", [
    [
      "START on Snowflake",
      { adapter: "snowflake", stage: derived({ START: { source_column: "START", escape: true } }) },
      "START of stg_boats is a reserved word",
    ],
    ["START on Postgres", hashing("START"), null],
    ["Key on SQL Server", hashing("Key", "sqlserver"), "reserved word"],
    ["the hint on BigQuery", hashing("GROUP", "bigquery"), "quotes: '`GROUP`'."],
    ["the hint on an unknown warehouse", hashing("GROUP", null), "or '`GROUP`' on BigQuery"],
    ["double quotes on Databricks", hashing('"GROUP"', "databricks"), "is a string on Databricks"],
    ["backquotes on Spark", hashing("`GROUP`", "spark"), null],
    ["backquotes on Postgres", hashing("`GROUP`"), "Postgres does not know"],
  ]);

  const ported = (...names) => ({
    "macros/ports.sql": names.map((name) => `{% macro ${name}() %}{% endmacro %}`).join("\n"),
  });
  const pit = modelOf("pit_boat", "pit", {
    src_pk: "hk_boat",
    source_model: "hub_boat",
    as_of_dates_table: "raw_boats",
    satellites: { sat_boat: { pk: { PK: "hk_boat" }, ldts: { LDTS: "loaded_at" } } },
    stage_tables_ldts: { stg_boats: "loaded_at" },
    src_ldts: "loaded_at",
  })();
  const onBigQuery = (options) => ({ adapter: "bigquery", more: [pit], ...options });
  finds(automateDv, "unsupported-by-adapter", [
    ...["fabric", "synapse", "redshift"].map((adapter) => [
      adapter,
      { adapter },
      `cannot build stg_boats on ${adapter}`,
    ]),
    ["Spark with the project's own macros", { adapter: "spark", files: ported("spark__hub", "spark__sat") }, null],
    ["Synapse with the macros of its parent", { adapter: "synapse", files: ported("fabric__hub") }, null],
    [
      "a PIT over a raw TIMESTAMP",
      onBigQuery({ files: catalog({ raw_boats: { loaded_at: "TIMESTAMP" } }) }),
      "only DATETIME",
    ],
    ["a PIT over a derived one", onBigQuery({ stage: derived({ loaded_at: "CURRENT_TIMESTAMP()" }) }), "only DATETIME"],
    ["a PIT over DATETIME", onBigQuery({ files: catalog({ sat_boat: { loaded_at: "DATETIME" } }) }), null],
  ]);
});

describe("datavault4dbt", () => {
  const { stage, hub, sat } = datavault4dbt;
  const typed = (datatype, adapter, rest) => ({
    adapter,
    stage: stage({ derived_columns: { tag: { value: "('X' || boat_no)", datatype } }, ...rest }),
  });
  const wildcard = (adapter, rest, files) => ({
    adapter,
    files,
    hub: hub({ source_models: [{ name: "stg_boats", rsrc_static: "H%" }], ...rest }),
  });
  const marked = [{ name: "stg_boats", rsrc_static: "H%" }];
  const tow = (rest, type = "link") => {
    const keys = { link_hashkey: "hk_tow", foreign_hashkeys: ["hk_boat", "hk_tug"] };
    return { more: [modelOf("tow", type, { ...keys, source_models: marked, ...rest })()] };
  };
  const refHub = { more: [modelOf("ref_boat", "ref_hub", { ref_keys: "boat_no", source_models: marked })()] };
  finds(datavault4dbt, "needs-postgres-16", [
    ["a link", tow(), "tow fails from its second run on"],
    ["a non-historized link", tow({ payload: ["fee"] }, "nh_link"), "tow fails"],
    ["a link without the high-water mark", tow({ disable_hwm: true }), null],
    ["a link with an unmarked source", tow({ source_models: [...marked, { name: "stg_tugs" }] }), null],
    ["a link on BigQuery", { ...tow(), adapter: "bigquery" }, null],
    ["a hub", wildcard("postgres"), null],
    ["a ref_hub", refHub, null],
    ["a ref_hub in 1.17.0", { ...refHub, files: installed("datavault4dbt", "1.17.0") }, "ref_boat fails"],
  ]);
  const refTable = modelOf("ref_boat", "ref_table", { ref_hub: "hub_boat", ref_satellites: ["sat_boat"] })();
  finds(datavault4dbt, "unsupported-by-adapter", [
    ["string on Postgres", typed("string"), "Write TEXT."],
    ["varchar on BigQuery", typed("varchar(20)", "bigquery"), "Write STRING."],
    ["string on Snowflake", typed("string", "snowflake"), null],
    ["a type that no ghost record uses", typed("string", "postgres", { enable_ghost_records: false }), null],
    ["a missing column", { stage: stage({ missing_columns: { sunk: "timestamp_ntz" } }) }, "Write TIMESTAMP."],
    ["a wildcard on Snowflake", wildcard("snowflake"), "no more rows from stg_boats"],
    ["a wildcard without the high-water mark", wildcard("snowflake", { disable_hwm: true }), null],
    ["a wildcard in 1.14.0", wildcard("snowflake", {}, installed("datavault4dbt", "1.14.0")), null],
    ["a wildcard on Postgres", wildcard("postgres"), null],
    ["a ref_table on Databricks", { adapter: "databricks", more: [refTable] }, "set_casing"],
    [
      "with set_casing",
      { adapter: "databricks", more: [refTable], files: settings("vars: { datavault4dbt.set_casing: lower }") },
      null,
    ],
  ]);

  const multiActive = (columns) => ({
    stage: stage({
      multi_active_config: { multi_active_key: "slot", main_hashkey_column: "hk_boat" },
      hashed_columns: { hk_boat: "boat_no", hd_boat: { is_hashdiff: true, columns } },
    }),
    sat: sat({ src_ma_key: "slot", src_payload: ["boat_name"] }, { model_type: "ma_sat_v0" }),
  });
  finds(datavault4dbt, "payload-not-in-hashdiff", [
    ["a multi-active key", multiActive(["boat_name"]), "Add slot to hd_boat"],
    ["one that is hashed", multiActive(["slot", "boat_name"]), null],
  ]);

  const link = modelOf("lnk_mooring", "link", {
    link_hashkey: "hk_mooring",
    foreign_hashkeys: ["hk_boat", "hk_harbour"],
  });
  const from = (...fk_columns) => ({ name: "stg_boats", fk_columns });
  const lone = (type, args) => ({ more: [modelOf("other", type, args)()] });
  finds(datavault4dbt, "ignored-source-key", [
    [
      "a lone source's fk_columns",
      { more: [link({ source_models: [from("hk_boat", "hk_home")] })] },
      "gets no hk_harbour",
    ],
    ["in another order", { more: [link({ source_models: [from("hk_harbour", "hk_boat")] })] }, null],
    ["two sources", { more: [link({ source_models: [from("hk_boat", "hk_home"), "stg_boats"] })] }, null],
    [
      "a payload",
      lone("nh_link", {
        link_hashkey: "hk_boat",
        payload: ["size"],
        source_models: [{ name: "stg_boats", payload: ["tonnage"] }],
      }),
      "gets no size",
    ],
    [
      "ref_keys",
      lone("ref_hub", { ref_keys: "code", source_models: [{ name: "stg_boats", ref_keys: "slot" }] }),
      "gets no code",
    ],
  ]);

  const narrow = (rest) => ({
    sat: null,
    hub: null,
    stage: stage({
      include_source_columns: false,
      derived_columns: { berth: { value: "(slot + 1)", datatype: "int", ...rest } },
    }),
  });
  const prejoined_columns = [
    {
      ref_model: "raw_boats",
      extract_columns: "slot",
      aliases: "berth",
      this_column_name: "boat_no",
      ref_column_name: "boat_no",
    },
  ];
  finds(datavault4dbt, "missing-column", [
    ["SQL without the source's columns", narrow(), "src_cols_required: [slot]"],
    ["with src_cols_required", narrow({ src_cols_required: "slot" }), null],
    [
      "a copy of a prejoined column",
      { stage: stage({ prejoined_columns, derived_columns: { place: "berth" } }) },
      "datatype",
    ],
  ]);

  finds(datavault4dbt, "unescaped-name", [
    ["Key on Fabric, where the package quotes it", { adapter: "fabric", hub: hub({ business_keys: "Key" }) }, null],
  ]);

  finds(datavault4dbt, "ephemeral-input", [
    [
      "a raw model",
      { files: { "models/raw_boats.sql": "{{ config(materialized='ephemeral') }} select 1" } },
      "raw_boats",
    ],
  ]);
});

test.each([
  ["sqlserver", 1],
  ["postgres", 0],
])("anchor on %s", async (adapter, count) => {
  const column = { name: "boat_no", target: [{ target_name: "boat" }] };
  const folder = project({
    "profiles.yml": `demo: { outputs: { dev: { type: ${adapter} } } }`,
    "models/raw_boats.sql": "select 1",
    "models/metadv/metadv.yml": JSON.stringify({
      metadv: {
        package: "anchor",
        targets: [{ name: "boat", type: "entity" }],
        sources: [{ name: "raw_boats", columns: [column] }],
      },
    }),
  });
  expect(await reported(folder, "unsupported-by-adapter")).toHaveLength(count);
});
