import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { keysOf } from "../../../src/config/schema.ts";
import { MODEL_TYPES } from "../../../src/packages/datavault4dbt/model-types.ts";
import { REPOSITORY } from "../../support/cli.ts";
import { bikes, QUERY, SETTINGS, STAGES, sqlOf, VAULT, withModel } from "./support.ts";

describe("a shape that fails", () => {
  test("is written in the form that works", async () => {
    const subject = bikes([[VAULT, "foreign_hashkeys: [hk_member, hk_referrer]", "foreign_hashkeys: hk_member"]]);
    expect(await sqlOf(subject, "vault/lnk_referral")).toContain('foreign_hashkeys=["hk_member"]');
    const text = (path) => subject.read(`models/${path}.sql`);
    expect(text("vault/lnk_home")).toContain('source_models=[{"name": "stg_members"}]');
    expect(text("vault/hub_station")).toContain('"stg_stations": {}');
    expect(text("vault/nh_lnk_ride")).toContain('payload=["ride_no"]');
    expect(text("vault/ma_sat_phone")).toContain('src_payload=["phone"]');
    expect(text("query/pit_member")).toContain('pit_type="!Daily PIT"');
    expect(text("stage/stg_rides")).toContain('"aliases": "holder"');
    expect(text("stage/stg_members")).toMatch(/"value": "!NO",\s+"datatype": datavault4dbt.string_default_dtype/);
  });

  test("is passed on as typed for a version in which it works", async () => {
    const subject = bikes([], { version: "1.3.1", adapter: "snowflake" });
    expect(await sqlOf(subject, "stage/stg_members")).toContain('"country": "!NO"');
    expect(subject.read("models/query/pit_member.sql")).toContain('pit_type="Daily PIT"');
  });

  test.each([
    ["postgres", "false"],
    ["snowflake", "true"],
    [null, "target.type != 'postgres'"],
  ])("of nh_sat on %s gives source_is_single_batch=%s", async (adapter, written) => {
    expect(await sqlOf(bikes([], { adapter }), "vault/nh_sat_ride")).toContain(`source_is_single_batch=${written} `);
  });

  test.each([
    [STAGES, 'rsrc: "!CRM"', 'rsrc: "!CRM"\n        sequence: line_no', "has a sequence"],
    [STAGES, "use_rtrim: true", "exclude_columns: true", "with exclude_columns"],
    [STAGES, `{ value: "title || ' '", datatype: text }`, "upper(title)", "from SQL without a datatype"],
    [STAGES, "ref_model: cards, ", "", "a prejoin that names no table"],
    [STAGES, "extract_columns: holder", "extract_columns: holder, aliases: [a, b]", "2 names in aliases for 1"],
    [VAULT, "bk_columns: [home_no, home_region]", "bk_columns: home_no", "1 name in bk_columns for 2"],
    [VAULT, "        src_hashdiff: hd_station\n", "", "several payload columns and no hashdiff"],
    [VAULT, "payload: ride_no", "payload: []", "is empty"],
    [QUERY, "ref_satellites: ref_sat_v1_tariff", "ref_satellites: ref_sat_tariff", "has no load end date"],
    [QUERY, "historized: snapshot", "historized: daily", "cannot be historized as daily"],
    [QUERY, /snapshot\n.*snap_v1_daily/, "snapshot", "names none"],
  ])("is refused with its place: %s %s", async (file, from, to, message) => {
    const { code, diagnostics, files } = await bikes([[file, from, to]]).json("sql");
    const errors = diagnostics.filter(({ severity }) => severity === "error");
    expect(errors).toMatchObject([{ file, line: expect.any(Number), message: expect.stringContaining(message) }]);
    expect([code, files]).toEqual([1, []]);
  });
});

describe("a PIT's clean-up hook", () => {
  const pit = (...edits) => sqlOf(bikes(edits), "query/pit_member");
  const withConfig = (config) => [QUERY, "model_type: pit\n", `model_type: pit\n      config: ${config}\n`];
  const noTrigger = [QUERY, "        snapshot_trigger_column: is_active\n", ""];

  test("names the snapshots, and a trigger column of another name", async () => {
    expect(await pit(noTrigger)).toContain(`post_hook="{{ datavault4dbt.clean_up_pit('snap_v1_daily') }}"`);
    expect(await pit([QUERY, "column: is_active", "column: is_latest"])).toContain(
      "clean_up_pit('snap_v1_daily', snapshot_trigger_column='is_latest')",
    );
  });

  test.each([
    ["null", [withConfig("{ post_hook: null }")]],
    ["a hook of its own", [withConfig("{ post-hook: analyze }")]],
    ["a table", [withConfig("{ materialized: table }")]],
    ["snapshots without a flag", [noTrigger, [QUERY, "relation: snap_v1_daily", "relation: snap_daily"]]],
    [
      "the hook in dbt_project.yml",
      [[SETTINGS, "vars:", `models: { +post-hook: "{{ x.clean_up_pit('a') }}" }\nvars:`]],
    ],
  ])("is left out for %s", async (_, edits) => {
    expect(await pit(...edits)).not.toContain("clean_up_pit");
  });
});

test("a folder-wide incremental does not reach the views that would append their rows again", async () => {
  const subject = bikes([[SETTINGS, "vars:", "models: { bikes: { vault: { +materialized: incremental } } }\nvars:"]]);
  expect(await sqlOf(subject, "vault/sat_v1_member")).toContain('config(materialized="view")');
  expect(subject.read("models/vault/sat_member.sql")).not.toContain("materialized");
});

test("both packages live in one project, and share its defaults", async () => {
  const other = { source_model: "raw_members", src_pk: "member_hk", src_nk: "member_id" };
  const subject = bikes([
    ["dbtvault.yml", "{ ldts: loaded_at }", "{ ldts: loaded_at, src_source: origin, disable_hwm: true }"],
    ["dbtvault.yml", "use_prefix: true", "use_prefix: true\n    prefixes: { table: { sat: s_, nh_sat: n_ } }"],
    withModel({
      name: "old",
      model_type: "hub",
      options: { package: "automate_dv" },
      dbtvault_arguments: { ...other, src_ldts: "loaded_at" },
    }),
  ]);
  expect(await sqlOf(subject, "vault/hub_old")).toMatch(
    /automate_dv.hub\( src_pk.*src_source="origin", source_model="raw_members" \)/,
  );
  expect(subject.read("models/vault/hub_member.sql")).toMatch(/datavault4dbt.hub\(.*disable_hwm=true/s);
  expect(subject.read("models/query/pit_member.sql")).not.toContain("loaded_at");
  expect(subject.has("models/vault/n_ride.sql")).toBe(true);
});

test("a project that lists only datavault4dbt gets it, in the newest version of its range", async () => {
  const subject = bikes([["dbtvault.yml", "    package: datavault4dbt\n", ""]]).write({
    dbt_packages: null,
    "packages.yml": 'packages: [{ package: ScalefreeCOM/datavault4dbt, version: [">=1.0.0", "<2.0.0"] }]',
  });
  expect(await sqlOf(subject, "query/pit_member")).toMatch(/datavault4dbt.pit.*pit_type="Daily PIT"/);
});

test("the example of the docs is sound, and the page lists every type with its arguments", async () => {
  const page = readFileSync(join(REPOSITORY, "docs/reference/datavault4dbt.md"), "utf8");
  const config = /# models\/vault\/dbtvault.yml\n(.*?)```/s.exec(page)[1];
  const subject = bikes().write({ [STAGES]: null, [QUERY]: null, [VAULT]: config });
  expect((await subject.json("validate")).codes).toEqual([]);
  for (const [name, { schema, prefix, materialized }] of Object.entries(MODEL_TYPES)) {
    const names = keysOf(schema).filter((key) => key !== "src_ldts" && key !== "src_rsrc");
    const row = page.split("\n").find((line) => line.startsWith(`| \`${name}\` | \`${prefix}\` | ${materialized} |`));
    expect(row.split("|")[4].match(/\w+/g).sort()).toEqual(names.sort());
  }
});
