import { describe, expect, test } from "vitest";
import { boats, defaults, FAULTY_SAT, HUB, INCREMENTAL, levels, STAGE, sat, TECHNICAL } from "./support.ts";

const found = async (subject) => (await subject.json("validate", "--unread")).diagnostics;
const linesOf = (diagnostics) => diagnostics.map(({ code, line }) => `${code} ${line}`);

describe("a stage with SQL around its call", () => {
  const withItems = (items) =>
    boats({
      "models/stg.sql": `${STAGE.replace("{{ automate_dv", "with s as ({{ automate_dv")}) select ${items} from s`,
      "models/sat.sql": FAULTY_SAT,
    });

  test.each([
    ["*, now() as LDTS", ["payload-not-in-hashdiff"]],
    ["to_date('{{ var(\"day\") }}') as LDTS, s.*", ["payload-not-in-hashdiff"]],
    ["*, upper(NAME) as colour", []],
  ])("select %s hides only what it adds", async (items, codes) => {
    const subject = withItems(items);
    expect((await subject.json("validate")).codes).toEqual(codes);
    expect((await subject.run("validate")).stdout).not.toContain("only in part");
  });

  test.each([
    "BOAT_HK, NAME",
    "* except (BOAT_HD), md5(COLOUR) as BOAT_HD",
    "*, {{ more() }}",
    "*, upper(NAME) COLOUR",
  ])("select %s is checked only in part", async (items) => {
    const { stdout } = await withItems(items).run("validate");
    expect(stdout).toMatch(/^3 hand-written models checked\.\nChecked only in part, .*: stg\.\n$/);
  });
});

test.each([
  ["where IS_OK or SRC = 'SYSTEM'", ["payload-not-in-hashdiff"]],
  ["where IS_OK union all select * from other", []],
])("a stage whose call is followed by %s", async (rest, codes) => {
  const subject = boats({ "models/stg.sql": STAGE + rest, "models/sat.sql": FAULTY_SAT });
  expect((await subject.json("validate")).codes).toEqual(codes);
});

describe("a value that the macro never gets", () => {
  const withYaml = (lines) =>
    `${INCREMENTAL}{% set y %}\n${lines}\n{% endset %}{% set m = fromyaml(y) %}${sat("m.src_payload")}`;

  test.each([
    ["a misspelt key", withYaml("note: x\nsrc_paylod: [NAME]"), ["lost-value 3"]],
    ["a key that is not passed", withYaml("src_payload: [NAME]\nsrc_eff: SINCE"), ["lost-value 3"]],
    ["a repeated key", withYaml("src_payload: [LENGTH]\na: {{ var('a') }}\nsrc_payload: [NAME]"), ["lost-value 4"]],
    ["another variable", `${INCREMENTAL}\n{% set payload = ["NAME"] %}\n${sat("src_payload")}`, ["lost-value 2"]],
    ["not a key repeated with one value", withYaml("src_payload: [NAME]\nsrc_payload: [NAME]"), []],
    ["not an empty key, or one of the team's own", withYaml("src_payload: [NAME]\nsrc_eff:\nowner: Ann"), []],
    ["not an argument that is given otherwise", withYaml("src_payload: [NAME]\nsrc_pk: BOAT_HK"), []],
  ])("%s", async (_, text, expected) => {
    expect(linesOf(await found(boats({ "models/sat.sql": text })))).toEqual(expected);
  });

  test("is a note in a project with a config", async () => {
    const subject = boats({ "models/sat.sql": withYaml("src_paylod: [NAME]"), ...defaults("") });
    expect(levels(await subject.json("validate", "--strict"))).toEqual(["note lost-value"]);
  });
});

test.each([
  ['SRC: "!CRM"', "SRC: !CRM", 4],
  ["BOAT_HK: BOAT_NO", "BOAT_HK: [BOAT_NO", 6],
  ["BOAT_HK: BOAT_NO", "BOAT_HK: *key", 6],
])("a mistake in the YAML is reported at its own line: %s as %s", async (sound, broken, line) => {
  const subject = boats({ "models/stg.sql": STAGE.replace(sound, broken) });
  expect(linesOf(await found(subject))).toEqual([`not-read ${line}`]);
});

test("a disabled model may read a model that is gone", async () => {
  const old = `{{ config(materialized="incremental", enabled=false) }}
    {{ automate_dv.hub(src_pk="OLD_HK", src_nk="NO", ${TECHNICAL.replace("stg", "gone")}) }}`;
  expect(await found(boats({ "models/old.sql": old }))).toEqual([]);
  const enabled = boats({ "models/old.sql": old.replace("false", "true") });
  expect(linesOf(await found(enabled))).toEqual(["unknown-model 2"]);
});

test("an audited model that can no longer be read does not lose its guard in silence", async () => {
  const subject = boats(defaults("audit: error"));
  await subject.run("docs", "--hand-written");
  subject.write({ "models/hub.sql": `{% if var("on") %}${HUB}{% endif %}` });
  for (const command of ["validate", "docs", "sql"])
    expect(await subject.json(command, "--strict")).toMatchObject({
      code: 1,
      codes: expect.arrayContaining(["guard-removed"]),
    });
  expect(subject.has("tests/dbtv_gen/dbtv_audit_hub.sql")).toBe(true);
  subject.write(defaults("audit: error, hand_written: { docs: false }"));
  expect((await subject.json("sql", "--strict")).codes).toEqual([]);
});
