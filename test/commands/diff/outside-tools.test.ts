// Changes that reach the vault through dbt, its adapters and the packages, and not through a config.
import { describe, expect, test } from "vitest";
import {
  automateDv,
  boatFiles,
  boats,
  CASE_SENSITIVE,
  datavault4dbt,
  installed,
  lastRun,
  modelOf,
  settings,
} from "../../support/boats.ts";
import { all, commit, diff } from "./support.ts";

const KEYS_CHANGE = all("breaking", "hub_boat", "sat_boat");

async function verdicts(macros, before, after, adapter) {
  const folder = commit(boats(macros, { adapter, files: before })).write(after);
  return (await diff(folder)).verdicts;
}

const vars = (text) => settings(`vars: { ${text} }`);
const listing = (version) => `packages: [{ package: ScalefreeCOM/datavault4dbt, version: ${version} }]`;

describe("vars.yml", () => {
  const file = (hash) => ({ "vars.yml": `vars: { hash: ${hash} }` });

  test("a changed hash", async () => {
    expect(await verdicts(automateDv, file("md5"), file("sha"))).toEqual(KEYS_CHANGE);
  });

  test.each([
    ["1.12.0", {}],
    ["1.11.16", KEYS_CHANGE],
  ])("vars move into it under dbt %s", async (version, expected) => {
    const before = { ...vars("hash: sha"), ...lastRun(version) };
    expect(await verdicts(automateDv, before, { ...settings(), ...file("sha") })).toEqual(expected);
  });
});

describe("the version of datavault4dbt", () => {
  const locked = { "packages.yml": listing('[">=1.0.0", "<3.0.0"]'), "package-lock.yml": listing("1.18.3") };

  test.each(["1.13.0", "2.0.0"])(
    "the lock file moves to 2.0.0, and the installed package states %s",
    async (stated) => {
      const after = { "package-lock.yml": listing("2.0.0"), ...installed("datavault4dbt", stated) };
      expect(await verdicts(datavault4dbt, locked, after)).toEqual(KEYS_CHANGE);
    },
  );

  test("a lock file that is not in git is no change", async () => {
    const before = { "packages.yml": locked["packages.yml"], ...installed("datavault4dbt", "1.13.0") };
    expect(await verdicts(datavault4dbt, before, locked)).toEqual({});
  });

  test("a stale version in the installed package is no change", async () => {
    const before = { "packages.yml": listing("1.12.5"), ...installed("datavault4dbt", "1.4.1") };
    const after = { "packages.yml": listing("1.18.3"), ...installed("datavault4dbt", "1.13.0") };
    expect(await verdicts(datavault4dbt, before, after)).toEqual({});
  });

  test.each([
    ["1.18.3", "postgres", "concat_string", KEYS_CHANGE],
    ["1.18.3", "postgres", "datavault4dbt.concat_string", {}],
    ["1.18.3", "postgres", "datavault4dbt.concat_string_replacement", {}],
    ["1.18.3", "fabric", "concat_string", {}],
    ["1.18.3", "fabric", "datavault4dbt.quote", KEYS_CHANGE],
    ["1.18.3", null, "datavault4dbt.concat_string", KEYS_CHANGE],
    ["2.0.0", "postgres", "concat_string", {}],
    ["2.0.0", "postgres", "datavault4dbt.concat_string", KEYS_CHANGE],
  ])("%s on %s: %s is set", async (version, adapter, name, expected) => {
    const before = { ...settings(), ...installed("datavault4dbt", version) };
    expect(await verdicts(datavault4dbt, before, vars(`${name}: "#"`), adapter)).toEqual(expected);
  });
});

test.each([
  ["fabric", "VARBINARY(16)", {}],
  ["sqlserver", "VARCHAR(32)", KEYS_CHANGE],
  ["synapse", "BINARY(16)", {}],
  ["exasol", "HASHTYPE", {}],
  ["exasol", "VARCHAR(32)", KEYS_CHANGE],
  ["snowflake", "STRING", {}],
  ["snowflake", "BINARY", KEYS_CHANGE],
])("on %s, hash_datatype is set to %s", async (adapter, type, expected) => {
  const after = vars(`datavault4dbt.hash_datatype: "${type}"`);
  expect(await verdicts(datavault4dbt, settings(), after, adapter)).toEqual(expected);
});

describe("dbt 2", () => {
  const REQUIRED = 'require-dbt-version: ">=2.0.0"';
  const changed = async (before, after) => Object.keys(await verdicts(datavault4dbt, before, after));

  test.each([
    ["require-dbt-version", settings(REQUIRED)],
    ["require-dbt-version, after a run", { ...settings(REQUIRED), ...lastRun("2.0.0-alpha.4") }],
    ["dbt_version", { ...boatFiles(datavault4dbt, { defaults: { dbt_version: "2.0" } }), ...lastRun("2.0.0") }],
  ])("a move by %s changes the hashdiffs", async (_, after) => {
    expect(await changed(settings(), after)).toEqual(["sat_boat"]);
  });

  test("a run outside the earlier requirement does not speak for the earlier side", async () => {
    const before = settings('require-dbt-version: "<2.0.0"');
    expect(await changed(before, { ...settings(), ...lastRun("2.0.0") })).toEqual(["sat_boat"]);
  });

  test("allowing it, or moving with the var set, changes nothing", async () => {
    expect(await changed(settings(), settings('require-dbt-version: [">=1.10.0", "<3.0.0"]'))).toEqual([]);
    expect(await changed(settings(), settings(`${REQUIRED}\nvars: { ${CASE_SENSITIVE}: false }`))).toEqual([]);
  });

  test("there, setting the var to true changes nothing", async () => {
    expect(await changed({ ...settings(), ...lastRun("2.0.0") }, vars(`${CASE_SENSITIVE}: true`))).toEqual([]);
  });

  test.each([
    ["2.0.0", "no", KEYS_CHANGE],
    ["2.0.0", "Off", KEYS_CHANGE],
    ["2.0.0", "FALSE", {}],
    ["1.11.16", "no", {}],
  ])("under dbt %s, hashkey_input_case_sensitive becomes %s", async (version, word, expected) => {
    const after = vars(`datavault4dbt.hashkey_input_case_sensitive: ${word}`);
    expect(await verdicts(datavault4dbt, { ...settings(), ...lastRun(version) }, after)).toEqual(expected);
  });
});

test("meta reaches a model only with its +", async () => {
  const block = (key) => settings(`models: { demo: { ${key}: { apply_source_filter: true } } }`);
  const folder = commit(boats(automateDv)).write(block("meta"));
  expect((await diff(folder)).changes).toEqual([]);
  expect((await diff(commit(folder).write(block("+meta")))).said("sat_boat")).toContain("apply_source_filter");
});

test.each([
  [1, {}],
  [2, { lnk_mooring: "breaking" }],
])("foreign_hashkeys change places over fk_columns that stay, with %i source(s)", async (sources, expected) => {
  const stage = datavault4dbt.stage({
    hashed_columns: { hk_boat: "boat_no", hk_harbour: "harbour_no", hk_mooring: ["boat_no", "harbour_no"] },
  });
  const source_models = ["stg_boats", "stg_ships"]
    .slice(0, sources)
    .map((name) => ({ name, fk_columns: ["hk_boat", "hk_harbour"] }));
  const link = modelOf("lnk_mooring", "link", { link_hashkey: "hk_mooring", source_models });
  const files = (...foreign_hashkeys) =>
    boatFiles(datavault4dbt, { stage, sat: null, more: [{ ...stage, name: "stg_ships" }, link({ foreign_hashkeys })] });
  expect(await verdicts(datavault4dbt, files("hk_boat", "hk_harbour"), files("hk_harbour", "hk_boat"))).toEqual(
    expected,
  );
});
