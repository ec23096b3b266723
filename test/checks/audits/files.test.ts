import { readFileSync } from "node:fs";
import { join } from "node:path";
import { dump } from "js-yaml";
import { expect, test } from "vitest";
import { commit, diff } from "../../commands/diff/support.ts";
import { project, REPOSITORY } from "../../support/cli.ts";

const HUB = "tests/dbtv_gen/dbtv_audit_hub.sql";
const GUARD = "tests/dbtv_gen/dbtv_guard_stg.sql";

function config(defaults, { hub = {}, sat = {}, key = "ID" } = {}) {
  const hashed_columns = { HK: key, HD: { is_hashdiff: true, columns: ["CITY"] } };
  const models = [
    { name: "stg", model_type: "stage", dbtvault_arguments: { source_model: "raw", hashed_columns } },
    { name: "hub", model_type: "hub", dbtvault_arguments: { src_pk: "HK", src_nk: "ID" }, ...hub },
    {
      name: "sat",
      model_type: "sat",
      dbtvault_arguments: { src_pk: "HK", src_hashdiff: "HD", src_payload: "CITY" },
      ...sat,
    },
  ];
  const args = { src_ldts: "LOADED_AT", src_source: "SOURCE", source_model: "stg" };
  return { "models/dbtvault.yml": dump({ dbtvault: { defaults: { arguments: args, ...defaults }, models } }) };
}

const vault = (...args) => project({ "models/raw.sql": "select * from crm", ...config(...args) });
const testsIn = (folder) =>
  Object.keys(folder.files()).flatMap((path) => /^tests\/dbtv_gen\/(.*)\.sql/.exec(path)?.[1] ?? []);

test("turning audits off removes all that they wrote", async () => {
  const folder = vault({});
  await folder.run("sql");
  const before = folder.files();
  await folder.write(config({ audit: "error" })).run("sql");
  expect(testsIn(folder)).toEqual([
    "dbtv_audit_hub",
    "dbtv_audit_sat",
    "dbtv_guard_stg",
    "dbtv_notice_hub",
    "dbtv_notice_sat",
  ]);
  await folder.write(config({})).run("sql");
  expect(folder.files()).toEqual(before);
  expect(folder.has("tests/dbtv_gen")).toBe(false);
});

test("a share that is given in percent is refused with its range", async () => {
  const { stdout, stderr } = await vault({ max_deleted_share: 50 }).run("sql");
  expect(stdout + stderr).toContain("must be at most 1, not 50");
});

test("a hub's unselected source is audited where the load reads it", async () => {
  const folder = vault(
    { audit: "error" },
    { hub: { dbtvault_arguments: { src_pk: "HK", src_nk: "ID", source_model: ["stg", "raw"] } } },
  );
  await folder.run("sql");
  expect(folder.read(HUB)).toContain('"source": "raw"');
  expect(folder.read(HUB)).not.toContain("skips_unselected");
});

test("docs writes the same tests as sql", async () => {
  const folder = vault({ audit: "error" });
  await folder.run("docs");
  expect((await folder.json("sql")).actions).toMatchObject({
    [HUB]: "unchanged",
    "macros/dbtv_audits.sql": "unchanged",
    "macros/dbtv_dialect.sql": "unchanged",
  });
});

test("a guard depends on its stage alone, and has the severity of its tables", async () => {
  const folder = vault({ audit: "error" }, { sat: { audit: "warn" } });
  await folder.run("sql");
  expect(folder.read(GUARD).match(/ref\(.*\)|"table": "\w+"|severity="\w+"/g)).toEqual([
    'severity="error"',
    '"table": "hub"',
    'ref("stg")',
  ]);
  expect(folder.read("tests/dbtv_gen/dbtv_caution_stg.sql")).toMatch(/severity="warn".*"table": "sat"/s);
});

test("--select keeps every table in the stage's guard", async () => {
  const folder = vault({ audit: "error" });
  await folder.run("sql", "--select", "hub");
  expect(testsIn(folder)).toEqual(["dbtv_audit_hub", "dbtv_guard_stg", "dbtv_notice_hub"]);
  expect(folder.read(GUARD)).toContain('"table": "sat"');
});

test("no test names a disabled model", async () => {
  const folder = vault({ audit: "error" }, { hub: { config: { enabled: false } } });
  await folder.run("sql", "--select", "sat");
  expect(folder.read(GUARD) + folder.read("tests/dbtv_gen/dbtv_audit_sat.sql")).not.toContain('"hub"');
});

test("a warehouse without a dialect gets a note and no test", async () => {
  const folder = vault({ audit: "error" });
  folder.write({ "profiles.yml": "demo: { target: a, outputs: { a: { type: sqlserver } } }" });
  const { code, codes } = await folder.json("sql");
  expect({ code, codes, tests: testsIn(folder) }).toEqual({ code: 0, codes: ["not-audited"], tests: [] });
});

test("a table whose key Jinja hides gets a note", async () => {
  const folder = vault({ audit: "error" }, { hub: { dbtvault_arguments: { src_pk: "{{ 'HK' }}", src_nk: "ID" } } });
  expect((await folder.json("sql")).codes).toContain("not-audited");
  expect(folder.has(HUB)).toBe(false);
});

test("init turns audits on only where there is no vault yet", async () => {
  const fresh = project();
  const loaded = project({ "models/hub.sql": "{{ automate_dv.hub(src_pk='HK') }}" });
  for (const folder of [fresh, loaded]) await folder.run("init");
  expect(fresh.read("dbtvault.yml")).toMatch(/^ +audit: error$/m);
  expect(loaded.read("dbtvault.yml")).not.toMatch(/^ +audit:/m);
});

test("docs mentions audits when it writes, until the option is set", async () => {
  const folder = vault({});
  expect((await folder.run("docs")).stdout).toContain("audit: error");
  expect((await folder.run("docs")).stdout).not.toContain("audit");
  expect((await vault({ audit: "off" }).run("docs")).stdout).not.toContain("audit");
});

test.each([
  ["error", "Under dbt build, a guard stops the load"],
  ["off", "With audit: error, a guard would stop the load"],
])("diff names the guards against what may change, with audit: %s", async (audit, lead) => {
  const folder = commit(vault({ audit }));
  const { said } = await diff(
    folder.write({ "models/raw.sql": "select lower(id) as id, city, loaded_at, source from crm" }),
  );
  expect(said("hub")).toContain(`${lead}: changed-key if`);
  expect(said("sat")).toContain(`${lead}: changed-key if`);
});

test("the manual has a section for each check", () => {
  const read = (path) => readFileSync(join(REPOSITORY, path), "utf8");
  const checks = Object.keys(JSON.parse(read("schemas/options.json")).properties.audit_checks.properties);
  const sections = [...read("docs/reference/audits.md").matchAll(/^### (.*)/gm)].map(([, name]) => name);
  expect(sections.sort()).toEqual(checks.sort());
});
