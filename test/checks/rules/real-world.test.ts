// Sound practice of existing vaults that a rule could take for a mistake, each beside the mistake itself.
import { describe, expect, test } from "vitest";
import { projectWithRaw, stages } from "../../support/vault.ts";

const config = (...models) => ({ "models/dbtvault.yml": JSON.stringify({ dbtvault: { models } }) });
const model = (name, model_type, dbtvault_arguments, more = {}) => ({ name, model_type, dbtvault_arguments, ...more });
const audit = { src_ldts: "LDTS", src_source: "RSRC" };

async function warnings(files) {
  const { diagnostics } = await projectWithRaw(files).json("validate");
  return diagnostics.filter(({ severity }) => severity !== "note").map(({ code }) => code);
}

describe("load-date-in-hashdiff", () => {
  const datedBy = (column) =>
    config(
      model("stg", "stage", {
        source_model: "raw",
        derived_columns: { LDTS: column, EFFECTIVE_FROM: column },
        hashed_columns: { HK: "ID", HD: { is_hashdiff: true, columns: ["NAME", "EFFECTIVE_FROM"] } },
      }),
      model("hub", "hub", { source_model: "stg", src_pk: "HK", src_nk: "ID", ...audit }),
      model("sat", "sat", {
        source_model: "stg",
        src_pk: "HK",
        src_hashdiff: "HD",
        src_payload: ["NAME"],
        src_eff: "EFFECTIVE_FROM",
        ...audit,
      }),
    );

  test("passes an effective date that is a business date", async () => {
    expect(await warnings(datedBy("CREATED_AT"))).toEqual([]);
  });

  test("finds an effective date that is the time of loading", async () => {
    expect(await warnings(datedBy("LOADED_AT"))).toEqual(["load-date-in-hashdiff"]);
  });
});

describe("unsupported-by-adapter", () => {
  const onSpark = {
    "profiles.yml": "demo: { outputs: { dev: { type: spark } } }",
    "models/dbtvault.yml": stages("stg"),
  };
  const fork = {
    dbt_packages: null,
    "packages.yml": "packages: [{ git: https://example.com/automate-dv.git, revision: spark }]",
  };

  test.each([
    ["the released package", {}, ["unsupported-by-adapter"]],
    ["a fork", fork, []],
    ["the project's own macro", { "macros/stage.sql": "{% macro spark__stage() %}{% endmacro %}" }, []],
    ["a port that needs no macro for the stage", { "macros/hub.sql": "{% macro spark__hub() %}{% endmacro %}" }, []],
  ])("with %s", async (_, files, expected) => {
    expect(await warnings({ ...onSpark, ...files })).toEqual(expected);
  });
});

describe("ambiguous-parent", () => {
  const withTwin = (twin) =>
    config(
      model("hub_a", "hub", { source_model: "raw", src_pk: "A_HK", src_nk: "A", ...audit }),
      model("hub_b", "hub", { source_model: "raw", src_pk: "B_HK", src_nk: "B", ...audit }),
      model("link", "link", { source_model: "raw", src_pk: "AB_HK", src_fk: ["A_HK", "B_HK"], ...audit }),
      twin,
    );

  test("passes a vault that is built a second time with another package", async () => {
    const twin = model(
      "twin",
      "hub",
      { source_models: "raw", hashkey: "A_HK", business_keys: "A" },
      { options: { package: "datavault4dbt" } },
    );
    expect(await warnings(withTwin(twin))).not.toContain("ambiguous-parent");
  });

  test("finds two hubs of one package", async () => {
    const twin = model("twin", "hub", { source_model: "raw", src_pk: "A_HK", src_nk: "A", ...audit });
    expect(await warnings(withTwin(twin))).toEqual(["ambiguous-parent"]);
  });
});

describe("incomplete-link-key", () => {
  const keyedBy = (parts, { derived = {}, type = "link", more = {} } = {}) =>
    config(
      model("stg", "stage", {
        source_model: "raw",
        derived_columns: { RSRC: "!ERP", ...derived },
        hashed_columns: { A_HK: "A", B_HK: ["B1", "B2"], AB_HK: parts, C_HK: "C" },
      }),
      model("hub_c", "hub", { source_model: "stg", src_pk: "C_HK", src_nk: "C", ...audit }),
      model("hub_a", "hub", { source_model: "stg", src_pk: "A_HK", src_nk: "A", ...audit }),
      model("hub_b", "hub", { source_model: "stg", src_pk: "B_HK", src_nk: ["B1", "B2"], ...audit }),
      model("lnk", type, { source_model: "stg", src_pk: "AB_HK", src_fk: ["A_HK", "B_HK"], ...audit, ...more }),
    );

  test.each([
    ["the source's id of the relationship", keyedBy("CONTRACT_NO")],
    ["a line's number beside the order", keyedBy(["A", "LINE_NO"])],
    ["a third hub's business key alone", keyedBy("C")],
    ["all but a part that is always null", keyedBy(["A", "B1"], { derived: { B2: "CAST(NULL AS VARCHAR(10))" } })],
    [
      "all but an attribute among the foreign keys",
      keyedBy(["A", "B1", "B2"], { more: { src_fk: ["A_HK", "B_HK", "NO"] } }),
    ],
    ["a column that joins the parts", keyedBy(["A", "B"], { derived: { B: ["B1", "B2"] } })],
    ["SQL that joins the parts", keyedBy(["A", "B1 || B2"])],
    ["a part under another name", keyedBy(["A", "B1", "SECOND"], { derived: { SECOND: "B2" } })],
    ["parts that Jinja hides", keyedBy(["A", "{{ var('b') }}"])],
    ["an event that has a hub", keyedBy("A", { type: "nh_link", more: { src_payload: "SUM", src_eff: "PAID" } })],
  ])("passes a key of %s", async (_, files) => {
    expect(await warnings(files)).toEqual([]);
  });

  test.each([
    ["half of a composite key", keyedBy(["A", "B1"]), "B2"],
    ["a part, beside the record source", keyedBy(["A", "B1", "RSRC"], { derived: { RSRC: "SYSTEM" } }), "B2"],
    ["a hub, for another one", keyedBy(["A", "C"]), "B1 and B2"],
    ["a plain end", keyedBy(["A"], { more: { src_fk: ["A_HK", "NO"] } }), "NO"],
    ["a whole hub", keyedBy(["B1", "B2"]), "A"],
    ["a part, beside a constant", keyedBy(["!AB", "A", "B2"]), "B1"],
    ["a part, by repeating another", keyedBy(["A", "B1", "B1"]), "B2"],
  ])("finds a key that leaves out %s", async (_, files, part) => {
    const { diagnostics } = await projectWithRaw(files).json("validate");
    expect(diagnostics).toMatchObject([
      { code: "incomplete-link-key", hint: expect.stringContaining(`Add ${part} to AB_HK,`) },
    ]);
  });
});

describe("satellite-of-another-parent", () => {
  const referring = (hub) =>
    config(
      model("stg", "stage", {
        source_model: "raw",
        hashed_columns: { A_HK: "A", B_HK: "B", ROLE_HK: "ROLE", HD: { is_hashdiff: true, columns: ["NAME"] } },
      }),
      model("hub_a", "hub", { source_model: "stg", src_pk: "A_HK", src_nk: "A", ...audit }),
      model("hub_b", "hub", { source_model: "stg", src_pk: "B_HK", src_nk: "B", ...audit }),
      model(
        "sat",
        "sat",
        { source_model: "stg", src_pk: "ROLE_HK", src_hashdiff: "HD", src_payload: ["NAME"], ...audit },
        { columns: { ROLE_HK: { references: hub } } },
      ),
      model("pit", "pit", {
        source_model: "hub_a",
        src_pk: "A_HK",
        src_ldts: "LDTS",
        as_of_dates_table: "raw",
        stage_tables_ldts: { stg: "LDTS" },
        satellites: { sat: { pk: { PK: "ROLE_HK" }, ldts: { LDTS: "LDTS" } } },
      }),
    );

  test("passes a satellite that has the hub's key under another name", async () => {
    expect(await warnings(referring("hub_a"))).toEqual([]);
  });

  test("finds one whose key leads to another hub", async () => {
    expect(await warnings(referring("hub_b"))).toEqual(["satellite-of-another-parent"]);
  });

  const withTwoHubs = (key, businessKey) =>
    config(
      ...[
        ["a", "HK", "ID"],
        ["b", key, businessKey],
      ].flatMap(([name, hashkey, id]) => [
        model(`stg_${name}`, "stage", {
          source_model: "raw",
          ldts: "LOADED",
          rsrc: "!ERP",
          hashed_columns: { [hashkey]: id, HD: { is_hashdiff: true, columns: ["NAME"] } },
        }),
        model(`hub_${name}`, "hub", { source_models: `stg_${name}`, hashkey, business_keys: id }),
      ]),
      model("sat0", "sat_v0", {
        source_model: "stg_b",
        parent_hashkey: key,
        src_hashdiff: "HD",
        src_payload: ["NAME"],
      }),
      model("sat", "sat_v1", { sat_v0: "sat0", hashkey: key, hashdiff: "HD" }),
      model("pit", "pit", {
        tracked_entity: "hub_a",
        hashkey: "HK",
        sat_names: ["sat"],
        snapshot_relation: "raw",
        dimension_key: "DK",
      }),
    );

  test.each([
    ["a key of another name, in place of the missing column", "B_HK", "B_ID", ["satellite-of-another-parent"]],
    ["a key of the same name", "HK", "B_ID", ["satellite-of-another-parent"]],
    ["nothing where the hubs are twins", "HK", "ID", []],
  ])("with datavault4dbt, finds %s", async (_, key, businessKey, codes) => {
    const files = {
      ...withTwoHubs(key, businessKey),
      "dbtvault.yml": "dbtvault: { defaults: { package: datavault4dbt, rules: { case-blind-hashdiff: off } } }",
    };
    expect(await warnings(files)).toEqual(codes);
  });
});

test.each(["DBT", "DBT_ENGINE"])("%s_PROFILES_DIR and _PROFILE tell the warehouse", async (prefix) => {
  const subject = projectWithRaw({
    "models/dbtvault.yml": stages("stg"),
    "ci/profiles.yml": "nightly: { outputs: { dev: { type: duckdb } } }",
  });
  subject.env = { [`${prefix}_PROFILES_DIR`]: "ci", [`${prefix}_PROFILE`]: "nightly" };
  expect((await subject.json("validate")).codes).toEqual(["unsupported-by-adapter"]);
});
